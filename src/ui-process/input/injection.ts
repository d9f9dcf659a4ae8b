// What the mouse, the keyboard and the touchscreen of a view or a window have in common.

import { checkNumber } from "../../check.js";
import { InvalidArgumentError, InvalidStateError } from "../../errors.js";
import { containsPoint, type Point } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { LIMITS } from "../compositor/limits.js";
import { GroupNode } from "../graph/nodes.js";
import type { StageView } from "../stage/stage-view.js";
import type { StageWindow } from "../stage/stage-window.js";
import type { Input } from "./input.js";
import type { WindowArea } from "./window-area.js";

/** What a pointer needs of the view in whose coordinates it moves. */
export type Aimed = Pick<
  StageView,
  | "stage"
  | "window"
  | "name"
  | "bounds"
  | "visible"
  | "node"
  | "toWindow"
  | "onClose"
  | "explain"
  | "assertOpen"
>;

/** A view, and the input of its UI process. */
export interface InjectionTarget<View extends Aimed = StageView> {
  readonly view: View;
  readonly input: Input;
}

/** A window, as a view that fills it would be. */
export function wholeWindow(window: StageWindow): Aimed {
  return {
    window,
    stage: window.stage,
    visible: true,
    node: new GroupNode(),
    onClose: window.onClosing,
    toWindow: (point) => point,
    get name() {
      return `the window "${window.title}"`;
    },
    get bounds() {
      return { ...window.hostWindow.size, x: 0, y: 0 };
    },
    explain: () =>
      `a view of the window "${window.title}" (${window.views.map((view) => view.explain()).join("; ")})`,
    assertOpen: () => window.assertOpen(),
  };
}

/** Runs an injection under its timeout. `work` starts at once, so calls take effect in their order. */
export function inject(
  { view, input }: InjectionTarget<Aimed>,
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

export function assertTakesInput(view: Aimed): void {
  view.assertOpen();
  if (view.visible) return;
  throw new InvalidStateError(`${view.name} is hidden, so it takes no input. Set its \`visible\` to true.`);
}

/** A point in the view's coordinates, inside it or not. */
export function checkPoint(x: number, y: number): Point {
  const reach = 4 * LIMITS.size;
  return { x: checkNumber("x", x, -reach, reach), y: checkNumber("y", y, -reach, reach) };
}

/** Where a point of the view is drawn, for a pointer to go there. */
export function aimAt(view: Aimed, point: Point): Point {
  assertTakesInput(view);
  if (!view.node.isCollapsed) return view.toWindow(point);
  throw new InvalidStateError(
    `${view.name} is seen edge-on or scaled to nothing, so no pointer can reach it. Change its transform.`,
  );
}

/** A point at which to press. */
export function checkInside(view: Aimed, x: number, y: number): Point {
  const point = checkPoint(x, y);
  const { width, height } = view.bounds;
  if (containsPoint({ x: 0, y: 0, width, height }, x, y)) return point;
  throw new InvalidArgumentError(
    `(${x}, ${y}) is outside ${view.name}, which is ${width}x${height}. ` +
      "Positions are logical pixels from its top left corner.",
  );
}

/** Gives the view the keyboard, as a click would. */
export function focusOn({ view, input }: InjectionTarget): void {
  assertTakesInput(view);
  input.focus.choose(view);
}

/** The window that the view is in, as the seat knows it. */
export function areaOf({ view, input }: InjectionTarget<Aimed>): WindowArea {
  const sink = input.sinks.get(view.window);
  if (sink) return sink.area;
  throw new Error("The view's window was opened without input.");
}
