// The seam between a view and what it shows: a page, a program's windows, a mirror or a drawing.
import type { Point, Size } from "../../geometry.js";
import type { Listeners } from "../../listeners.js";
import type { OutputMode } from "../compositor/output.js";
import type { Surface } from "../compositor/surface.js";
import type { Drawable } from "../graph/nodes.js";
import type { StageView } from "./stage-view.js";

/** What a view shows. A drawing is the UI process's own, as a label or the notice of a crashed page is. */
export type ContentKind = "page" | "program" | "mirror" | "drawing";

/** What content must know of its view. */
export interface ViewState extends OutputMode {
  /** The device pixels that the view covers. At a fractional scale this depends on its position too. */
  readonly pixelSize: Size;
  readonly visible: boolean;
}

/** A drawable at a place in the view, in logical pixels. A Surface brings its subsurfaces with it. */
export interface Placement extends Point {
  readonly drawable: Drawable;
  /** Stretches it to this size. */
  readonly size?: Size | undefined;
}

export interface ViewContent {
  readonly kind: ContentKind;
  /** To be emitted when `placements` change. Forward each surface's `onTreeChange`. */
  readonly onChange: Listeners;
  /** The surface that takes keys while the view has the focus. Emit `onChange` when it changes. */
  readonly keyboardTarget?: Surface | undefined;
  /** The view whose pictures it shows, if they are not its own. */
  readonly mirrored?: StageView;
  /** It only stands in for content that has crashed. */
  readonly isNotice?: boolean;
  /** Its frames come from `StageView.sendFrame`, and not from its window. */
  readonly pacedApart?: boolean;
  /** Bottom first. Those with no buffer are not drawn, but do get frame callbacks. */
  placements(): readonly Placement[];
  /** Called when it enters the view, and whenever the state changes. */
  configure(state: ViewState): void;
  /** A button or finger went down on one of its surfaces. */
  pressed?(surface: Surface): void;
  /** The view gained or lost the keyboard focus. */
  setFocused?(focused: boolean): void;
  /** The manual clock is about to give its surfaces their frame callbacks. */
  beforeStep?(): void;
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
