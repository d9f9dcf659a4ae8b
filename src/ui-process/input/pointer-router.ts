// The one path of the mouse and of fingers, the host's and injected ones alike: to the seat, then to the
// UI process's listeners.
import { announce } from "../../announce.js";
import type { Point } from "../../geometry.js";
import { domButton, domButtons } from "../../keyboard/buttons.js";
import { activeMask, modifierKeys } from "../../keyboard/modifiers.js";
import { samePoint } from "../compositor/seat/area.js";
import type { Seat } from "../compositor/seat/seat.js";
import type { Finger } from "../compositor/seat/touch.js";
import type { ViewInputEvents, ViewPointerEvent } from "../stage/input-events.js";
import type { StageView } from "../stage/stage-view.js";
import type { Focus } from "./focus.js";
import { type WindowArea, windowAreaOf } from "./window-area.js";

type ViewPointerEventName = Exclude<keyof ViewInputEvents, "keydown">;

type PointerPress = Pick<ViewPointerEvent, "button" | "buttons" | "pointerType">;

/** A finger, with the view that it came down in. */
export interface ViewFinger {
  readonly finger: Finger;
  readonly view: StageView | undefined;
}

export class PointerRouter {
  #view: StageView | undefined;
  #point: Point = { x: 0, y: 0 };

  constructor(
    private readonly seat: Seat,
    private readonly focus: Focus,
  ) {}

  /** The view that the mouse is in, or was pressed in. */
  get view(): StageView | undefined {
    return this.#view;
  }

  /** The view that lies under the mouse, pressed or not. */
  get viewBelow(): StageView | undefined {
    const { place } = this.seat.pointer;
    return place && windowAreaOf(place)?.viewAt(place);
  }

  get isPressed(): boolean {
    return [...this.seat.pointer.buttons].length > 0;
  }

  moveTo(area: WindowArea, { x, y }: Point): void {
    this.seat.pointer.moveTo({ area, x, y });
    this.#moved();
  }

  moveBy(movement: Point): void {
    this.seat.pointer.moveBy(movement);
    this.#moved();
  }

  leave(area: WindowArea): void {
    if (this.seat.pointer.place?.area !== area) return;
    this.seat.pointer.leave();
    this.refresh();
  }

  button(code: number, pressed: boolean): void {
    const { pointer } = this.seat;
    const area = windowAreaOf(pointer.place);
    const view = this.#view;
    if (area && pressed && !this.isPressed) this.#beforePress(area, pointer.place ?? this.#point);
    if (!pointer.button(code, pressed)) return;
    this.#emitMouse(view, pressed ? "pointerdown" : "pointerup", domButton(code));
    this.refresh();
  }

  /** Looks again at which view the mouse is in. */
  refresh(): void {
    const before = this.#view;
    if (!this.isPressed) this.#view = this.viewBelow;
    if (this.#view !== before) this.#emitMouse(before, "pointerleave");
  }

  touchDown(area: WindowArea, { x, y }: Point): ViewFinger {
    const view = area.viewAt({ x, y });
    this.#beforePress(area, { x, y });
    const touch = { view, finger: this.seat.touch.down({ area, x, y }) };
    this.#emitTouch(touch, "pointerdown", 0, 1);
    return touch;
  }

  touchMove(touch: ViewFinger, point: Point): void {
    this.seat.touch.move(touch.finger, point);
    this.#emitTouch(touch, "pointermove", -1, 1);
  }

  touchUp(touch: ViewFinger): void {
    this.seat.touch.up(touch.finger);
    this.#emitTouch(touch, "pointerup", 0, 0);
    this.#emitTouch(touch, "pointerleave", -1, 0);
  }

  touchCancel(touch: ViewFinger): void {
    this.seat.touch.cancel(touch.finger);
    this.#emitTouch(touch, "pointerleave", -1, 0);
  }

  /** A program expects to have the keyboard by the time that it sees the press. */
  #beforePress(area: WindowArea, point: Point): void {
    const [view, surface] = [area.viewAt(point), area.surfaceAt(point)];
    // A press that only closes a menu does nothing else.
    if (this.seat.popupGrab.active && !this.seat.popupGrab.admit(surface)) return;
    if (surface) view?.content?.pressed?.(surface);
    this.focus.pressed(area.window, view);
  }

  #moved(): void {
    const { place } = this.seat.pointer;
    const [viewBefore, pointBefore] = [this.#view, this.#point];
    this.#point = place ?? pointBefore;
    this.refresh();
    if (this.#view === viewBefore && samePoint(this.#point, pointBefore)) return;
    this.#emitMouse(this.#view, "pointermove");
  }

  #emitMouse(view: StageView | undefined, type: ViewPointerEventName, button = -1): void {
    this.#emit(view, type, this.#point, {
      button,
      buttons: domButtons(this.seat.pointer.buttons),
      pointerType: "mouse",
    });
  }

  #emitTouch({ view, finger }: ViewFinger, type: ViewPointerEventName, button: number, buttons: 0 | 1): void {
    this.#emit(view, type, finger.place, { button, buttons, pointerType: "touch" });
  }

  #emit(view: StageView | undefined, type: ViewPointerEventName, point: Point, press: PointerPress): void {
    if (!view?.events.listenerCount(type)) return;
    const keys = modifierKeys(activeMask(this.seat.keyboard.modifiers));
    announce(() => view.events.emit(type, { ...view.fromWindow(point), ...keys, ...press }));
  }
}
