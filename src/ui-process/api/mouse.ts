import { checkChoice, checkInteger, checkNumber } from "../../check.js";
import type { Point } from "../../geometry.js";
import { BUTTON_CODES } from "../../keyboard/buttons.js";
import { type OptionNames, warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import { wheelScroll } from "../hosts/input-sink.js";
import { handled, handledAndPaced, handledOrStalled } from "../input/delivery.js";
import {
  type Aimed,
  aimAt,
  areaOf,
  checkInside,
  checkPoint,
  type InjectionTarget,
  inject,
} from "../input/injection.js";

/** The name of a mouse button. */
export type MouseButton = keyof typeof BUTTON_CODES;

/** Options for pressing or releasing a mouse button. */
export interface MouseButtonOptions extends WaitOptions {
  /** "left" by default. */
  button?: MouseButton | undefined;
}

/** Options for moving the mouse. */
export interface MouseMoveOptions extends WaitOptions {
  /** How many equal moves to make: 1 by default, and 10 for a drag. */
  steps?: number | undefined;
}

export const BUTTON_NAMES: OptionNames<MouseButtonOptions> = { button: true, ...WAIT_NAMES };
const BUTTONS: readonly MouseButton[] = ["left", "middle", "right", "back", "forward"];
const MOST_STEPS = 10_000;
const MOST_SCROLL = 1_000_000;
/** The source must start the drag and the target accept it, and toolkits answer a ping before they act. */
const ROUNDS_BEFORE_DROP = 4;

/**
 * The mouse, in the logical pixels of a view or a window. As with a real one, the topmost view at the point
 * gets the input. Each call resolves when that view's page or program has handled it.
 */
export class Mouse {
  readonly #target: InjectionTarget<Aimed>;
  readonly #held = new Set<number>();
  #position: Point | undefined;

  /** @internal */
  constructor(target: InjectionTarget<Aimed>) {
    this.#target = target;
    target.view.onClose.add(() => {
      for (const button of this.#held) this.#set(button, false);
    });
  }

  /** The point may lie outside the view. This does not wait for a process that has stopped answering. */
  move(x: number, y: number, options?: MouseMoveOptions): Promise<void> {
    warnOfUnknown(options, { steps: true, ...WAIT_NAMES });
    return inject(this.#target, options, (_, givenUp) =>
      this.#glide(checkPoint(x, y), checkSteps(options, 1), handledOrStalled, givenUp),
    );
  }

  /** Presses a button where the last call left the mouse, or else in the middle of the view. */
  down(options?: MouseButtonOptions): Promise<void> {
    warnOfUnknown(options, BUTTON_NAMES);
    return inject(this.#target, options, () => {
      const button = buttonCode(options);
      this.#comeBack();
      return this.#deliver(() => this.#set(button, true));
    });
  }

  /** Releases a button, if it is down. */
  up(options?: MouseButtonOptions): Promise<void> {
    warnOfUnknown(options, BUTTON_NAMES);
    return inject(this.#target, options, () => this.#deliver(() => this.#set(buttonCode(options), false)));
  }

  /** Moves to a point inside the view, then presses and releases a button. */
  click(x: number, y: number, options?: MouseButtonOptions): Promise<void> {
    return this.#click(x, y, 1, options);
  }

  /** Clicks twice with no time between. */
  dblclick(x: number, y: number, options?: MouseButtonOptions): Promise<void> {
    return this.#click(x, y, 2, options);
  }

  /** Turns the wheel by whole pixels as the DOM counts them: 120 is one notch down or to the right. */
  wheel(deltaX: number, deltaY: number, options?: WaitOptions): Promise<void> {
    return inject(this.#target, options, ({ seat }) => {
      const x120 = Math.round(checkNumber("deltaX", deltaX, -MOST_SCROLL, MOST_SCROLL));
      const y120 = Math.round(checkNumber("deltaY", deltaY, -MOST_SCROLL, MOST_SCROLL));
      this.#comeBack();
      return this.#deliver(() => seat.pointer.scroll(wheelScroll(x120, y120)));
    });
  }

  /** Presses at one point, moves to another and releases. The end may lie outside the view. */
  drag(
    fromX: number,
    fromY: number,
    toX: number,
    toY: number,
    options?: MouseButtonOptions & MouseMoveOptions,
  ): Promise<void> {
    warnOfUnknown(options, { button: true, steps: true, ...WAIT_NAMES });
    return inject(this.#target, options, async (_, givenUp) => {
      const [from, to] = [checkInside(this.#target.view, fromX, fromY), checkPoint(toX, toY)];
      const [button, steps] = [buttonCode(options), checkSteps(options, 10)];
      const release = (): void => this.#set(button, false);
      this.#moveTo(from);
      givenUp.addEventListener("abort", release);
      try {
        await this.#deliver(() => this.#set(button, true));
        await this.#glide(to, steps, handledAndPaced, givenUp);
        for (let round = 0; round < ROUNDS_BEFORE_DROP; round++)
          await this.#deliver(() => {}, handledAndPaced);
      } finally {
        if (!givenUp.aborted) await this.#deliver(release);
      }
    });
  }

  #click(x: number, y: number, count: number, options: MouseButtonOptions | undefined): Promise<void> {
    warnOfUnknown(options, BUTTON_NAMES);
    return inject(this.#target, options, () => {
      const button = buttonCode(options);
      this.#moveTo(checkInside(this.#target.view, x, y));
      return this.#deliver(() => {
        for (let click = 0; click < count; click++) {
          this.#set(button, true);
          this.#set(button, false);
        }
      });
    });
  }

  async #glide(to: Point, steps: number, wait: typeof handled, givenUp: AbortSignal): Promise<void> {
    const from = this.#position ?? to;
    for (let left = steps - 1; left >= 0 && !givenUp.aborted; left--) {
      const rest = left / steps;
      const point = { x: to.x + (from.x - to.x) * rest, y: to.y + (from.y - to.y) * rest };
      await this.#deliver(() => this.#moveTo(point), wait);
    }
  }

  #moveTo(point: Point): void {
    const drawn = aimAt(this.#target.view, point);
    this.#position = point;
    this.#target.input.pointer.moveTo(areaOf(this.#target), drawn);
  }

  #set(button: number, pressed: boolean): void {
    if (pressed) this.#held.add(button);
    else this.#held.delete(button);
    this.#target.input.pointer.button(button, pressed);
  }

  /** There is one mouse, and the user or another view's call may have moved it since. */
  #comeBack(): void {
    const { width, height } = this.#target.view.bounds;
    if (!this.#target.input.pointer.isPressed)
      this.#moveTo(this.#position ?? { x: width / 2, y: height / 2 });
  }

  /** Waits for the view that had the mouse, the one that has it now, and the one that a drag is over. */
  async #deliver(act: () => void, wait = handled): Promise<void> {
    const { pointer } = this.#target.input;
    const before = pointer.view;
    act();
    const views = new Set([before, pointer.view, pointer.viewBelow]);
    await Promise.all([...views].map((view) => view && wait(view)));
  }
}

function buttonCode(options: MouseButtonOptions | undefined): number {
  return BUTTON_CODES[checkChoice("button", options?.button ?? "left", BUTTONS)];
}

function checkSteps(options: MouseMoveOptions | undefined, otherwise: number): number {
  return checkInteger("steps", options?.steps ?? otherwise, 1, MOST_STEPS);
}
