/**
 * The pixel formats of shared buffers, named as DRM names them: from the high byte of a little-endian
 * word down. So "abgr8888" is the bytes R, G, B, A. Alpha is premultiplied, and x is ignored.
 */
export type PixelFormat = "argb8888" | "xrgb8888" | "abgr8888" | "xbgr8888";

interface FormatFacts {
  /** The DRM code, as dma-bufs and GBM use it. */
  readonly fourcc: number;
  /** The wl_shm code, which differs for the first two. */
  readonly shm: number;
  readonly hasAlpha: boolean;
}

export const BYTES_PER_PIXEL = 4;

export const PIXEL_FORMATS: Readonly<Record<PixelFormat, FormatFacts>> = {
  argb8888: { fourcc: 0x34325241, shm: 0, hasAlpha: true },
  xrgb8888: { fourcc: 0x34325258, shm: 1, hasAlpha: false },
  abgr8888: { fourcc: 0x34324241, shm: 0x34324241, hasAlpha: true },
  xbgr8888: { fourcc: 0x34324258, shm: 0x34324258, hasAlpha: false },
};

export const PIXEL_FORMAT_NAMES: readonly PixelFormat[] = ["argb8888", "xrgb8888", "abgr8888", "xbgr8888"];

/** The format that has this code, if we support it. */
export function formatWithCode(kind: "fourcc" | "shm", code: number): PixelFormat | undefined {
  return PIXEL_FORMAT_NAMES.find((name) => PIXEL_FORMATS[name][kind] === code);
}
