// The input events that the UI process itself can listen to.
import type { ModifierKeys } from "../../keyboard/modifiers.js";

/** The mouse or a finger in a view. Whatever the view shows gets the same input. */
export interface ViewPointerEvent extends ModifierKeys {
  /** Logical pixels from the view's left edge. During a press the point may lie outside the view. */
  readonly x: number;
  /** Logical pixels from the view's top edge. */
  readonly y: number;
  /** The button that changed, as in the DOM: 0 is left or a finger, 1 middle, 2 right and -1 none. */
  readonly button: number;
  /** The buttons that are held, as in the DOM: 1 is left or a finger, 2 right and 4 middle. */
  readonly buttons: number;
  /** What is pointing. */
  readonly pointerType: "mouse" | "touch";
}

/** A key on its way to the page or program that has the focus. It does not repeat. */
export interface KeyDownEvent extends ModifierKeys {
  /** What the key means in the layout, such as "a", "A" or "Enter". */
  readonly key: string;
  /** Which key it is, such as "KeyA", whatever the layout. */
  readonly code: string;
  /** Whether a listener has called `preventDefault`. */
  readonly defaultPrevented: boolean;
  /** Keeps the key, and its release, from the page or program. */
  preventDefault(): void;
}

/** The events of a view that come from input. */
export interface ViewInputEvents {
  /** A button or finger went down in the view, which gets its events until it is lifted. */
  pointerdown: [event: ViewPointerEvent];
  /** A button or finger that went down in the view was lifted. */
  pointerup: [event: ViewPointerEvent];
  /** The mouse or a finger moved. */
  pointermove: [event: ViewPointerEvent];
  /** The mouse went elsewhere, or a finger was lifted or cancelled. */
  pointerleave: [event: ViewPointerEvent];
  /** A key went down while the view had the focus. Its window gets the event next. */
  keydown: [event: KeyDownEvent];
}

export type WindowInputEvents = Pick<ViewInputEvents, "keydown">;

/** Where the input events of a view or a window go, which is to its public object. */
export interface InputEmitter<Events extends Record<keyof Events, unknown[]>> {
  listenerCount(name: keyof Events): number;
  emit<Name extends keyof Events>(name: Name, ...event: Events[Name]): boolean;
}
