// zwp_linux_dmabuf_v1: what the renderer can import, and on which device clients should allocate.
import { statSync } from "node:fs";
import { splitModifier } from "../../gpu/dmabuf.js";
import { PIXEL_FORMATS } from "../../pixel-format.js";
import { system } from "../../system/system.js";
import { FORMAT_ROW_BYTES } from "../../wayland/dmabuf-feedback.js";
import { type ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from "../../wayland/generated/server.js";
import type { DmabufImport } from "../buffers/dmabuf-import.js";
import type { Compositor } from "./compositor.js";
import { DmabufParams } from "./linux-dmabuf-params.js";

/** A Wayland message holds 4096 bytes, and an index takes two. */
const INDICES_PER_EVENT = 1024;

export function addLinuxDmabuf(compositor: Compositor, importer: DmabufImport): void {
  const sendFeedback = feedbackFor(importer);
  compositor.server.addGlobal(ZwpLinuxDmabufV1, (dmabuf) => {
    if (dmabuf.version < 4) sendFormats(dmabuf, importer);
    dmabuf.implement({
      createParams: (params) => params.implement(new DmabufParams(params, importer, dmabuf.client.budget)),
      getDefaultFeedback: sendFeedback,
      getSurfaceFeedback: sendFeedback,
    });
  });
}

/** From version 4 on, feedback replaces these events. */
function sendFormats(dmabuf: ZwpLinuxDmabufV1, { formats }: DmabufImport): void {
  for (const format of new Set(formats.map((entry) => entry.format)))
    dmabuf.sendFormat(PIXEL_FORMATS[format].fourcc);
  for (const { format, modifier } of formats)
    dmabuf.sendModifier(PIXEL_FORMATS[format].fourcc, ...splitModifier(modifier));
}

/** Every surface is composited on one device, so feedback is one tranche that never changes. */
function feedbackFor({ device, formats }: DmabufImport): (feedback: ZwpLinuxDmabufFeedbackV1) => void {
  const deviceNumber = BigUint64Array.of(statSync(device, { bigint: true }).rdev);
  const indices = Uint16Array.from(formats.keys());
  const table = Buffer.alloc(formats.length * FORMAT_ROW_BYTES);
  for (const [row, { format, modifier }] of formats.entries()) {
    table.writeUInt32LE(PIXEL_FORMATS[format].fourcc, row * FORMAT_ROW_BYTES);
    table.writeBigUInt64LE(modifier, row * FORMAT_ROW_BYTES + 8);
  }
  return (feedback) => {
    const fd = system().createConstantMemory("mullion-dmabuf-formats", table);
    try {
      feedback.sendFormatTable(fd, table.length);
    } finally {
      system().close(fd);
    }
    feedback.sendMainDevice(deviceNumber);
    feedback.sendTrancheTargetDevice(deviceNumber);
    feedback.sendTrancheFlags(0);
    for (let start = 0; start < indices.length; start += INDICES_PER_EVENT) {
      feedback.sendTrancheFormats(indices.subarray(start, start + INDICES_PER_EVENT));
    }
    feedback.sendTrancheDone();
    feedback.sendDone();
  };
}
