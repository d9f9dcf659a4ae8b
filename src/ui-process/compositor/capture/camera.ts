// What the two protocols of screen capture know of a view's pixels.
import type { Point, Rect, Size } from "../../../geometry.js";
import type { Listeners } from "../../../listeners.js";
import type { PixelRows } from "../../../system/pixels-addon.js";

/** A part of a view, in its logical pixels, and the device pixels to each. */
export interface Framing extends Rect {
  readonly scale: number;
}

/** Follows one picture from capture to capture. Its sizes and positions are device pixels. */
export interface Camera {
  /** Its picture may have changed, and a cursor's size too. */
  readonly onChange: Listeners;
  readonly size: Size;
  readonly hasAlpha: boolean;
  /** What has changed since the last call. At first that is everything. */
  takeDamage(): Rect[];
  /** Draws all of the picture as of `takeDamage`, as "argb8888". */
  paint(target: PixelRows): void;
  close(): void;
}

/** The pointer that a view's programs see, in the view's logical pixels. */
export interface ScreenPointer {
  readonly position: Point;
  /** Of the cursor's image. */
  readonly bounds: Rect;
}

/** A program's own windows, and nothing that lies above or below its view. */
export interface Screen {
  /** Undefined while it is elsewhere, or hidden. */
  readonly pointer: ScreenPointer | undefined;
  readonly onPointer: Listeners;
  readonly refreshInterval: number;
  /** Milliseconds on the UI process's clock. */
  now(): number;
  /** What no window covers is black. */
  film(framing: () => Framing, withCursor: boolean): Camera;
  filmCursor(scale: () => number): Camera;
}

export function pixelSizeOf({ width, height, scale }: Framing): Size {
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}
