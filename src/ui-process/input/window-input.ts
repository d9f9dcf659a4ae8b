import type { Point } from "../../geometry.js";
import type { Modifiers } from "../../keyboard/modifiers.js";
import type { Scroll } from "../../keyboard/scroll.js";
import type { InputSink } from "../hosts/input-sink.js";
import type { StageWindow } from "../stage/stage-window.js";
import type { Input } from "./input.js";
import type { ViewFinger } from "./pointer-router.js";
import { WindowArea } from "./window-area.js";

/** Takes what the host reports for one window. */
export class WindowInput implements InputSink {
  readonly #fingers = new Map<number, ViewFinger>();
  #area: WindowArea | undefined;
  /** Where the host's pointer is, when it has said. */
  #point: Point | undefined;

  constructor(private readonly owner: Input) {}

  get area(): WindowArea {
    if (!this.#area) throw new Error("The host reported input before its window was open.");
    return this.#area;
  }

  /** The host is given the sink before there is a window, but calls it only afterwards. */
  attach(window: StageWindow): void {
    this.#area = new WindowArea(window);
    this.owner.sinks.set(window, this);
    window.onClose.add(() => {
      this.pointerLeave();
      this.touchCancel();
      this.keyboardLeave();
    });
  }

  /** With the focus and the pointer's target up to date. */
  get #input(): Input {
    this.owner.refresh();
    return this.owner;
  }

  pointerMotion(x: number, y: number): void {
    this.#point = { x, y };
    this.#input.pointer.moveTo(this.area, this.#point);
  }

  pointerRelativeMotion(x: number, y: number): void {
    this.#point = undefined;
    this.#input.pointer.moveBy({ x, y });
  }

  pointerLeave(): void {
    this.#point = undefined;
    this.#input.pointer.leave(this.area);
  }

  pointerButton(button: number, pressed: boolean): void {
    if (pressed) this.#comeBack();
    this.#input.pointer.button(button, pressed);
  }

  pointerScroll(scroll: Scroll): void {
    this.#comeBack();
    this.#input.seat.pointer.scroll(scroll);
  }

  keyboardEnter(): void {
    this.#input.focus.activate(this.area.window);
  }

  keyboardLeave(): void {
    const { focus, keys } = this.#input;
    // The leave goes first. A release would finish the stroke: Alt alone opens some programs' menus.
    if (focus.window === this.area.window) focus.activate(undefined);
    keys.releaseHostKeys();
    focus.refresh();
  }

  key(code: number, pressed: boolean): void {
    const { focus, keys } = this.#input;
    // An injection may have made another window the active one, unknown to the host.
    if (pressed && focus.window !== this.area.window) focus.activate(this.area.window);
    keys.hostKey(code, pressed);
  }

  modifiers(modifiers: Modifiers): void {
    this.#input.keys.hostModifiers(modifiers);
  }

  touchDown(id: number, x: number, y: number): void {
    this.touchUp(id);
    this.#fingers.set(id, this.#input.pointer.touchDown(this.area, { x, y }));
  }

  touchMotion(id: number, x: number, y: number): void {
    const finger = this.#fingers.get(id);
    if (finger) this.#input.pointer.touchMove(finger, { x, y });
  }

  touchUp(id: number): void {
    const finger = this.#fingers.get(id);
    this.#fingers.delete(id);
    if (finger) this.#input.pointer.touchUp(finger);
  }

  touchCancel(): void {
    const fingers = [...this.#fingers.values()];
    this.#fingers.clear();
    for (const finger of fingers) this.#input.pointer.touchCancel(finger);
  }

  /** An injection may have moved the pointer from where the user sees it. */
  #comeBack(): void {
    const { pointer } = this.#input;
    if (this.#point && !pointer.isPressed) pointer.moveTo(this.area, this.#point);
  }
}
