// The DOM's input events, which Node lacks.
import type { KeyDescription } from "../../keyboard/describe-key.js";
import { maskOfKey, modifierKeys } from "../../keyboard/modifiers.js";
import { legacyKeyCode } from "./legacy-key-code.js";

/** Events that stay at the canvas and cannot be prevented. */
const LOCAL = /^(focus|blur|(pointer|mouse)(enter|leave))$/;

/** The base of every input event. */
export class PageInputEvent extends Event {
  /** Whether Shift is held. */
  readonly shiftKey: boolean;
  /** Whether Control is held. */
  readonly ctrlKey: boolean;
  /** Whether Alt is held. */
  readonly altKey: boolean;
  /** Whether Meta, the logo key, is held. */
  readonly metaKey: boolean;
  readonly #modifiers: number;

  /** @internal */
  constructor(type: string, modifiers: number) {
    const travels = !LOCAL.test(type);
    super(type, { bubbles: travels, cancelable: travels });
    this.#modifiers = modifiers;
    ({
      shiftKey: this.shiftKey,
      ctrlKey: this.ctrlKey,
      altKey: this.altKey,
      metaKey: this.metaKey,
    } = modifierKeys(modifiers));
  }

  /** Whether a modifier is on: "Shift", "Control", "Alt", "Meta", "AltGraph", "CapsLock" or "NumLock". */
  getModifierState(name: string): boolean {
    return (this.#modifiers & maskOfKey(name)) !== 0;
  }
}

export interface PointerState {
  readonly pointerId: number;
  readonly pointerType: "mouse" | "touch";
  readonly isPrimary: boolean;
  readonly x: number;
  readonly y: number;
  readonly buttons: number;
  readonly modifiers: number;
  readonly button?: number;
  readonly detail?: number;
  readonly movementX?: number;
  readonly movementY?: number;
}

/** As the DOM's MouseEvent. The canvas is the whole page, so its positions all agree. They are CSS pixels. */
export class PageMouseEvent extends PageInputEvent {
  /** The distance from the view's left edge. */
  readonly offsetX: number;
  /** The distance from the view's top edge. */
  readonly offsetY: number;
  /** The same as `offsetX`. */
  readonly clientX: number;
  /** The same as `offsetY`. */
  readonly clientY: number;
  /** The same as `offsetX`. */
  readonly pageX: number;
  /** The same as `offsetY`. */
  readonly pageY: number;
  /** The same as `offsetX`. */
  readonly screenX: number;
  /** The same as `offsetY`. */
  readonly screenY: number;
  /** The same as `offsetX`. */
  readonly x: number;
  /** The same as `offsetY`. */
  readonly y: number;
  /** How far the pointer has moved to the right since its last move, even while it is locked. */
  readonly movementX: number;
  /** How far it has moved down. */
  readonly movementY: number;
  /** The button that changed: 0 is left, 1 middle and 2 right. */
  readonly button: number;
  /** The buttons that are held: 1 is left, 2 right and 4 middle. */
  readonly buttons: number;
  /** How many clicks have come in quick succession. */
  readonly detail: number;

  /** @internal */
  constructor(type: string, state: PointerState) {
    super(type, state.modifiers);
    this.offsetX = this.clientX = this.pageX = this.screenX = this.x = state.x;
    this.offsetY = this.clientY = this.pageY = this.screenY = this.y = state.y;
    this.movementX = state.movementX ?? 0;
    this.movementY = state.movementY ?? 0;
    this.button = state.button ?? (type === "pointermove" ? -1 : 0);
    this.buttons = state.buttons;
    this.detail = state.detail ?? 0;
  }
}

/** As the DOM's PointerEvent. */
export class PagePointerEvent extends PageMouseEvent {
  /** 1 for the mouse. Each touch has a higher number of its own. */
  readonly pointerId: number;
  /** The kind of device. */
  readonly pointerType: "mouse" | "touch";
  /** True for the mouse, and for the first finger of a gesture. */
  readonly isPrimary: boolean;
  /** 0.5 while a button or a finger is down, and 0 otherwise. */
  readonly pressure: number;

  /** @internal */
  constructor(type: string, state: PointerState) {
    super(type, state);
    this.pointerId = state.pointerId;
    this.pointerType = state.pointerType;
    this.isPrimary = state.isPrimary;
    this.pressure = state.buttons ? 0.5 : 0;
  }
}

/** As the DOM's WheelEvent. Deltas are always pixels: 120 for a notch of a wheel. */
export class PageWheelEvent extends PageMouseEvent {
  /** How far to scroll to the right. */
  readonly deltaX: number;
  /** How far to scroll down. */
  readonly deltaY: number;
  /** No device scrolls in depth. */
  readonly deltaZ = 0;
  /** Zero, which stands for pixels. */
  readonly deltaMode = 0;

  /** @internal */
  constructor(state: PointerState, deltaX: number, deltaY: number) {
    super("wheel", state);
    this.deltaX = deltaX;
    this.deltaY = deltaY;
  }
}

/** As the DOM's KeyboardEvent. */
export class PageKeyboardEvent extends PageInputEvent {
  /** What the key means in the layout, such as "a", "A" or "Enter". */
  readonly key: string;
  /** Which key it is, such as "KeyA", whatever the layout. */
  readonly code: string;
  /** Whether it comes from the key being held down. */
  readonly repeat: boolean;
  /** The key's number as older code expects it, such as 65 for A. */
  readonly keyCode: number;
  /** The same as `keyCode`. */
  readonly which: number;

  /** @internal */
  constructor(type: string, { key, code }: KeyDescription, modifiers: number, repeat = false) {
    super(type, modifiers);
    this.key = key;
    this.code = code;
    this.repeat = repeat;
    this.keyCode = this.which = legacyKeyCode({ key, code });
  }
}

/** The types whose event is a `PagePointerEvent`. */
type PointerEventType =
  | `pointer${"down" | "move" | "up" | "cancel" | "over" | "out" | "enter" | "leave"}`
  | `${"got" | "lost"}pointercapture`
  | "click"
  | "auxclick"
  | "contextmenu";

/** The types whose event is a `PageMouseEvent`. */
type MouseEventType = `mouse${"down" | "move" | "up" | "over" | "out" | "enter" | "leave"}` | "dblclick";

/** The input events of a canvas, by type. */
export type PageInputEventMap = Record<PointerEventType, PagePointerEvent> &
  Record<MouseEventType, PageMouseEvent> &
  Record<"keydown" | "keyup", PageKeyboardEvent> &
  Record<"focus" | "blur", PageInputEvent> & { wheel: PageWheelEvent };

export function isInputEventType(type: string): boolean {
  return /^(pointer|mouse|key)|(click|pointercapture)$|^(contextmenu|wheel|focus|blur)$/.test(type);
}
