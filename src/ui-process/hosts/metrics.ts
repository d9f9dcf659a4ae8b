// The arithmetic of window sizes, which every host shares.
import type { Size } from "../../geometry.js";

/** For a display that does not say how often it refreshes. */
export const DEFAULT_REFRESH_INTERVAL = 1000 / 60;

/** Rounds as the fractional scale protocol does, and never to nothing. */
export function scaleSize(size: Size, factor: number): Size {
  return {
    width: Math.max(1, Math.round(size.width * factor)),
    height: Math.max(1, Math.round(size.height * factor)),
  };
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}
