import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { RgbaPixels } from "../../png.js";
import { Picture } from "../buffers/picture.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { IDENTITY } from "../graph/matrix.js";
import { PictureNode } from "../graph/nodes.js";
import { paintNode } from "../render/paint.js";
import type { Renderer } from "../render/renderer.js";
import { SoftwareRenderer } from "../render/software/software-renderer.js";

/**
 * Copies a buffer's pixels as "argb8888", so that they can be compared. A renderer does the reading, since the memory
 * may be cut short or lie on a GPU; that also leaves out padding and the unused byte of formats with no alpha. It
 * takes no lock, so it may read a buffer that is about to go back to its client.
 */
export function readBuffer(buffer: PixelBuffer, own: Renderer): RgbaPixels {
  const { width, height, bounds } = buffer;
  const stride = width * BYTES_PER_PIXEL;
  const data = new Uint8Array(stride * height);
  const picture = new Picture();
  try {
    picture.peek(buffer);
    const node = new PictureNode({ picture, width, height, source: bounds, transform: 0, opaque: [] });
    const renderer = buffer.pixels.kind === "dmabuf" ? own : new SoftwareRenderer({ gpu: own.gpu });
    paintNode(renderer, node, { width, height, matrix: IDENTITY }, { memory: data, offset: 0, stride });
  } finally {
    picture.close();
  }
  return { width, height, data };
}
