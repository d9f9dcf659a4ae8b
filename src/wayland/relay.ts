// What native/wayland/relay.h is told, and what it reports. Objects are named by their handles.
import type { Rect, Size } from "../geometry.js";
import type { Shared } from "../system/addons.js";
import type { Mapping } from "../system/system.js";

export interface RelayPlan {
  /** It counts as busy until `hostReady`. */
  readonly output: Shared<"relay output">;
  readonly planes: readonly RelayPlane[];
  readonly buffers: readonly RelayBuffer[];
  /** The monotonic time of the window's last frame. */
  readonly lastFrame: number;
  /** Milliseconds between frames, or zero if the host sets the pace. */
  readonly interval: number;
  /** It halts after this many milliseconds with no frame, or with a frame callback unanswered. */
  readonly patience: number;
}

/** Its size is that of its buffers. */
export interface RelayPlane extends Size {
  readonly surface: number;
  /** The index of its current buffer. */
  readonly buffer: number;
  /** Buffer pixels for each of the surface's. */
  readonly across: number;
  readonly down: number;
  /** A mullion_view_v1 that is sent `frame_time`, counted from `timeOrigin`, or zero. */
  readonly view: number;
  readonly timeOrigin: number;
}

export interface RelayBuffer {
  readonly resource: number;
  /** A buffer may replace only one with the same number here. */
  readonly shape: number;
  readonly locks: number;
  /** Descriptors that are readable once the client's drawing has finished. */
  readonly fences: readonly { readonly fd: number }[];
}

export interface RelayOutcome {
  readonly planes: readonly RelayedPlane[];
  /** The indices of the output's buffers that the host has yet to give back. */
  readonly lent: readonly number[];
  readonly lastFrame: number;
}

interface RelayedPlane {
  readonly frames: number;
  /** The indices of the last frame's buffer, and of the one that it replaced. */
  readonly buffer: number;
  readonly replaced: number;
  readonly damage: readonly Rect[];
  /** Frame callbacks that wait for the replaced buffer's release. JavaScript has not seen them yet. */
  readonly owed: readonly number[];
}

/** Where native/wayland/relay-output.h shows frames. */
export interface RelayTargets {
  readonly window: Handled;
  /** The surface whose frame callbacks set the pace. */
  readonly paced: Handled;
  /** The surface of each plane. */
  readonly planes: readonly Handled[];
  /** The release of one that is `lent` from the start goes to the output. */
  readonly buffers: readonly (Handled & { readonly lent?: boolean })[];
  /** With this, the relay's planes are copied into the buffers above, which show on the one plane above. */
  readonly copies?: {
    readonly window: Rect;
    /** Of the relay's planes. */
    readonly places: readonly Rect[];
    /** Of the relay's buffers. */
    readonly sources: readonly MappedRows[];
    /** Of the buffers above. The first holds the last frame. */
    readonly canvases: readonly MappedRows[];
  };
}

interface MappedRows {
  readonly memory: Mapping;
  readonly offset: number;
  readonly stride: number;
}

interface Handled {
  readonly handle: number;
}
