import { enclose, type Rect } from "./geometry.js";
import { BYTES_PER_PIXEL } from "./pixel-format.js";
import type { RgbaPixels } from "./png.js";

/**
 * The smallest rectangle around the pixels of `areas` that differ between two pictures of one size, or
 * undefined if none does. It compares whole runs of bytes, so it is fit for every frame.
 */
export function changedArea(a: RgbaPixels, b: RgbaPixels, areas?: readonly Rect[]): Rect | undefined {
  const [first, second] = [bytesOf(a), bytesOf(b)];
  if (first.equals(second)) return undefined;
  /** Whether the pixels from `left` up to `right` are the same in a row. */
  const same = (y: number, left: number, right: number): boolean => {
    const start = (y * a.width + left) * BYTES_PER_PIXEL;
    const end = (y * a.width + right) * BYTES_PER_PIXEL;
    return first.compare(second, start, end, start, end) === 0;
  };
  let changed: Rect | undefined;
  for (const area of areas ?? [{ x: 0, y: 0, width: a.width, height: a.height }]) {
    const [start, end] = [area.x, area.x + area.width];
    let [left, right] = [end, start];
    for (let y = area.y; y < area.y + area.height; y++) {
      if (same(y, start, end)) continue;
      if (!same(y, start, left))
        left = start + longestRun(left - start, (run) => same(y, start, start + run));
      if (!same(y, right, end)) right = end - longestRun(end - right, (run) => same(y, end - run, end));
      const row = { x: left, y, width: right - left, height: 1 };
      changed = changed ? enclose(changed, row) : row;
    }
  }
  return changed;
}

function bytesOf({ data }: RgbaPixels): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

/** The greatest length below `limit` that `holds`. Every shorter one must hold too. */
function longestRun(limit: number, holds: (length: number) => boolean): number {
  let [good, bad] = [0, limit];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
