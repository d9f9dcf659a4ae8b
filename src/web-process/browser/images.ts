// The browser's kinds of image that are not elements. Each can be the source of a texture.
import { fileURLToPath } from "node:url";
import { decodeImage } from "../../decode-image.js";
import type { Rect } from "../../geometry.js";
import { skia, toSkiaCanvas } from "../canvas/skia.js";
import { glAddon, PREMULTIPLY, UNPREMULTIPLY } from "../gl/addon.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import * as GL from "../webgl/constants.js";
import { toImage } from "../webgl/conversions.js";
import { readUrl } from "./fetch.js";
import { needScope, type Scope } from "./scope.js";

export const NO_PIXELS: PixelSource = { width: 0, height: 0, data: new Uint8Array() };

export class ImageData {
  readonly data: Uint8ClampedArray;
  readonly width: number;
  readonly height: number;
  readonly colorSpace = "srgb";

  /** Takes a width and a height, or pixels, a width and perhaps a height. */
  constructor(first: number | Uint8ClampedArray, second: number, third?: number) {
    const blank = typeof first === "number";
    this.width = blank ? first : second;
    this.height = blank ? second : (third ?? first.length / 4 / second);
    this.data = blank ? new Uint8ClampedArray(first * second * 4) : first;
    const { width, height, data } = this;
    if (!Number.isInteger(height) || !(width > 0 && height > 0) || data.length !== width * height * 4) {
      throw new DOMException(`${data.length} bytes are not ${width} by ${height} pixels.`, "IndexSizeError");
    }
  }
}

export function loadImage(
  scope: Scope,
  source: string | URL | Uint8Array,
): Promise<ImageData & { data: Uint8ClampedArray<ArrayBuffer> }> {
  const read = async (): Promise<PixelSource> => {
    if (source instanceof Uint8Array) return decodeImage(source, "the image");
    const url = new URL(source, scope.url);
    const name = url.protocol === "file:" ? fileURLToPath(url) : url.href.slice(0, 200);
    return decodeImage(await readUrl(url), name);
  };
  // The decoder's own memory could not be transferred to a worker.
  const own = ({ data, width, height }: PixelSource) => {
    const copy = new Uint8ClampedArray(data);
    return Object.assign(new ImageData(copy, width, height), { data: copy });
  };
  return scope.work.track(read().then(own));
}

/** The same picture with the colours multiplied by alpha, or not. It is the source itself if that is so already. */
export function withAlpha(source: PixelSource, alpha: "straight" | "premultiplied"): PixelSource {
  const premultiplied = alpha === "premultiplied";
  if (premultiplied === Boolean(source.premultiplied)) return source;
  const { width, height } = source;
  const data = new Uint8Array(source.data.length);
  const rows = { stride: width * 4, format: GL.RGBA, type: GL.UNSIGNED_BYTE };
  const from = new Uint8Array(source.data.buffer, source.data.byteOffset, source.data.length);
  const conversion = {
    width,
    height,
    texelSize: 4,
    flip: false,
    alpha: premultiplied ? PREMULTIPLY : UNPREMULTIPLY,
  } as const;
  glAddon().convertPixels({ ...rows, data: from }, { ...rows, data }, conversion);
  return { width, height, data, premultiplied };
}

export class ImageBitmap implements HasPixelSource {
  /** It is not private, so that a structured clone carries it to a worker. */
  pixels: PixelSource;

  constructor({ width, height, data, premultiplied = false }: PixelSource) {
    this.pixels = { width, height, data, premultiplied, bitmap: true };
  }

  get width(): number {
    return this.pixels.width;
  }

  get height(): number {
    return this.pixels.height;
  }

  close(): void {
    this.pixels = NO_PIXELS;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.pixels;
  }
}

/** After the source come the options, or x, y, width and height and then the options. */
export async function createImageBitmap(source: unknown, ...rest: unknown[]): Promise<ImageBitmap> {
  const options: ImageBitmapOptions = Object(rest.length >= 4 ? rest[4] : rest[0]);
  const whole = source instanceof Blob ? await decodeBlob(source) : toImage(source);
  if (whole.data.length === 0) throw new DOMException("The image has no pixels.", "InvalidStateError");
  const [x = 0, y = 0, width = whole.width, height = whole.height] = (
    rest.length >= 4 ? rest.slice(0, 4) : []
  ).map((value) => Number(value) | 0);
  if (!width || !height) throw new RangeError("The rectangle to crop to is empty.");
  const rect = {
    x: Math.min(x, x + width),
    y: Math.min(y, y + height),
    width: Math.abs(width),
    height: Math.abs(height),
  };
  const pixels = resized(cropped(whole, rect, options.imageOrientation === "flipY"), options);
  if (options.premultiplyAlpha === "premultiply") return new ImageBitmap(withAlpha(pixels, "premultiplied"));
  return new ImageBitmap(options.premultiplyAlpha === "none" ? withAlpha(pixels, "straight") : pixels);
}

async function decodeBlob(blob: Blob): Promise<PixelSource> {
  const scope = needScope();
  return loadImage(scope, new Uint8Array(await scope.work.track(blob.arrayBuffer())));
}

/** Always a copy. What lies outside the source is transparent. */
function cropped(source: PixelSource, { x, y, width, height }: Rect, flip: boolean): PixelSource {
  const data = new Uint8Array(width * height * 4);
  const [left, right] = [Math.max(x, 0), Math.min(x + width, source.width)];
  for (let row = Math.max(y, 0); left < right && row < Math.min(y + height, source.height); row++) {
    const part = source.data.subarray((row * source.width + left) * 4, (row * source.width + right) * 4);
    data.set(part, ((flip ? height - 1 - (row - y) : row - y) * width + left - x) * 4);
  }
  return { width, height, data, premultiplied: Boolean(source.premultiplied) };
}

function resized(source: PixelSource, options: ImageBitmapOptions): PixelSource {
  const { resizeWidth, resizeHeight, resizeQuality = "low" } = options;
  const width = resizeWidth ?? Math.ceil((source.width * (resizeHeight ?? source.height)) / source.height);
  const height = resizeHeight ?? Math.ceil((source.height * width) / source.width);
  if (width === source.width && height === source.height) return source;
  if (!(width >= 1 && height >= 1))
    throw new DOMException("The size to resize to is empty.", "InvalidStateError");
  const context = skia().createCanvas(width, height).getContext("2d");
  if (resizeQuality === "pixelated") context.imageSmoothingEnabled = false;
  else context.imageSmoothingQuality = resizeQuality;
  context.drawImage(toSkiaCanvas(source), 0, 0, width, height);
  return { width, height, data: context.getImageData(0, 0, width, height).data };
}
