import { promises as files } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { checkObject } from "../../check.js";
import { FileError, InvalidArgumentError, messageOf } from "../../errors.js";
import { containsPoint, containsRect, type Rect } from "../../geometry.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";

/** Red, green, blue and straight alpha, each from 0 to 255. */
export type Rgba = [red: number, green: number, blue: number, alpha: number];

/** A picture in memory, such as a screenshot. */
export class Image {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Rows of red, green, blue and straight alpha, top first, with no padding. */
  readonly data: Uint8Array;

  /** The image uses `data` itself, not a copy. */
  constructor(pixels: { readonly width: number; readonly height: number; readonly data: Uint8Array }) {
    checkObject("The pixels", pixels, "an object with width, height and data");
    const { width, height, data } = pixels;
    if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
      throw new InvalidArgumentError(
        `An image's size must be positive whole numbers, not ${width}x${height}.`,
      );
    }
    const length = width * height * BYTES_PER_PIXEL;
    if (!ArrayBuffer.isView(data) || data.length !== length || data.byteLength !== length) {
      throw new InvalidArgumentError(
        `A ${width}x${height} image needs a Uint8Array of ${length} bytes as data.`,
      );
    }
    this.width = width;
    this.height = height;
    this.data = data;
  }

  /** Reads a PNG, JPEG, WebP, GIF or AVIF file. */
  static async load(path: string | URL): Promise<Image> {
    try {
      const { decodePixels } = await import("../../decode-image.js");
      return new Image(await decodePixels(await files.readFile(path)));
    } catch (cause) {
      throw new FileError(`Cannot read ${path} as an image: ${messageOf(cause)}`, { cause });
    }
  }

  /** The colour at a point, counted in the image's own pixels from the top left. */
  pixel(x: number, y: number): Rgba {
    if (!Number.isInteger(x) || !Number.isInteger(y) || !containsPoint(this.#bounds, x, y)) {
      throw new InvalidArgumentError(
        `There is no pixel at (${x}, ${y}) in a ${this.width}x${this.height} image. ` +
          `Give whole numbers from (0, 0) to (${this.width - 1}, ${this.height - 1}).`,
      );
    }
    const start = (y * this.width + x) * BYTES_PER_PIXEL;
    const [red = 0, green = 0, blue = 0, alpha = 0] = this.data.subarray(start, start + BYTES_PER_PIXEL);
    return [red, green, blue, alpha];
  }

  /** A copy of a rectangle, which must lie inside the image. */
  crop(rect: Rect): Image {
    checkObject("The rectangle", rect, "an object with x, y, width and height");
    const { x, y, width, height } = rect;
    const whole = [x, y, width, height].every(Number.isInteger);
    if (!whole || width < 1 || height < 1 || !containsRect(this.#bounds, rect)) {
      throw new InvalidArgumentError(
        `Cannot crop ${width}x${height} at (${x}, ${y}) from a ${this.width}x${this.height} image. ` +
          "Give a rectangle of whole pixels inside it.",
      );
    }
    const stride = width * BYTES_PER_PIXEL;
    const data = new Uint8Array(stride * height);
    for (let row = 0; row < height; row++) {
      const start = ((y + row) * this.width + x) * BYTES_PER_PIXEL;
      data.set(this.data.subarray(start, start + stride), row * stride);
    }
    return new Image({ width, height, data });
  }

  /** The image as a PNG file. It is compressed off the main thread. */
  async toPNG(): Promise<Buffer> {
    const { encodePng } = await import("../../png.js");
    return encodePng(this);
  }

  /** Writes a PNG file, and creates its folder if need be. */
  async save(path: string | URL): Promise<void> {
    const png = await this.toPNG();
    try {
      await files.mkdir(dirname(path instanceof URL ? fileURLToPath(path) : path), { recursive: true });
      await files.writeFile(path, png);
    } catch (cause) {
      throw new FileError(`Cannot save the image as ${path}: ${messageOf(cause)}`, { cause });
    }
  }

  get #bounds(): Rect {
    return { x: 0, y: 0, width: this.width, height: this.height };
  }
}
