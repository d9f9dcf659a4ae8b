import type { Cursor } from "../cursor.js";
import type { InputSink } from "../input-sink.js";

/** One of our surfaces that takes input: a window, or a part of its decorations. */
export interface InputTarget {
  readonly input: Partial<InputSink> | undefined;
  /** The device pixels in a logical pixel of `input`, and in one of the host's. */
  readonly layout: { readonly scale: number; readonly hostScale: number };
  readonly cursor: Cursor;
  readonly wantsPointerLock?: boolean;
}

/** Converts a length from the host's logical pixels to the target's. */
export function toTarget({ layout }: InputTarget, length: number): number {
  return (length * layout.hostScale) / layout.scale;
}
