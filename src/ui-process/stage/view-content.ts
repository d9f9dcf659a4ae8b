// The seam between a view and what it shows: a page, a program's windows, a mirror or a drawing.
import type { Point, Size } from "../../geometry.js";
import type { Listeners } from "../../listeners.js";
import type { MullionViewV1 } from "../../wayland/generated/server.js";
import type { Change, Picture } from "../buffers/picture.js";
import type { FrameTiming } from "../compositor/commit.js";
import type { OutputMode } from "../compositor/output.js";
import type { Surface } from "../compositor/surface.js";

/** What content must know of its view. */
export interface ViewState extends OutputMode {
  /** The device pixels that the view covers. At a fractional scale this depends on its position too. */
  readonly pixelSize: Size;
  readonly visible: boolean;
}

/** A picture at a place in the view, in logical pixels. A Surface brings its subsurfaces with it. */
export interface Placement extends Point {
  readonly picture: Picture;
  /** Stretches the picture to this size. */
  readonly size?: Size | undefined;
}

/** Where frame times are sent, and the time of the UI process's clock that they count from. */
export interface FrameTimes {
  readonly view: MullionViewV1;
  readonly origin: number;
}

export interface ViewContent {
  /** To be emitted when `placements` or their pixels change. Forward each surface's `onTreeChange`. */
  readonly onChange: Listeners<[change?: Change]>;
  /** Shows another view's surfaces, which get neither frame callbacks nor input through this one. */
  readonly passive?: boolean;
  /** Its client can draw while the host still has the last two frames. */
  readonly hasSpareBuffers?: boolean;
  /** The surface that takes keys while the view has the focus. Emit `onChange` when it changes. */
  readonly keyboardTarget?: Surface | undefined;
  /** Bottom first. Those with no buffer are not drawn, but do get frame callbacks. */
  placements(): readonly Placement[];
  /** Called when it enters the view, and whenever the state changes. */
  configure(state: ViewState): void;
  /** A button or finger went down on one of its surfaces. */
  pressed?(surface: Surface): void;
  /** The view gained or lost the keyboard focus. */
  setFocused?(focused: boolean): void;
  /** Its surfaces are about to get their frame callbacks. */
  beginFrame?(frame: FrameTiming): void;
  /** What a relay needs to do the work of `beginFrame` for a surface. */
  frameClockOf?(surface: Surface): FrameTimes | undefined;
  /**
   * Resolves when its process has handled all that it was sent, and whatever it drew in answer has arrived;
   * or at once if it has no process any more. `givenUp` aborts when nobody waits any longer.
   */
  settle?(givenUp: AbortSignal): Promise<void>;
  /** Resolves when whatever its process has sent by another way than Wayland has arrived. */
  awaitMessages?(): Promise<void>;
  /** The view was resized, and what it shows may still have been drawn for the size before. */
  readonly stretched?: boolean;
  /** Resolves when it has had its turn to draw at the new size, or has lost its process. */
  catchUp?(givenUp: AbortSignal): Promise<void>;
  /** What injected input waits for, where `settle` may resolve before the input has been read. */
  awaitReading?(givenUp: AbortSignal): Promise<void>;
  /** Names it and says why no frame may be coming, such as `page cube.ts (pid 7) has never committed`. */
  explain(): string;
  /** It has left the view for good. Resolves when its processes are gone, and never rejects. */
  close(): Promise<void>;
}
