// wl_pointer's events, and how those that wait for a client merge.

import type { Point } from "../../../geometry.js";
import type { Scroll } from "../../../keyboard/scroll.js";
import { perObject } from "../../../per-object.js";
import { system } from "../../../system/system.js";
import { WlPointerAxis, WlPointerAxisSource } from "../../../wayland/generated/enums.js";
import type { WlPointer, ZwpRelativePointerV1 } from "../../../wayland/generated/server.js";
import { eventTime } from "./area.js";
import type { Parcel } from "./outbox.js";

const VALUE120_VERSION = 8;
const NOTCH = 120;
/** The most that the protocol's fixed-point numbers hold. */
const FARTHEST = 2 ** 23 - 1;

const sum = (a: number, b: number): number => Math.min(Math.max(a + b, -FARTHEST), FARTHEST);

export class MotionParcel implements Parcel {
  #time = system().monotonicTime();

  /**
   * @param position Undefined if it has not changed, as under a lock.
   * @param movement Undefined if the surface moved and not the pointer.
   */
  constructor(
    private readonly pointers: readonly WlPointer[],
    private readonly relativePointers: readonly ZwpRelativePointerV1[],
    private position: Point | undefined,
    private movement: Point | undefined,
  ) {}

  absorb(next: Parcel): boolean {
    if (!(next instanceof MotionParcel)) return false;
    if (next.pointers !== this.pointers || next.relativePointers !== this.relativePointers) return false;
    const { x = 0, y = 0 } = this.movement ?? {};
    if (next.movement) this.movement = { x: sum(x, next.movement.x), y: sum(y, next.movement.y) };
    this.position = next.position ?? this.position;
    this.#time = next.#time;
    return true;
  }

  send(): void {
    const { position, movement } = this;
    if (movement) {
      const microseconds = Math.floor(this.#time * 1000);
      const [high, low] = [Math.floor(microseconds / 2 ** 32), microseconds >>> 0];
      for (const relative of this.relativePointers) {
        relative.sendRelativeMotion(high, low, movement.x, movement.y, movement.x, movement.y);
      }
    }
    for (const pointer of this.pointers) {
      if (position) pointer.sendMotion(this.#time >>> 0, position.x, position.y);
      pointer.sendFrame();
    }
  }
}

/** For pointers that know only whole notches: what is left over of a fine wheel's steps, by axis. */
const partialNotchesOf = perObject((_: WlPointer): number[] => []);

export class ScrollParcel implements Parcel {
  readonly #time = eventTime();

  constructor(
    private readonly pointers: readonly WlPointer[],
    private scroll: Scroll,
  ) {}

  get #isStop(): boolean {
    return this.scroll.source === "finger" && this.scroll.x === 0 && this.scroll.y === 0;
  }

  absorb(next: Parcel): boolean {
    if (!(next instanceof ScrollParcel) || next.pointers !== this.pointers) return false;
    const [a, b] = [this.scroll, next.scroll];
    if (a.source !== b.source || this.#isStop || next.#isStop) return false;
    const distances = { x: sum(a.x, b.x), y: sum(a.y, b.y) };
    this.scroll = { ...distances, x120: sum(a.x120, b.x120), y120: sum(a.y120, b.y120), source: a.source };
    return true;
  }

  send(): void {
    const { x, y, x120, y120, source } = this.scroll;
    for (const pointer of this.pointers) {
      pointer.sendAxisSource(WlPointerAxisSource[source]);
      this.#sendAxis(pointer, WlPointerAxis.verticalScroll, y, y120);
      this.#sendAxis(pointer, WlPointerAxis.horizontalScroll, x, x120);
      pointer.sendFrame();
    }
  }

  #sendAxis(pointer: WlPointer, axis: number, distance: number, value120: number): void {
    if (this.#isStop) pointer.sendAxisStop(this.#time, axis);
    if (distance === 0) return;
    if (value120 !== 0 && pointer.version >= VALUE120_VERSION) pointer.sendAxisValue120(axis, value120);
    else if (value120 !== 0) sendWholeNotches(pointer, axis, value120);
    pointer.sendAxis(this.#time, axis, distance);
  }
}

function sendWholeNotches(pointer: WlPointer, axis: number, value120: number): void {
  const partial = partialNotchesOf(pointer);
  const before = partial[axis] ?? 0;
  const total = value120 + (before * value120 > 0 ? before : 0);
  partial[axis] = total % NOTCH;
  if (Math.abs(total) >= NOTCH) pointer.sendAxisDiscrete(axis, Math.trunc(total / NOTCH));
}
