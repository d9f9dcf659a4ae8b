// One mouse or one finger on one page, in the events of the Pointer Events specification.
import type { Point } from "../../geometry.js";
import { PageMouseEvent, PagePointerEvent, type PointerState } from "./events.js";
import { deliver, type Recipient } from "./recipient.js";

const DOUBLE_CLICK_MS = 500;
/** How far apart the clicks of a double click may be, and how far a tap may slide, in CSS pixels. */
const SLOP = { mouse: 4, touch: 15 } as const;
const RIGHT_BUTTON = 2;

type Identity = Pick<PointerState, "pointerId" | "pointerType" | "isPrimary">;

interface Press extends Point {
  readonly button: number;
  readonly time: number;
  readonly count: number;
}

/** Kept for each page, since each tap of a double tap is a pointer of its own. */
const lastPresses = new WeakMap<Recipient, Press>();

export class DomPointer {
  readonly #identity: Identity;
  readonly #modifiers: () => number;
  #position: Point;
  #buttons = 0;
  #captured = false;
  /** A prevented pointerdown silences the mouse events of its press. */
  #silenced = false;
  /** The presses that may still become clicks, by button. */
  readonly #presses = new Map<number, Press>();

  constructor(
    readonly recipient: Recipient,
    identity: Identity,
    position: Point,
    modifiers: () => number,
  ) {
    this.#identity = identity;
    this.#position = position;
    this.#modifiers = modifiers;
  }

  get state(): PointerState {
    return { ...this.#identity, ...this.#position, buttons: this.#buttons, modifiers: this.#modifiers() };
  }

  enter(): void {
    this.#fireBoth("over");
    this.#fireBoth("enter");
  }

  leave(): void {
    if (this.#buttons) {
      this.#buttons = 0;
      this.#firePointer("pointercancel");
      this.#lift();
    }
    this.#fireBoth("out");
    this.#fireBoth("leave");
  }

  move(position: Point): void {
    const movement = { movementX: position.x - this.#position.x, movementY: position.y - this.#position.y };
    this.#position = position;
    const press = this.#presses.get(0);
    if (press && !this.#isMouse && !this.#isNear(press)) this.#presses.clear();
    this.#announceCapture();
    this.#fireBoth("move", movement);
  }

  /** Under a lock the position stays, and only the movement is told. */
  moveBy(movementX: number, movementY: number): void {
    this.#fireBoth("move", { movementX, movementY });
  }

  press(button: number, buttons: number, time: number): void {
    const last = lastPresses.get(this.recipient);
    const follows =
      last?.button === button && (time - last.time) >>> 0 <= DOUBLE_CLICK_MS && this.#isNear(last);
    const press = { ...this.#position, button, time, count: follows ? last.count + 1 : 1 };
    lastPresses.set(this.recipient, press);
    this.#presses.set(button, press);

    const isFirst = this.#buttons === 0;
    this.#buttons = buttons;
    if (isFirst) {
      this.recipient.activePointers.set(this.#identity.pointerId, !this.#isMouse);
      this.#silenced = !this.#firePointer("pointerdown", { button });
    } else {
      this.#firePointer("pointermove", { button });
    }
    if (this.#isMouse) this.#fireMouse("mousedown", { button, detail: press.count });
    if (button === RIGHT_BUTTON) this.#firePointer("contextmenu", { button });
  }

  release(button: number, buttons: number): void {
    if (this.#buttons === 0) return;
    const press = this.#presses.get(button);
    this.#presses.delete(button);
    const click = { button, detail: press?.count ?? 0 };
    this.#announceCapture();
    this.#buttons = buttons;
    this.#firePointer(buttons ? "pointermove" : "pointerup", { button });
    const clicks = press && this.#identity.isPrimary && (this.#captured || this.#isInside());
    // A tap gives its mouse events only once it is known to be one.
    if (clicks && !this.#isMouse) this.#fireMouse("mousedown", { ...click, buttons: 1 });
    if (clicks || this.#isMouse) this.#fireMouse("mouseup", click);
    if (!buttons) this.#lift();
    if (!clicks) return;
    this.#firePointer(button === 0 ? "click" : "auxclick", click);
    if (button === 0 && press.count === 2) this.#fireMouse("dblclick", click);
  }

  get #isMouse(): boolean {
    return this.#identity.pointerType === "mouse";
  }

  #isNear({ x, y }: Point): boolean {
    return Math.hypot(x - this.#position.x, y - this.#position.y) <= SLOP[this.#identity.pointerType];
  }

  #isInside(): boolean {
    const { x, y } = this.#position;
    const { clientWidth, clientHeight } = this.recipient.target();
    return x >= 0 && y >= 0 && x < clientWidth && y < clientHeight;
  }

  #lift(): void {
    this.#silenced = false;
    this.recipient.activePointers.delete(this.#identity.pointerId);
    this.#announceCapture();
  }

  /** A change of capture takes effect just before the pointer's next event. */
  #announceCapture(): void {
    const captured = this.recipient.activePointers.get(this.#identity.pointerId) ?? false;
    if (captured === this.#captured) return;
    this.#captured = captured;
    this.#firePointer(captured ? "gotpointercapture" : "lostpointercapture");
  }

  #fireBoth(suffix: string, details?: Partial<PointerState>): void {
    this.#firePointer(`pointer${suffix}`, details);
    if (this.#isMouse) this.#fireMouse(`mouse${suffix}`, details);
  }

  #firePointer(type: string, details?: Partial<PointerState>): boolean {
    return deliver(this.recipient, new PagePointerEvent(type, { ...this.state, ...details }));
  }

  #fireMouse(type: string, details?: Partial<PointerState>): void {
    if (this.#silenced && type !== "dblclick") return;
    deliver(this.recipient, new PageMouseEvent(type, { ...this.state, ...details }));
  }
}
