import type { Modifiers } from "../../keyboard/modifiers.js";
import type { Scroll } from "../../keyboard/scroll.js";

/**
 * Takes one window's raw input. Positions are logical pixels of the window and may lie outside it during
 * a drag. Buttons and keys are Linux input codes (BTN_LEFT is 0x110, KEY_A is 30).
 */
export interface InputSink {
  /** Also when the pointer enters. */
  pointerMotion(x: number, y: number): void;
  /** Movement while the pointer is locked, in place of `pointerMotion`. */
  pointerRelativeMotion(dx: number, dy: number): void;
  pointerLeave(): void;
  pointerButton(button: number, pressed: boolean): void;
  pointerScroll(scroll: Scroll): void;
  keyboardEnter(): void;
  /** Keys that are still down will get no release from the host. */
  keyboardLeave(): void;
  /** Real presses and releases only, never the host's auto-repeat. */
  key(code: number, pressed: boolean): void;
  modifiers(modifiers: Modifiers): void;
  touchDown(id: number, x: number, y: number): void;
  touchMotion(id: number, x: number, y: number): void;
  touchUp(id: number): void;
  touchCancel(): void;
}

/** Wayland compositors give a notch the distance 15, where the DOM counts it as 120. */
export function wheelScroll(x120: number, y120: number): Scroll {
  return { x: x120 / 8, y: y120 / 8, x120, y120, source: "wheel" };
}
