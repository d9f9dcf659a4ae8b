import { changedArea } from "../changed-area.js";
import type { Image, Point, Rgba } from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";

/** Where two images of one size differ by more than a tolerance. */
export interface Difference {
  readonly count: number;
  /** In reading order. */
  readonly first: Point | undefined;
  /** The greatest difference in any channel, tolerated or not. */
  readonly greatest: number;
  /** A byte for each pixel, which is 1 if it is near enough. */
  readonly tolerated: Uint8Array;
}

export function differenceOf(actual: Image, expected: Image, tolerance: number): Difference {
  const tolerated = new Uint8Array(actual.width * actual.height).fill(1);
  const area = changedArea(actual, expected) ?? { x: 0, y: 0, width: 0, height: 0 };
  let [count, greatest] = [0, 0];
  let first: Point | undefined;
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      const index = y * actual.width + x;
      const distance = distanceAt(actual.data, expected.data, index * BYTES_PER_PIXEL);
      greatest = Math.max(greatest, distance);
      if (distance <= tolerance) continue;
      tolerated[index] = 0;
      first ??= { x, y };
      count++;
    }
  }
  return { count, first, greatest, tolerated };
}

/** As a test would write it: "#rrggbb", or "#rrggbbaa" unless it is opaque. */
export function formatColor(color: Readonly<Rgba>): string {
  return `#${Buffer.from(color[3] === 255 ? color.slice(0, 3) : color).toString("hex")}`;
}

function distanceAt(a: Uint8Array, b: Uint8Array, start: number): number {
  let distance = 0;
  for (let index = start; index < start + BYTES_PER_PIXEL; index++) {
    distance = Math.max(distance, Math.abs((a[index] ?? 0) - (b[index] ?? 0)));
  }
  return distance;
}
