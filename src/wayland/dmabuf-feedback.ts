// A client's side of zwp_linux_dmabuf_feedback_v1.
import { readSync } from "node:fs";
import type { ZwpLinuxDmabufFeedbackV1 } from "./generated/client.js";

/** A format, four bytes of padding and a modifier. */
export const FORMAT_ROW_BYTES = 16;
/** Tranches name rows with 16 bits. */
const MAX_TABLE_BYTES = FORMAT_ROW_BYTES << 16;

export interface DmabufFeedback {
  /** The device number of the compositor's DRM node. */
  readonly mainDevice: bigint | undefined;
  /** Of every tranche, the most preferred first. */
  readonly formats: readonly { readonly fourcc: number; readonly modifier: bigint }[];
}

/** Calls `changed` each time that the compositor has sent its feedback whole. */
export function followFeedback(
  proxy: ZwpLinuxDmabufFeedbackV1,
  changed: (feedback: DmabufFeedback) => void,
): void {
  let table = Buffer.alloc(0);
  let mainDevice: bigint | undefined;
  const formats: DmabufFeedback["formats"][number][] = [];
  proxy.listen({
    formatTable(fd, size) {
      table = Buffer.alloc(Math.min(size, MAX_TABLE_BYTES));
      readSync(fd, table, 0, table.length, 0);
    },
    mainDevice(number) {
      mainDevice = number.length === 8 ? Buffer.from(number).readBigUInt64LE() : undefined;
    },
    trancheFormats(indices) {
      for (const index of new Uint16Array(indices.buffer, indices.byteOffset, indices.length >> 1)) {
        const at = index * FORMAT_ROW_BYTES;
        if (at + FORMAT_ROW_BYTES > table.length) continue;
        formats.push({ fourcc: table.readUInt32LE(at), modifier: table.readBigUInt64LE(at + 8) });
      }
    },
    done: () => changed({ mainDevice, formats: formats.splice(0) }),
  });
}
