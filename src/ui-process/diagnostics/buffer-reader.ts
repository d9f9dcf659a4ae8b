import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { RgbaPixels } from "../../png.js";
import type { Frame } from "../buffers/frame.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { wholeOf } from "../render/damage.js";
import type { Renderer } from "../render/renderer.js";
import { SoftwareRenderer } from "../render/software/software-renderer.js";

/**
 * Copies buffers' pixels so that they can be compared. A renderer does the reading, since the memory may be
 * cut short or lie on a GPU; that also leaves out padding and the unused byte of formats with no alpha.
 */
export class BufferReader {
  readonly #software: SoftwareRenderer;

  constructor(private readonly renderer: Renderer) {
    this.#software = new SoftwareRenderer({ passThrough: false, gpu: renderer.gpu });
  }

  /** The order of the channels depends on whether the buffer is a dma-buf. */
  read(buffer: PixelBuffer): RgbaPixels {
    const frame = frameOf(buffer);
    if (buffer.pixels.kind === "dmabuf") return this.renderer.capture(frame);
    const { width, height } = buffer;
    const stride = width * BYTES_PER_PIXEL;
    const data = new Uint8Array(stride * height);
    this.#software.paint(frame, { memory: data, offset: 0, stride });
    return { width, height, data };
  }
}

function frameOf(buffer: PixelBuffer): Frame {
  const whole = wholeOf(buffer);
  const owner = { damageSince: () => undefined };
  const layer = { owner, serial: 0, buffer, source: whole, transform: 0, target: whole, opaque: [] } as const;
  return {
    ...whole,
    background: [0, 0, 0, 0],
    groups: [{ key: owner, clip: whole, opacity: 1, layers: [layer] }],
  };
}
