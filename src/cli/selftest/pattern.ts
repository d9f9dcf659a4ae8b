// What examples/scenes/test-pattern.ts must look like in a window, worked out with no help from GL.
import { Image, type Size } from "../../index.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";

export interface Pattern {
  readonly seed?: number;
  readonly translucent?: boolean;
  /** The view's. */
  readonly opacity?: number;
}

/** With channels of 0 and 255 alone, blending leaves nothing to round, so translucent pixels are exact too. */
export const BACKGROUND = "#ff00ff";
const BACKGROUND_CHANNELS = [255, 0, 255];

export function patternImage({ width, height }: Size, pattern: Pattern): Image {
  const { seed = 0, translucent = false, opacity = 1 } = pattern;
  const data = new Uint8Array(width * height * BYTES_PER_PIXEL).fill(255);
  for (let y = 0, index = 0; y < height; y++) {
    for (let x = 0; x < width; x++, index += BYTES_PER_PIXEL) {
      const alpha = translucent ? (5 * x + 7 * y) & 255 : 255;
      const channels = [x + 37 * seed, 3 * y + (x >> 8), x * y + 7 * width + 13 * height];
      for (let channel = 0; channel < 3; channel++) {
        const drawn = Math.floor((((channels[channel] ?? 0) & 255) * alpha) / 255);
        const below = (BACKGROUND_CHANNELS[channel] ?? 0) * (1 - (alpha / 255) * opacity);
        data[index + channel] = Math.round(drawn * opacity + below);
      }
    }
  }
  return new Image({ width, height, data });
}
