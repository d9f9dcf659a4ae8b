// The browser's kinds of image, each of which can be the source of a texture.
import { fileURLToPath } from "node:url";
import { decodeImage } from "../../decode-image.js";
import { isObject } from "../../shape.js";
import { needPage } from "../page/current-page.js";
import type { Page } from "../page/page.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import { HTMLElement } from "./element.js";
import { readUrl } from "./fetch.js";

export class ImageData {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  readonly width: number;
  readonly height: number;
  readonly colorSpace = "srgb";

  /** Takes a width and a height, or pixels, a width and perhaps a height. */
  constructor(first: number | Uint8ClampedArray<ArrayBuffer>, second: number, third?: number) {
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

export function loadImage(page: Page, source: string | URL | Uint8Array): Promise<ImageData> {
  const read = async (): Promise<PixelSource> => {
    if (source instanceof Uint8Array) return decodeImage(source, "the image");
    const url = new URL(source, page.url);
    const name = url.protocol === "file:" ? fileURLToPath(url) : url.href.slice(0, 200);
    return decodeImage(await readUrl(url), name);
  };
  return page.work.track(
    read().then(({ data, width, height }) => new ImageData(new Uint8ClampedArray(data), width, height)),
  );
}

export class HTMLImageElement extends HTMLElement implements HasPixelSource {
  onload: ((event: Event) => void) | null = null;
  onerror: ((event: Event) => void) | null = null;
  complete = true;
  #src = "";
  #image: ImageData | undefined;
  #loading: Promise<ImageData> | undefined;

  constructor() {
    super();
    this.addEventListener("load", (event) => this.onload?.(event));
    this.addEventListener("error", (event) => this.onerror?.(event));
  }

  get src(): string {
    return this.#src;
  }

  set src(source: string | URL) {
    const page = needPage();
    const loading = loadImage(page, String(source));
    this.#src = String(source);
    this.#loading = loading;
    this.complete = false;
    const finish = (image: ImageData | undefined, event: Event): void => {
      if (this.#loading !== loading || page.closed) return;
      this.#image = image;
      this.complete = true;
      this.dispatchEvent(event);
    };
    loading.then(
      (image) => finish(image, new Event("load")),
      (error: Error) => {
        // A browser says so in its console too, and libraries count on that.
        console.error(error.message);
        finish(undefined, Object.assign(new Event("error"), { error, message: error.message }));
      },
    );
  }

  get naturalWidth(): number {
    return this.#image?.width ?? 0;
  }

  get naturalHeight(): number {
    return this.#image?.height ?? 0;
  }

  get width(): number {
    return this.naturalWidth;
  }

  get height(): number {
    return this.naturalHeight;
  }

  async decode(): Promise<void> {
    await this.#loading;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#image ?? NO_PIXELS;
  }
}

const NO_PIXELS: PixelSource = { width: 0, height: 0, data: new Uint8Array() };

export class ImageBitmap implements HasPixelSource {
  #pixels: PixelSource;

  constructor(pixels: PixelSource) {
    this.#pixels = pixels;
  }

  get width(): number {
    return this.#pixels.width;
  }

  get height(): number {
    return this.#pixels.height;
  }

  close(): void {
    this.#pixels = NO_PIXELS;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#pixels;
  }
}

type BitmapSource = Blob | ImageData | HasPixelSource;

export async function createImageBitmap(
  source: BitmapSource,
  options?: ImageBitmapOptions,
): Promise<ImageBitmap> {
  if (options !== undefined && (!isObject(options) || options.resizeWidth || options.resizeHeight)) {
    throw new DOMException("createImageBitmap can neither crop nor resize here.", "NotSupportedError");
  }
  const { width, height, data, premultiplied = false } = await pixelsOf(source);
  const copy = new Uint8ClampedArray(data);
  if (options?.imageOrientation === "flipY") {
    const stride = width * 4;
    for (let y = 0; y < height; y++)
      copy.set(data.subarray(y * stride, (y + 1) * stride), (height - 1 - y) * stride);
  }
  const multiply = options?.premultiplyAlpha === "premultiply" && !premultiplied;
  if (multiply) premultiply(copy);
  return new ImageBitmap({
    width,
    height,
    data: copy,
    premultiplied: premultiplied || multiply,
    bitmap: true,
  });
}

async function pixelsOf(source: BitmapSource): Promise<PixelSource> {
  if (PIXEL_SOURCE in source) return source[PIXEL_SOURCE]();
  if ("data" in source) return source;
  const page = needPage();
  return loadImage(page, new Uint8Array(await page.work.track(source.arrayBuffer())));
}

function premultiply(pixels: Uint8ClampedArray): void {
  for (let at = 0; at < pixels.length; at++) {
    if (at % 4 !== 3) pixels[at] = ((pixels[at] ?? 0) * (pixels[at | 3] ?? 0)) / 255;
  }
}
