import type { CursorName } from "../../cursor-names.js";
import type { Point } from "../../geometry.js";
import type { CursorImage } from "./host.js";
import { HostImage } from "./host-image.js";
import { MAX_CURSOR_SIDE } from "./limits.js";

/** Device pixels, both. */
export interface CursorPicture {
  readonly image: HostImage;
  readonly hotspot: Point;
}

export type Cursor = CursorPicture | CursorName | "hidden";

/** Keeps a cursor beyond the call that gave it. Its sides are padded to a multiple of `step`. */
export function copyCursor(cursor: CursorImage | CursorName | "hidden", step = 1): Cursor {
  if (typeof cursor === "string") return cursor;
  const { width, height, hotspot } = cursor;
  if (width < 1 || height < 1) return "hidden";
  if (width > MAX_CURSOR_SIDE || height > MAX_CURSOR_SIDE) return "default";
  const pad = (length: number): number => Math.ceil(length / step) * step;
  const image = new HostImage({ width: pad(width), height: pad(height) }, "argb8888");
  cursor.paint(image);
  // An X server refuses a hotspot outside the picture.
  const within = (value: number, length: number): number =>
    Math.min(Math.max(Math.round(value), 0), length - 1);
  return { image, hotspot: { x: within(hotspot.x, width), y: within(hotspot.y, height) } };
}

export function closeCursor(cursor: Cursor): void {
  if (typeof cursor !== "string") cursor.image.close();
}
