import { checkInteger } from "../../check.js";
import { InvalidStateError } from "../../errors.js";
import { type OptionNames, warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import { handled, handledOrStalled } from "../input/delivery.js";
import {
  type Aimed,
  aimAt,
  areaOf,
  assertTakesInput,
  checkInside,
  checkPoint,
  type InjectionTarget,
  inject,
} from "../input/injection.js";
import type { ViewFinger } from "../input/pointer-router.js";

/** Options for a touch. */
export interface TouchOptions extends WaitOptions {
  /** Tells fingers apart: from 0, the default, to 9. */
  finger?: number | undefined;
}

/**
 * Fingers, in the logical pixels of a view or a window. Each call resolves when the page or program has
 * handled it.
 */
export class Touchscreen {
  readonly #target: InjectionTarget<Aimed>;
  readonly #fingers = new Map<number, ViewFinger>();
  #closed = false;

  /** @internal */
  constructor(target: InjectionTarget<Aimed>) {
    this.#target = target;
    target.view.onClose.add(() => {
      this.#closed = true;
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
      return reached(finger, handled);
    });
  }

  /** Puts a finger down at a point inside the view. */
  down(x: number, y: number, options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, () => reached(this.#down(fingerId(options), x, y), handled));
  }

  /** Slides a finger that is down. This does not wait for a process that has stopped answering. */
  move(x: number, y: number, options?: TouchOptions): Promise<void> {
    warnOfUnknown(options, TOUCH_NAMES);
    return inject(this.#target, options, ({ pointer }) => {
      const finger = this.#finger(fingerId(options));
      pointer.touchMove(finger, this.#target.view.toWindow(checkPoint(x, y)));
      return reached(finger, handledOrStalled);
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
      return reached(finger, handled);
    });
  }

  #down(id: number, x: number, y: number): ViewFinger {
    const { view } = this.#target;
    assertTakesInput(view);
    const point = aimAt(view, checkInside(view, x, y));
    if (this.#fingers.has(id)) {
      throw new InvalidStateError(`Finger ${id} is already down. Lift it, or pass another \`finger\`.`);
    }
    const finger = this.#target.input.pointer.touchDown(areaOf(this.#target), point);
    // A pointerdown listener may have closed the view.
    if (this.#closed) this.#target.input.pointer.touchCancel(finger);
    else this.#fingers.set(id, finger);
    return finger;
  }

  #finger(id: number): ViewFinger {
    const finger = this.#fingers.get(id);
    if (finger) return finger;
    throw new InvalidStateError(
      `Finger ${id} is not down in ${this.#target.view.name}. Call touch.down first.`,
    );
  }
}

const TOUCH_NAMES: OptionNames<TouchOptions> = { finger: true, ...WAIT_NAMES };

/** A finger that came down on no view has nobody to wait for. */
async function reached({ view }: ViewFinger, wait: typeof handled): Promise<void> {
  if (view) await wait(view);
}

function fingerId(options: TouchOptions | undefined): number {
  return checkInteger("finger", options?.finger ?? 0, 0, 9);
}
