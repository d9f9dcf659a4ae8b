import { checkInteger } from "../../check.js";
import { InvalidStateError } from "../../errors.js";
import { type OptionNames, warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import { handled, handledOrStalled } from "../input/delivery.js";
import {
  areaOf,
  assertTakesInput,
  checkInside,
  checkPoint,
  type InjectionTarget,
  inject,
} from "../input/injection.js";
import type { ViewFinger } from "../input/pointer-router.js";
import type { StageView } from "../stage/stage-view.js";

/** Options for a touch. */
export interface TouchOptions extends WaitOptions {
  /** Tells fingers apart: from 0, the default, to 9. */
  finger?: number | undefined;
}

/** Fingers, in a view's logical pixels. Each call resolves when the page or program has handled it. */
export class Touchscreen {
  readonly #target: InjectionTarget;
  readonly #view: StageView;
  readonly #fingers = new Map<number, ViewFinger>();

  /** @internal */
  constructor(target: InjectionTarget) {
    const { view } = target;
    this.#target = target;
    this.#view = view;
    view.onClose.add(() => {
      for (const finger of this.#fingers.values()) this.#target.input.pointer.touchCancel(finger);
      this.#fingers.clear();
    });
  }

  /** Puts a finger down at a point inside the view, and lifts it. */
  tap(x: number, y: number, options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, () => {
      const id = fingerId(options);
      const finger = this.#down(id, x, y);
      if (this.#fingers.delete(id)) this.#target.input.pointer.touchUp(finger);
      return handled(finger.view ?? this.#view);
    });
  }

  /** Puts a finger down at a point inside the view. */
  down(x: number, y: number, options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, () =>
      handled(this.#down(fingerId(options), x, y).view ?? this.#view),
    );
  }

  /** Slides a finger that is down. This does not wait for a process that has stopped answering. */
  move(x: number, y: number, options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, ({ pointer }) => {
      const finger = this.#finger(fingerId(options));
      pointer.touchMove(finger, this.#view.toWindow(checkPoint(x, y)));
      return handledOrStalled(finger.view ?? this.#view);
    });
  }

  /** Lifts a finger that is down. */
  up(options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, ({ pointer }) => {
      const id = fingerId(options);
      const finger = this.#finger(id);
      this.#fingers.delete(id);
      pointer.touchUp(finger);
      return handled(finger.view ?? this.#view);
    });
  }

  #down(id: number, x: number, y: number): ViewFinger {
    const view = this.#view;
    assertTakesInput(view);
    const point = view.toWindow(checkInside(view, x, y));
    if (this.#fingers.has(id)) {
      throw new InvalidStateError(`Finger ${id} is already down. Lift it, or pass another \`finger\`.`);
    }
    const finger = this.#target.input.pointer.touchDown(areaOf(this.#target), point);
    // A pointerdown listener may have closed the view.
    if (view.closed) this.#target.input.pointer.touchCancel(finger);
    else this.#fingers.set(id, finger);
    return finger;
  }

  #finger(id: number): ViewFinger {
    const finger = this.#fingers.get(id);
    if (finger) return finger;
    throw new InvalidStateError(`Finger ${id} is not down in ${this.#view.name}. Call touch.down first.`);
  }
}

const TOUCH_NAMES: OptionNames<TouchOptions> = { finger: true, ...WAIT_NAMES };

function fingerId(options: TouchOptions | undefined): number {
  return checkInteger("finger", options?.finger ?? 0, 0, 9);
}
