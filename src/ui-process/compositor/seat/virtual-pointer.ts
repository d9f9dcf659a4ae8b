// zwlr_virtual_pointer_manager_v1. A view's virtual pointers move one pointer of that view's own, which cannot
// leave it. The seat's pointer and the keyboard focus stay where they are.
import type { Point } from "../../../geometry.js";
import type { Scroll } from "../../../keyboard/scroll.js";
import { SCROLL_SOURCES } from "../../../keyboard/scroll.js";
import { perObject } from "../../../per-object.js";
import { WlPointerAxis, ZwlrVirtualPointerV1Error } from "../../../wayland/generated/enums.js";
import {
  ZwlrVirtualPointerManagerV1,
  type ZwlrVirtualPointerV1,
  type ZwlrVirtualPointerV1Requests,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { Output } from "../output.js";
import { type ProgramGlobals, type ProgramView, viewLimit } from "../program-globals.js";
import type { Place } from "./area.js";
import { Pointer } from "./pointer.js";
import type { Seat } from "./seat.js";
import { MOST_DEVICES } from "./seat-client.js";

const MOST_IN_FRAME = 256;
const MOST_HELD_BUTTONS = 32;
const NOTCH = 120;
/** The protocol's smallest step. A point on the far edge would lie outside. */
const EDGE = 1 / 256;

export function addVirtualPointer(globals: ProgramGlobals, seat: Seat): void {
  const count = viewLimit(MOST_DEVICES, "virtual pointers");
  const pointerOf = perObject((view: ProgramView) => new ViewPointer(view, seat));
  globals.add(ZwlrVirtualPointerManagerV1, (factory, view) => {
    const create = (resource: ZwlrVirtualPointerV1, output?: Output): void => {
      count(view, resource);
      resource.implement(new VirtualPointer(resource, pointerOf(view), output));
    };
    factory.implement({
      createVirtualPointer: (_seat, resource) => create(resource),
      createVirtualPointerWithOutput: (_seat, output, resource) => create(resource, Output.of(output)),
    });
  });
}

/** It outlives the tools that move it, since one command may move it and the next one click. */
class ViewPointer {
  readonly pointer: Pointer;
  /** Where the seat's pointer was when this one last acted. */
  #seen: Place | undefined;

  constructor(
    readonly view: ProgramView,
    private readonly seat: Seat,
  ) {
    const { popupGrab } = seat;
    const hasMenu = (): boolean => popupGrab.client !== undefined && view.has(popupGrab.client);
    this.pointer = new Pointer({
      get active() {
        return hasMenu();
      },
      admit: (surface) => (hasMenu() ? popupGrab.admit(surface) : surface),
      dismiss: () => hasMenu() && popupGrab.dismiss(),
    });
    seat.adopt(this.pointer);
    view.onClose.add(() => {
      this.pointer.leave();
      seat.pointers.delete(this.pointer);
    });
  }

  /** Goes on from where the user's pointer is, if that has moved in this view since. */
  catchUp(): void {
    const { place, focus } = this.seat.pointer;
    const point =
      focus && place !== this.#seen ? this.view.fromSurface(focus.surface, focus.position) : undefined;
    this.#seen = place;
    if (point) this.pointer.jumpTo(this.#inside(point));
  }

  moveTo(point: Point): void {
    this.pointer.moveTo(this.#inside(point));
  }

  moveBy({ x, y }: Point): void {
    const from = this.pointer.place ?? { x: 0, y: 0 };
    this.moveTo({ x: from.x + x, y: from.y + y });
  }

  button(code: number, pressed: boolean): void {
    const surface = this.pointer.focus?.surface;
    if (pressed && surface) this.view.activate(surface);
    this.pointer.button(code, pressed);
  }

  #inside({ x, y }: Point): Place {
    const { width, height } = this.view.size;
    const within = (value: number, length: number): number => Math.max(0, Math.min(value, length - EDGE));
    return { area: this.view, x: within(x, width), y: within(y, height) };
  }
}

class VirtualPointer implements ZwlrVirtualPointerV1Requests {
  readonly #held = new Set<number>();
  #steps: (() => void)[] = [];
  #scroll: { x: number; y: number; x120: number; y120: number } | undefined;
  #source: Scroll["source"] = "wheel";

  constructor(
    private readonly resource: ZwlrVirtualPointerV1,
    private readonly target: ViewPointer,
    private readonly output: Output | undefined,
  ) {
    resource.onDispose(() => {
      for (const code of this.#held) target.button(code, false);
    });
  }

  motion(_time: number, x: number, y: number): void {
    this.#add(() => this.target.moveBy({ x, y }));
  }

  motionAbsolute(_time: number, x: number, y: number, across: number, down: number): void {
    const area = this.output?.area ?? { x: 0, ...this.target.view.size };
    if (!across || !down) return;
    this.#add(() =>
      this.target.moveTo({ x: area.x + (x * area.width) / across, y: (y * area.height) / down }),
    );
  }

  button(_time: number, code: number, state: number): void {
    this.#add(() => {
      if (!state) this.#held.delete(code);
      else if (this.#held.add(code).size > MOST_HELD_BUTTONS)
        throw ProtocolError.exhausted(`a virtual pointer may hold at most ${MOST_HELD_BUTTONS} buttons`);
      this.target.button(code, state !== 0);
    });
  }

  axis(time: number, axis: number, distance: number): void {
    this.axisDiscrete(time, axis, distance, 0);
  }

  axisStop(time: number, axis: number): void {
    this.axisDiscrete(time, axis, 0, 0);
    this.#source = "finger";
  }

  axisDiscrete(_time: number, axis: number, distance: number, notches: number): void {
    if (axis > WlPointerAxis.horizontalScroll)
      throw new ProtocolError(this.resource, ZwlrVirtualPointerV1Error.invalidAxis, `no axis is ${axis}`);
    this.#scroll ??= { x: 0, y: 0, x120: 0, y120: 0 };
    const name = axis === WlPointerAxis.verticalScroll ? "y" : "x";
    this.#scroll[name] = distance;
    this.#scroll[`${name}120`] = (notches * NOTCH) | 0;
  }

  axisSource(number: number): void {
    const source = SCROLL_SOURCES[number];
    if (!source)
      throw new ProtocolError(
        this.resource,
        ZwlrVirtualPointerV1Error.invalidAxisSource,
        `no source is ${number}`,
      );
    this.#source = source;
  }

  frame(): void {
    const [steps, scroll, source] = [this.#steps, this.#scroll, this.#source];
    [this.#steps, this.#scroll, this.#source] = [[], undefined, "wheel"];
    this.target.catchUp();
    for (const step of steps) step();
    if (scroll) this.target.pointer.scroll({ ...scroll, source });
  }

  #add(step: () => void): void {
    if (this.#steps.push(step) > MOST_IN_FRAME)
      throw ProtocolError.exhausted(`a virtual pointer's frame may have at most ${MOST_IN_FRAME} events`);
  }
}
