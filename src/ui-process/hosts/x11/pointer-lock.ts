import type { Point } from "../../../geometry.js";
import type { HostWindow } from "../host.js";
import { Throttle } from "../throttle.js";
import type { X11Connection } from "./connection.js";
import type { X11Cursor } from "./cursor.js";
import { CURRENT_TIME, EventMask, NONE } from "./protocol.js";

const ASYNCHRONOUS = 1;

/**
 * X11 cannot hold a pointer still. So a lock hides it, confines it to the window, puts it back in the
 * middle after each move, and returns it to where it was at the end.
 */
export class X11PointerLock {
  readonly #x: X11Connection;
  readonly #id: number;
  readonly #window: HostWindow;
  readonly #throttle: Throttle;
  #wanted = false;
  #lockedAt: Point | undefined;
  #position: Point = { x: 0, y: 0 };
  /** A warp whose motion event has yet to come. */
  #warpingTo: Point | undefined;

  constructor(x: X11Connection, id: number, window: HostWindow, cursor: X11Cursor) {
    this.#x = x;
    this.#id = id;
    this.#window = window;
    this.#throttle = new Throttle(x, () => {
      if (this.#wanted) this.#grab(cursor.blank);
      else this.#release();
    });
  }

  get locked(): boolean {
    return this.#lockedAt !== undefined;
  }

  set(locked: boolean): void {
    if (locked === this.#wanted) return;
    this.#wanted = locked;
    this.#throttle.update();
  }

  /** Takes each position that the server reports. Returns how far the user moved, unless it was our warp. */
  moved(x: number, y: number): Point | undefined {
    const distance = { x: x - this.#position.x, y: y - this.#position.y };
    this.#position = { x, y };
    if (x === this.#warpingTo?.x && y === this.#warpingTo.y) {
      this.#warpingTo = undefined;
      return undefined;
    }
    if (this.locked && !this.#warpingTo) this.#recentre();
    return distance;
  }

  close(): void {
    this.#throttle.close();
  }

  #grab(cursor: number): void {
    const id = this.#id;
    const grabbed = (success: boolean | undefined): void => {
      if (!success || this.locked) return;
      this.#lockedAt = this.#position;
      this.#recentre();
    };
    this.#x.send.grabPointer(
      0,
      id,
      EventMask.pointer,
      ASYNCHRONOUS,
      ASYNCHRONOUS,
      id,
      cursor,
      CURRENT_TIME,
      grabbed,
    );
  }

  #release(): void {
    if (!this.#lockedAt) return;
    this.#warp(this.#lockedAt);
    this.#x.send.ungrabPointer(CURRENT_TIME);
    this.#lockedAt = undefined;
  }

  #recentre(): void {
    const { width, height } = this.#window.pixelSize;
    this.#warp({ x: width >> 1, y: height >> 1 });
  }

  #warp(target: Point): void {
    if (target.x === this.#position.x && target.y === this.#position.y && !this.#warpingTo) return;
    this.#warpingTo = target;
    this.#x.send.warpPointer(NONE, this.#id, 0, 0, 0, 0, target.x, target.y);
    // A target off the screen is never reached.
    this.#x.roundTrip(() => {
      if (this.#warpingTo === target) this.#warpingTo = undefined;
    });
  }
}
