// Turns one window's X11 input events into calls on its sink.

import type { Scroll } from "../../../keyboard/scroll.js";
import type { HostWindow } from "../host.js";
import type { InputSink } from "../input-sink.js";
import { wheelScroll } from "../input-sink.js";
import type { InputEvent } from "./addon.js";
import type { X11PointerLock } from "./pointer-lock.js";
import { CURRENT_TIME } from "./protocol.js";
import type { X11Display } from "./x11-host.js";

/** X11's key codes are Linux's plus this. */
const KEY_CODE_OFFSET = 8;
const POINTER_ROOT = 1;
const Detail = { inferior: 2, pointer: 5 } as const;
const Mode = { normal: 0, grab: 1 } as const;

/** Left, middle, right, back and forward. */
const BUTTONS: Readonly<Record<number, number>> = { 1: 0x110, 2: 0x112, 3: 0x111, 8: 0x113, 9: 0x114 };

const WHEEL: Readonly<Record<number, Scroll>> = {
  4: wheelScroll(0, -120),
  5: wheelScroll(0, 120),
  6: wheelScroll(-120, 0),
  7: wheelScroll(120, 0),
};

export class X11WindowInput {
  readonly #stopListening: () => void;
  readonly #keys = new Set<number>();
  readonly #buttons = new Set<number>();
  #sink: InputSink | undefined;
  /** "pointer": no window has the focus, and keys go to whichever the pointer is in. */
  #focus: "none" | "pointer" | "window" = "none";

  constructor(
    private readonly display: X11Display,
    private readonly id: number,
    private readonly window: HostWindow,
    private readonly lock: X11PointerLock,
    sink: InputSink,
  ) {
    this.#sink = sink;
    this.#stopListening = display.keyboard.onModifiers.add(() => {
      if (this.#focus !== "none") sink.modifiers(display.keyboard.modifiers);
    });
  }

  handle(event: InputEvent): void {
    // The lock must see its warps in the server's own order, even while input waits for a keymap.
    const distance =
      event.type === "motion" || event.type === "crossing" ? this.lock.moved(event.x, event.y) : undefined;
    const { locked } = this.lock;
    this.display.keyboard.inOrder(() => {
      const { scale } = this.window;
      if (event.type === "key") this.#key(event.detail - KEY_CODE_OFFSET, event.pressed);
      else if (event.type === "button") this.#button(event.detail, event.pressed);
      else if (event.type === "focus") this.#focusChanged(event.focused, event.detail);
      else if (event.type === "crossing" && !event.entered) this.#leave(event.detail, event.mode);
      else if (!locked) this.#sink?.pointerMotion(event.x / scale, event.y / scale);
      else if (distance) this.#sink?.pointerRelativeMotion(distance.x / scale, distance.y / scale);
    });
    if ((event.type === "crossing" && event.entered) || (event.type === "button" && event.pressed))
      this.takeFocus();
  }

  /** With no window manager to give us the focus, it goes to a new window and then follows the pointer. */
  takeFocus(): void {
    if (this.#focus !== "window") this.#setServerFocus(this.id);
  }

  close(): void {
    this.#sink = undefined;
    this.#stopListening();
  }

  #setServerFocus(window: number): void {
    const { x, desktop } = this.display;
    if (!desktop.hasWindowManager) x.send.setInputFocus(POINTER_ROOT, window, CURRENT_TIME);
  }

  #key(code: number, pressed: boolean): void {
    if (this.#focus === "none") this.#setFocus("pointer");
    // A second press is auto-repeat. A lone release ends a stroke that began in another window.
    if (this.#keys.has(code) === pressed) return;
    if (pressed) this.#keys.add(code);
    else this.#keys.delete(code);
    this.#sink?.key(code, pressed);
  }

  #button(number: number, pressed: boolean): void {
    const scroll = WHEEL[number];
    if (scroll && pressed) this.#sink?.pointerScroll(scroll);
    const button = BUTTONS[number];
    if (button === undefined || this.#buttons.has(button) === pressed) return;
    if (pressed) this.#buttons.add(button);
    else this.#buttons.delete(button);
    this.#sink?.pointerButton(button, pressed);
  }

  #leave(detail: number, mode: number): void {
    if (detail === Detail.inferior) return;
    // A drag goes on outside the window, and the server reports the leave again when it ends.
    if (mode === Mode.normal && this.#buttons.size > 0) return;
    for (const button of this.#buttons) this.#sink?.pointerButton(button, false);
    this.#buttons.clear();
    this.#sink?.pointerLeave();
    if (this.#focus === "pointer") this.#setFocus("none");
    else if (this.#focus === "window" && mode !== Mode.grab) this.#setServerFocus(POINTER_ROOT);
  }

  #focusChanged(focused: boolean, detail: number): void {
    if (detail === Detail.inferior) return;
    if (!focused) this.#setFocus("none");
    else this.#setFocus(detail === Detail.pointer ? "pointer" : "window");
  }

  #setFocus(focus: "none" | "pointer" | "window"): void {
    const had = this.#focus !== "none";
    this.#focus = focus;
    if (had && focus === "none") {
      this.#keys.clear();
      this.#sink?.keyboardLeave();
    } else if (!had && focus !== "none") {
      this.#sink?.keyboardEnter();
      this.#sink?.modifiers(this.display.keyboard.modifiers);
    }
  }
}
