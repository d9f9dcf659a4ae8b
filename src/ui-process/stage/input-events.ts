// The input events that the UI process itself can listen to.
import type { ModifierKeys } from "../../keyboard/modifiers.js";

/** The mouse or a finger in a view. Whatever the view shows gets the same input. */
export interface ViewPointerEvent extends ModifierKeys {
  /** Logical pixels from the view's top left corner. During a press they may lie outside it. */
  readonly x: number;
  readonly y: number;
  /** The button that changed, as in the DOM: 0 is left or a finger, 1 middle, 2 right and -1 none. */
  readonly button: number;
  /** The buttons that are held, as in the DOM: 1 is left or a finger, 2 right and 4 middle. */
  readonly buttons: number;
  readonly pointerType: "mouse" | "touch";
}

/** A key on its way to the page or program that has the focus. It does not repeat. */
export interface KeyDownEvent extends ModifierKeys {
  /** What the key means in the layout, such as "a", "A" or "Enter". */
  readonly key: string;
  /** Which key it is, such as "KeyA", whatever the layout. */
  readonly code: string;
  readonly defaultPrevented: boolean;
  /** Keeps the key, and its release, from the page or program. */
  preventDefault(): void;
}

export interface ViewInputEvents {
  /** A button or finger went down in the view, which gets its events until it is lifted. */
  pointerdown: [event: ViewPointerEvent];
  pointerup: [event: ViewPointerEvent];
  pointermove: [event: ViewPointerEvent];
  /** The mouse went elsewhere, or a finger was lifted or cancelled. */
  pointerleave: [event: ViewPointerEvent];
  /** A key went down while the view had the focus. Its window gets the event next. */
  keydown: [event: KeyDownEvent];
}
