// The "2d" context is Skia's own. It is taught about our images, and to say when it draws.
import type * as Skia from "@napi-rs/canvas";
import type { Size } from "../../geometry.js";
import { ImageBitmap, ImageData } from "../browser/images.js";
import { PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import { isImage } from "../webgl/conversions.js";
import { named } from "../webgl/handles.js";
import { skia, toSkiaCanvas, toSkiaData } from "./skia.js";

/** As in Chromium. */
const MAX_SIDE = 65_535;
const MAX_PIXELS = 16384 * 16384;
const DRAWING = ["clearRect", "fill", "fillRect", "fillText", "reset", "stroke", "strokeRect", "strokeText"];

/** By the object that the page holds, and by its canvas. */
const contexts = new WeakMap<object, Context2d>();
/** An image is copied into Skia once. Pixels that can change are never a key here. */
const converted = new WeakMap<PixelSource, Skia.Canvas>();

export class Context2d {
  readonly api: Skia.SKRSContext2D;
  readonly surface: Skia.Canvas;
  readonly #onDraw: () => void;
  #drawn = false;

  constructor(
    readonly canvas: Size,
    attributes: unknown,
    onDraw: () => void,
  ) {
    checkSize(canvas);
    this.#onDraw = onDraw;
    this.surface = skia().createCanvas(canvas.width, canvas.height);
    const api = this.surface.getContext("2d", { alpha: Reflect.get(Object(attributes), "alpha") ?? true });
    this.api = Object.setPrototypeOf(api, contextClass2d().prototype);
    contexts.set(api, this).set(canvas, this);
  }

  noteDraw(): void {
    if (this.#drawn) return;
    this.#drawn = true;
    this.#onDraw();
  }

  /** The pixels of a frame. What is drawn after this belongs to the next. */
  takeFrame(): PixelSource {
    this.#drawn = false;
    return this.snapshot();
  }

  /** Any size, even the same, resets the pixels and the state. */
  resize(size: Size): void {
    checkSize(size);
    // In this order the size on the way is no larger than the old or the new one.
    const sides =
      size.width < this.surface.width ? (["width", "height"] as const) : (["height", "width"] as const);
    for (const side of sides) this.surface[side] = size[side];
    this.#drawn = false;
  }

  /** Clears the pixels whatever the transform and the clip are, and keeps the state. */
  erase(): void {
    this.api.putImageData(this.api.createImageData(this.surface.width, this.surface.height), 0, 0);
  }

  snapshot(): PixelSource {
    const { width, height } = this.surface;
    return { width, height, data: this.surface.data(), premultiplied: true };
  }
}

function checkSize({ width, height }: Size): void {
  if (Math.max(width, height) <= MAX_SIDE && width * height <= MAX_PIXELS) return;
  throw new RangeError(
    `A 2D canvas has at most ${MAX_SIDE} pixels a side and ${MAX_PIXELS} in all, not ${width}x${height}.`,
  );
}

/** Undefined for an image that has not loaded, which draws nothing. */
function drawable(image: unknown): Skia.Canvas | undefined {
  if (!isImage(image)) throw new TypeError("Only an image, an ImageBitmap or a canvas can be drawn.");
  const surface = contexts.get(image)?.surface;
  if (surface) return surface;
  const source = PIXEL_SOURCE in image ? image[PIXEL_SOURCE]() : image;
  if (source.data.length === 0) return undefined;
  const isFixed = image instanceof ImageBitmap || (source !== image && source instanceof ImageData);
  const canvas = converted.get(source) ?? toSkiaCanvas(source);
  if (isFixed) converted.set(source, canvas);
  return canvas;
}

let ContextClass: { readonly prototype: object } | undefined;

/** CanvasRenderingContext2D. */
export function contextClass2d(): { readonly prototype: object } {
  if (ContextClass) return ContextClass;
  const native: object = Object.getPrototypeOf(skia().createCanvas(1, 1).getContext("2d"));
  const call = (api: object, name: string, args: readonly unknown[]): unknown =>
    Reflect.apply(Reflect.get(native, name), api, args);
  const draw = (api: object, name: string, args: readonly unknown[]): void => {
    call(api, name, args);
    contexts.get(api)?.noteDraw();
  };
  const fromSkia = (pixels: unknown): unknown =>
    // Skia's own memory could not be transferred to a worker.
    pixels instanceof skia().ImageData
      ? new ImageData(new Uint8ClampedArray(pixels.data), pixels.width, pixels.height)
      : pixels;
  const toSkia = (pixels: unknown): unknown => (pixels instanceof ImageData ? toSkiaData(pixels) : pixels);

  class CanvasRenderingContext2D {
    constructor() {
      throw new TypeError("Illegal constructor");
    }

    get canvas(): unknown {
      return contexts.get(this)?.canvas;
    }

    drawImage(image: unknown, ...place: unknown[]): void {
      const source = drawable(image);
      if (source) draw(this, "drawImage", [source, ...place]);
    }

    createPattern(image: unknown, repetition: unknown): unknown {
      const source = drawable(image);
      return source ? call(this, "createPattern", [source, repetition]) : null;
    }

    putImageData(pixels: unknown, ...place: unknown[]): void {
      draw(this, "putImageData", [toSkia(pixels), ...place]);
    }

    getImageData(...args: unknown[]): unknown {
      return fromSkia(call(this, "getImageData", args));
    }

    createImageData(...args: unknown[]): unknown {
      return fromSkia(call(this, "createImageData", args.map(toSkia)));
    }
  }
  for (const name of DRAWING) {
    const value = function (this: object, ...args: unknown[]): void {
      draw(this, name, args);
    };
    Object.defineProperty(CanvasRenderingContext2D.prototype, name, {
      value,
      writable: true,
      configurable: true,
    });
  }
  Object.setPrototypeOf(CanvasRenderingContext2D.prototype, native);
  ContextClass = named("CanvasRenderingContext2D", CanvasRenderingContext2D);
  return ContextClass;
}
