// Which of the clients' buffers a host may be given, whatever its protocol.
import { fstatSync } from "node:fs";
import type { Size } from "../../geometry.js";
import type { PixelFormat } from "../../pixel-format.js";
import { system } from "../../system/system.js";
import type { PixelBuffer, ShmPixels } from "../buffers/pixel-buffer.js";

/** Below this many pixels, a copy costs less than the requests for a plane. */
const MIN_PLANE_AREA = 64 * 64;

/** Planes never overlap, so a least share of the window bounds their number. */
const MAX_PLANES = 80;

/** wl_shm counts bytes in 31 bits, and an X server maps the whole file. */
const MAX_FILE_BYTES = 2 ** 31 - 1;

/** Seals are frozen by the check and a sealed file cannot shrink, so an answer holds for good. */
const shareable = new WeakMap<PixelBuffer, boolean>();

export function isWorthAPlane(buffer: Size, window: Size): boolean {
  const area = buffer.width * buffer.height;
  return area >= MIN_PLANE_AREA && area * MAX_PLANES >= window.width * window.height;
}

/** Whether the host can map and read all of the buffer, whatever its owner does later. */
export function isSafeToShare(buffer: PixelBuffer, pixels: ShmPixels): pixels is ShmPixels & { fd: number } {
  let safe = shareable.get(buffer);
  if (safe === undefined) {
    safe =
      pixels.fd !== undefined && pixels.memory.sealed && holdsForGood(pixels.fd, bytesNeeded(buffer, pixels));
    shareable.set(buffer, safe);
  }
  return safe;
}

/** Hosts count the padding of the last row too. */
export function bytesNeeded(size: Size, pixels: ShmPixels): number {
  return pixels.offset + pixels.stride * size.height;
}

function holdsForGood(fd: number, bytes: number): boolean {
  if (!system().freezeSeals(fd)) return false;
  const { size } = fstatSync(fd);
  return size >= bytes && size <= MAX_FILE_BYTES;
}

/** A plane is opaque, whatever its alpha bytes hold, and what lies below it is stale. */
export function withoutAlpha(format: PixelFormat): PixelFormat {
  return format === "argb8888" || format === "xrgb8888" ? "xrgb8888" : "xbgr8888";
}
