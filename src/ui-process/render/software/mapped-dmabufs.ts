import { DriverError } from "../../../errors.js";
import { BYTES_PER_PIXEL, PIXEL_FORMAT_NAMES } from "../../../pixel-format.js";
import { system } from "../../../system/system.js";
import type { DmabufImport } from "../../buffers/dmabuf-import.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";

/** Reads linear dma-bufs through mmap. */
export class MappedDmabufs implements DmabufImport {
  readonly device: string;
  readonly formats: DmabufImport["formats"];

  /** `modifiers` are those under which the device's buffers are linear. */
  constructor(device: string, modifiers: readonly bigint[]) {
    this.device = device;
    this.formats = PIXEL_FORMAT_NAMES.flatMap((format) =>
      modifiers.map((modifier) => ({ format, modifier })),
    );
  }

  import(buffer: PixelBuffer): void {
    const { pixels, width, height } = buffer;
    const [plane, ...others] = pixels.kind === "dmabuf" ? pixels.planes : [];
    if (!plane || others.length > 0) throw new DriverError("a linear buffer has exactly one plane");
    const { fd, offset, stride } = plane;
    if (
      stride < width * BYTES_PER_PIXEL ||
      stride >= 2 ** 31 ||
      stride % BYTES_PER_PIXEL ||
      offset % BYTES_PER_PIXEL
    ) {
      throw new DriverError(`offset ${offset} and stride ${stride} do not suit rows of ${width} pixels`);
    }
    const memory = new (system().Mapping)(fd, offset + stride * height, false);
    buffer.map(memory);
    buffer.onDispose.add(() => memory.close());
  }
}
