// What a window shows at one moment, flattened for a renderer. Positions are device pixels of the window.
import type { Rect, Size } from "../../geometry.js";
import type { PixelBuffer, PremultipliedColor } from "./pixel-buffer.js";

/**
 * A wl_output.transform, as wl_surface.set_buffer_transform gives it: 0 to 3 are quarter turns, and 4 to 7
 * the same after a flip. The client has already applied it to the buffer, so a renderer undoes it.
 */
export type Transform = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;

/** Something that shows one buffer after another and remembers what changed between them. */
export interface LayerOwner {
  /** What changed since `serial`, in buffer pixels. Undefined means anything may have. */
  damageSince(serial: number): readonly Rect[] | undefined;
}

/** One buffer at one place. The buffer is valid while the frame is being drawn; lock it to keep it. */
export interface Layer {
  readonly owner: LayerOwner;
  /** Grows whenever the owner's pixels change. */
  readonly serial: number;
  readonly buffer: PixelBuffer;
  /** The part of the buffer to show, in the buffer's own untransformed pixels. It may be fractional. */
  readonly source: Rect;
  readonly transform: Transform;
  /** Where the source is stretched to, in whole pixels. It may reach outside the clip and the window. */
  readonly target: Rect;
  /** Parts of the target that the client promises are opaque. A buffer with no alpha is opaque anyway. */
  readonly opaque: readonly Rect[];
}

/** The layers of one view, bottom first. They are blended together before the opacity applies. */
export interface Group {
  /** The same in every frame. With a layer's owner it identifies the layer: a mirror repeats owners. */
  readonly key: object;
  readonly clip: Rect;
  readonly opacity: number;
  readonly layers: readonly Layer[];
}

/** A frame and its parts never change, so a renderer may keep one to compare with the next. */
export interface Frame extends Size {
  readonly background: PremultipliedColor;
  /** Bottom first. */
  readonly groups: readonly Group[];
}
