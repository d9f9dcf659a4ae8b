// The host's side of linux-dmabuf: its device, its formats, and buffers made in a way that cannot be fatal.
import { existsSync, fstatSync, readdirSync, readSync, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Size } from "../../../geometry.js";
import { PIXEL_FORMATS } from "../../../pixel-format.js";
import { type WlBuffer, ZwpLinuxDmabufV1 } from "../../../wayland/generated/client.js";
import type { DmabufPixels } from "../../scene/pixel-buffer.js";
import { withoutAlpha } from "../plane-rules.js";
import type { HostConnection } from "./connection.js";

const DEVICE_FOLDER = "/dev/dri";
const DMA_BUF_FILE_SYSTEM = 0x444d4142;
const TABLE_ROW_BYTES = 16;
/** Tranches name rows with 16 bits. */
const MAX_TABLE_BYTES = TABLE_ROW_BYTES << 16;
const MAX_PLANES = 4;

export class HostDmabuf {
  /** Known after a round trip, if the host says. */
  device: string | undefined;
  readonly #global: ZwpLinuxDmabufV1;
  #formats = new Set<string>();

  /** Versions before 3 do not list modifiers. */
  static bind(connection: HostConnection): HostDmabuf | undefined {
    const global = connection.bind(ZwpLinuxDmabufV1);
    return global && global.version >= 3 ? new HostDmabuf(global) : undefined;
  }

  private constructor(global: ZwpLinuxDmabufV1) {
    this.#global = global.listen({
      modifier: (fourcc, high, low) => this.#formats.add(keyOf(fourcc, (BigInt(high) << 32n) | BigInt(low))),
    });
    if (global.version >= 4) this.#followFeedback();
  }

  /**
   * Asks the host for a buffer that ignores alpha. Returns false, and sends nothing, where the host could
   * answer with a protocol error. A host that merely cannot import it never calls `created`.
   */
  import(size: Size, pixels: DmabufPixels, created: (buffer: WlBuffer) => void): boolean {
    const { fourcc } = PIXEL_FORMATS[withoutAlpha(pixels.format)];
    if (!this.#formats.has(keyOf(fourcc, pixels.modifier)) || !staysInBounds(size, pixels)) return false;
    const params = this.#global.createParams();
    const [high, low] = [Number(pixels.modifier >> 32n), Number(pixels.modifier & 0xffffffffn)];
    for (const [index, { fd, offset, stride }] of pixels.planes.entries()) {
      params.add(fd, index, offset, stride, high, low);
    }
    params.listen({
      created(buffer) {
        params.destroy();
        created(buffer);
      },
      failed: () => params.destroy(),
    });
    params.create(size.width, size.height, fourcc, 0);
    return true;
  }

  #followFeedback(): void {
    let table = Buffer.alloc(0);
    let formats = new Set<string>();
    this.#global.getDefaultFeedback().listen({
      formatTable(fd, size) {
        table = Buffer.alloc(Math.min(size, MAX_TABLE_BYTES));
        readSync(fd, table, 0, table.length, 0);
      },
      mainDevice: (number) => {
        this.device =
          number.length === 8 ? deviceWithNumber(Buffer.from(number).readBigUInt64LE()) : undefined;
      },
      trancheFormats(indices) {
        for (const index of new Uint16Array(indices.buffer, indices.byteOffset, indices.length >> 1)) {
          const at = index * TABLE_ROW_BYTES;
          if (at + TABLE_ROW_BYTES <= table.length) {
            formats.add(keyOf(table.readUInt32LE(at), table.readBigUInt64LE(at + 8)));
          }
        }
      },
      done: () => {
        this.#formats = formats;
        formats = new Set();
      },
    });
  }
}

function keyOf(fourcc: number, modifier: bigint): string {
  return `${fourcc}:${modifier}`;
}

function deviceWithNumber(number: bigint): string | undefined {
  const paths = (existsSync(DEVICE_FOLDER) ? readdirSync(DEVICE_FOLDER) : []).map((name) =>
    join(DEVICE_FOLDER, name),
  );
  return paths.find((path) => statSync(path, { bigint: true, throwIfNoEntry: false })?.rdev === number);
}

/** The checks that hosts make. Only a real dma-buf is sure to keep its size until they do. */
function staysInBounds({ height }: Size, { planes }: DmabufPixels): boolean {
  return (
    planes.length > 0 &&
    planes.length <= MAX_PLANES &&
    planes.every(({ fd, offset, stride }, index) => {
      const end = offset + stride * (index === 0 ? height : 1);
      return stride > 0 && offset + stride * height < 2 ** 32 && isDmabuf(fd) && end <= fstatSync(fd).size;
    })
  );
}

function isDmabuf(fd: number): boolean {
  const path = `/proc/self/fd/${fd}`;
  return existsSync(path) && statfsSync(path).type === DMA_BUF_FILE_SYSTEM;
}
