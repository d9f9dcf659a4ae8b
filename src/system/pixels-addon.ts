import type { Size } from "../geometry.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";
import type { RgbaPixels } from "../png.js";
import { lazyAddon, type Shared } from "./addons.js";
import type { Mapping } from "./system.js";

/** Where rows of pixels lie. Native code throws unless they fit in the memory. */
export interface PixelRows {
  readonly memory: Mapping | Uint8Array;
  readonly offset: number;
  readonly stride: number;
}

interface PixelsAddon {
  /** Those that this processor has, the fastest first. */
  readonly instructionSets: readonly string[];
  /** The software renderer, with an index into `instructionSets`. */
  createPainter(instructionSet: number): Shared<"painter">;
  /** Turns "argb8888" into red, green, blue and straight alpha. */
  straighten(pixels: PixelRows, width: number, height: number): void;
  /** Sets every pixel, and the padding between rows, to a 32-bit word. */
  fill(pixels: PixelRows, width: number, height: number, word: number): void;
  /** Sets each pixel to the mean of its four samples, which lie in an image each. */
  resolve(pixels: PixelRows, width: number, height: number, samples: readonly PixelRows[]): void;
  /** Writes rows of `stride` bytes as a PNG holds them: a filter's number, then the differences from the row above. */
  filterUp(from: Uint8Array, to: Uint8Array, stride: number): void;
  /**
   * Turns "xbgr8888" into "xrgb8888" where it lies. With `hasAlpha` it does so only if every pixel is opaque.
   * Returns whether it did.
   */
  reorderOpaque(pixels: PixelRows, width: number, height: number, hasAlpha: boolean): boolean;
  /** Copies premultiplied pixels as red, green, blue and straight alpha. Returns whether all were opaque. */
  copyStraight(
    from: PixelRows,
    to: PixelRows,
    width: number,
    height: number,
    redFirst: boolean,
    hasAlpha: boolean,
  ): boolean;
  /** Turns red, green, blue and alpha into a plane of Y, and planes of U and V with half as many pixels a side. */
  toI420(pixels: PixelRows, width: number, height: number, planes: Uint8Array): void;
}

export const pixelsAddon: () => PixelsAddon = lazyAddon<PixelsAddon>("pixels");

/** What `paint` draws in "argb8888", as an image's pixels. */
export function captureWith({ width, height }: Size, paint: (target: PixelRows) => void): RgbaPixels {
  const stride = width * BYTES_PER_PIXEL;
  const data = new Uint8Array(stride * height);
  const target = { memory: data, offset: 0, stride };
  paint(target);
  pixelsAddon().straighten(target, width, height);
  return { width, height, data };
}
