// What view.mouse, view.keyboard and view.touch have in common.

import { checkNumber } from "../../check.js";
import { InvalidArgumentError, InvalidStateError } from "../../errors.js";
import { containsPoint, type Point } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { LIMITS } from "../compositor/limits.js";
import type { StageView } from "../stage/stage-view.js";
import type { Input } from "./input.js";
import type { WindowArea } from "./window-area.js";

/** A view, and the input of its UI process. */
export interface InjectionTarget {
  readonly view: StageView;
  readonly input: Input;
}

/** Runs an injection under its timeout. `work` starts at once, so calls take effect in their order. */
export function inject(
  { view, input }: InjectionTarget,
  options: WaitOptions | undefined,
  work: (input: Input, givenUp: AbortSignal) => Promise<unknown>,
): Promise<void> {
  return waitFor(
    () => `${view.explain()} to handle its input`,
    options,
    async (givenUp) => {
      view.assertOpen();
      // A page that has just begun to listen may have said so over another channel first.
      view.stage.compositor.server.dispatch();
      input.refresh();
      await work(input, givenUp);
    },
  );
}

export function assertTakesInput(view: StageView): void {
  view.assertOpen();
  if (view.visible) return;
  throw new InvalidStateError(`${view.name} is hidden, so it takes no input. Set its \`visible\` to true.`);
}

/** A point in the view's coordinates, inside it or not. */
export function checkPoint(x: number, y: number): Point {
  const reach = 4 * LIMITS.size;
  return { x: checkNumber("x", x, -reach, reach), y: checkNumber("y", y, -reach, reach) };
}

/** A point at which to press. */
export function checkInside(view: StageView, x: number, y: number): Point {
  const point = checkPoint(x, y);
  const { width, height } = view.bounds;
  if (containsPoint({ x: 0, y: 0, width, height }, x, y)) return point;
  throw new InvalidArgumentError(
    `(${x}, ${y}) is outside ${view.name}, which is ${width}x${height}. ` +
      "Positions are logical pixels from the view's top left corner.",
  );
}

/** Gives the view the keyboard, as a click would. */
export function focusOn({ view, input }: InjectionTarget): void {
  assertTakesInput(view);
  input.focus.choose(view);
}

/** The window that the view is in, as the seat knows it. */
export function areaOf({ view, input }: InjectionTarget): WindowArea {
  const sink = input.sinks.get(view.window);
  if (sink) return sink.area;
  throw new Error("The view's window was opened without input.");
}
