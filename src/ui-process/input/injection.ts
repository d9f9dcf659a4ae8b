// What view.mouse, view.keyboard and view.touch have in common.
import { checkNumber } from "../../check.js";
import { InvalidArgumentError, InvalidStateError } from "../../errors.js";
import { containsPoint, type Point } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { View } from "../api/view.js";
import { LIMITS } from "../compositor/limits.js";
import type { Input } from "./input.js";

/** Runs an injection under its timeout. `work` starts at once, so calls take effect in their order. */
export function inject(
  view: View,
  options: WaitOptions | undefined,
  work: (input: Input, givenUp: AbortSignal) => Promise<unknown>,
): Promise<void> {
  return waitFor(
    () => `${view.explain()} to handle its input`,
    options,
    async (givenUp) => {
      view.assertOpen();
      const { compositor, input } = view.ui;
      // A page that has just begun to listen may have said so over another channel first.
      compositor.server.dispatch();
      input.refresh();
      await work(input, givenUp);
    },
  );
}

export function assertTakesInput(view: View): void {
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
export function checkInside(view: View, x: number, y: number): Point {
  const point = checkPoint(x, y);
  const { width, height } = view.pane.bounds;
  if (containsPoint({ x: 0, y: 0, width, height }, x, y)) return point;
  throw new InvalidArgumentError(
    `(${x}, ${y}) is outside ${view.name}, which is ${width}x${height}. ` +
      "Positions are logical pixels from the view's top left corner.",
  );
}

export function toWindow({ pane: { bounds } }: View, { x, y }: Point): Point {
  return { x: bounds.x + x, y: bounds.y + y };
}
