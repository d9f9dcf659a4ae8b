// The host's side of linux-dmabuf: its device, its formats, and buffers made in a way that cannot be fatal.
import { existsSync, fstatSync, statfsSync } from "node:fs";
import type { Size } from "../../../geometry.js";
import { joinModifier, splitModifier } from "../../../gpu/dmabuf.js";
import { nodeWithNumber } from "../../../gpu/drm-nodes.js";
import { PIXEL_FORMATS } from "../../../pixel-format.js";
import { followFeedback } from "../../../wayland/dmabuf-feedback.js";
import { type WlBuffer, ZwpLinuxDmabufV1 } from "../../../wayland/generated/client.js";
import type { DmabufPixels } from "../../buffers/pixel-buffer.js";
import { withoutAlpha } from "../plane-rules.js";
import type { HostConnection } from "./connection.js";

const DMA_BUF_FILE_SYSTEM = 0x444d4142;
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
      modifier: (fourcc, high, low) => this.#formats.add(keyOf(fourcc, joinModifier(high, low))),
    });
    if (global.version < 4) return;
    followFeedback(global.getDefaultFeedback(), ({ mainDevice, formats }) => {
      this.device = nodeWithNumber(mainDevice);
      this.#formats = new Set(formats.map(({ fourcc, modifier }) => keyOf(fourcc, modifier)));
    });
  }

  /**
   * Asks the host for a buffer that ignores alpha. Returns false, and sends nothing, where the host could
   * answer with a protocol error. A host that merely cannot import it never calls `created`.
   */
  import(size: Size, pixels: DmabufPixels, created: (buffer: WlBuffer) => void): boolean {
    const { fourcc } = PIXEL_FORMATS[withoutAlpha(pixels.format)];
    if (!this.#formats.has(keyOf(fourcc, pixels.modifier)) || !staysInBounds(size, pixels)) return false;
    const params = this.#global.createParams();
    const [high, low] = splitModifier(pixels.modifier);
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
}

function keyOf(fourcc: number, modifier: bigint): string {
  return `${fourcc}:${modifier}`;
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
