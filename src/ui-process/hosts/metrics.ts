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

/** The logical size that covers these device pixels: `preferred`, if it gives exactly them. */
export function logicalSize(pixels: Size, scale: number, preferred: Size): Size {
  const cover = (length: number, wanted: number): number => {
    if (Math.round(wanted * scale) === length) return wanted;
    const nearest = Math.max(1, Math.round(length / scale));
    return Math.round(nearest * scale) < length ? nearest + 1 : nearest;
  };
  return { width: cover(pixels.width, preferred.width), height: cover(pixels.height, preferred.height) };
}
