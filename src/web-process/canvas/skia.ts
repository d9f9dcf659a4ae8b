// Skia, through @napi-rs/canvas, and the way to it from a texture source.
import type * as Skia from "@napi-rs/canvas";
import { lazyPackage } from "../../lazy-package.js";
import { withAlpha } from "../browser/images.js";
import type { PixelSource } from "../webgl/canvas-context.js";

export const skia: () => typeof Skia = lazyPackage<typeof Skia>("@napi-rs/canvas");

export function toSkiaData({ data, width, height }: PixelSource): Skia.ImageData {
  return new (skia().ImageData)(
    new Uint8ClampedArray(data.buffer, data.byteOffset, data.length),
    width,
    height,
  );
}

export function toSkiaCanvas(source: PixelSource): Skia.Canvas {
  const canvas = skia().createCanvas(source.width, source.height);
  if (source.data.length > 0)
    canvas.getContext("2d").putImageData(toSkiaData(withAlpha(source, "straight")), 0, 0);
  return canvas;
}
