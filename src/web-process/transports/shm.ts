// What the transports over wl_shm share.
import type { Size } from "../../geometry.js";
import { PIXEL_FORMATS, type PixelFormat } from "../../pixel-format.js";
import { pixelsAddon } from "../../system/pixels-addon.js";
import type { WlBuffer, WlShm } from "../../wayland/generated/client.js";
import { type Device, openDevice } from "../gl/device.js";
import type { ShmTarget, ShmTargetFactory } from "../gl/render-target.js";
import type { SharedTarget, Transport, TransportOptions } from "./transport.js";

type ShmImage = Size & Pick<ShmTarget, "memory" | "offset" | "stride" | "format">;

export function createShmBuffer(shm: WlShm, image: ShmImage): WlBuffer {
  const { memory, offset, width, height, stride, format } = image;
  const pool = shm.createPool(memory.fd, memory.mapping.size);
  const buffer = pool.createBuffer(offset, width, height, stride, PIXEL_FORMATS[format].shm);
  pool.destroy();
  return buffer;
}

/** Reordering a frame where it lies takes half the time of the copy that the UI process is then spared. */
export function shareShmTarget(shm: WlShm, target: ShmTarget, wantsHostOrder: boolean): SharedTarget {
  const { memory, offset, stride, width, height, alpha } = target;
  const pixels = { memory: memory.mapping, offset, stride };
  const buffers: Partial<Record<PixelFormat, WlBuffer>> = {};
  return {
    ...target,
    takeBuffer() {
      const reordered = wantsHostOrder && pixelsAddon().reorderOpaque(pixels, width, height, alpha);
      const format = reordered ? "xrgb8888" : target.format;
      buffers[format] ??= createShmBuffer(shm, { ...target, format });
      return buffers[format];
    },
    close() {
      for (const buffer of Object.values(buffers)) buffer.destroy();
      target.close();
    },
  };
}

export function openShmTransport(
  { embedder, device: node, wantsHostOrder }: TransportOptions,
  openTargets: (device: Device) => ShmTargetFactory,
): Transport {
  const device = openDevice({ node });
  let createTarget: ShmTargetFactory;
  try {
    createTarget = openTargets(device);
  } catch (error) {
    device.close();
    throw error;
  }
  return {
    device,
    createTarget: (context, request) =>
      shareShmTarget(embedder.shm, createTarget(context, request), wantsHostOrder),
  };
}
