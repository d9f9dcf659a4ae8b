// Checks what users give views and groups for their place, their look and their animations.

import { checkNumber, checkObject, checkOptions, checkString, invalid } from "../../check.js";
import { parseColor } from "../../color.js";
import type { Rect } from "../../geometry.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { checkWaitOptions } from "../../wait.js";
import type { Animator } from "../stage/animator.js";
import { RANGES, TRANSFORM_NUMBERS } from "../stage/between.js";
import { type Easing, parseEasing } from "../stage/easing.js";
import type { Look, Shadow, Transform } from "../stage/look.js";
import type { Stacked } from "../stage/stacking.js";
import { RECT_NAMES } from "./option-names.js";

/** How a view or a group is drawn. None of it changes what a page or a program is told. */
export interface LookOptions {
  /** From 0 to 1, the default. */
  opacity?: number | undefined;
  /** Moves, scales and turns it. Null, the default, for none. */
  transform?: Transform | null | undefined;
  /** Rounds its corners, in logical pixels. 0 by default. */
  cornerRadius?: number | undefined;
  /** Null, the default, for none. */
  shadow?: Shadow | null | undefined;
}

/** Where an animation ends. A property that is left out is not touched. */
export interface AnimationTarget extends LookOptions {
  /** What is left out stays as it is. Bounds are whole numbers all the way, and a new size resizes the client. */
  bounds?: Partial<Rect> | undefined;
}

/** The options of `animate`. */
export interface AnimationOptions {
  /** Milliseconds on the UI process's clock. 300 by default. */
  duration?: number | undefined;
  /** Milliseconds before it begins to move. */
  delay?: number | undefined;
  /** "ease" by default. */
  easing?: Easing | undefined;
  /** Stops it where it is. */
  signal?: AbortSignal | undefined;
}

const LONGEST_MS = 2 ** 31;
const TRANSFORM_KEYS = [...TRANSFORM_NUMBERS.map(([key]) => key), "perspective", "origin"];

/** Bounds are rounded, so that `window.width / 3` will do. */
export function checkBounds(owner: "view" | "group", bounds: Partial<Rect>, otherwise: Rect): Rect {
  checkObject("The bounds", bounds, "an object with x, y, width and height");
  warnOfUnknown(bounds, RECT_NAMES);
  const { x = otherwise.x, y = otherwise.y, width = otherwise.width, height = otherwise.height } = bounds;
  return {
    x: Math.round(within(`The ${owner}'s x`, x, RANGES.position)),
    y: Math.round(within(`The ${owner}'s y`, y, RANGES.position)),
    width: Math.round(within(`The ${owner}'s width`, width, RANGES.size)),
    height: Math.round(within(`The ${owner}'s height`, height, RANGES.size)),
  };
}

/** Undefined if the options have no bounds at all. Those that they lack fill the window from there. */
export function checkFirstBounds(
  owner: "view" | "group",
  options: Partial<Rect>,
  window: Pick<Rect, "width" | "height">,
): Rect | undefined {
  const { x, y, width, height } = options;
  if ([x, y, width, height].every((value) => value === undefined)) return undefined;
  const rest = { width: Math.max(1, window.width - (x ?? 0)), height: Math.max(1, window.height - (y ?? 0)) };
  return checkBounds(owner, options, { x: 0, y: 0, ...rest });
}

const LOOK_CHECKS: { readonly [Key in keyof Look]: (value: Look[Key]) => Look[Key] } = {
  opacity: (opacity) => within("opacity", opacity, RANGES.opacity),
  transform: (transform) => (transform === null ? null : checkTransform(transform)),
  cornerRadius: (radius) => within("cornerRadius", radius, RANGES.cornerRadius),
  shadow: (shadow) => (shadow === null ? null : checkShadow(shadow)),
};

/** Has the properties that are given. */
export function checkLook({ opacity, transform, cornerRadius, shadow }: LookOptions): Partial<Look> {
  return {
    ...(opacity !== undefined && { opacity: LOOK_CHECKS.opacity(opacity) }),
    ...(transform !== undefined && { transform: LOOK_CHECKS.transform(transform) }),
    ...(cornerRadius !== undefined && { cornerRadius: LOOK_CHECKS.cornerRadius(cornerRadius) }),
    ...(shadow !== undefined && { shadow: LOOK_CHECKS.shadow(shadow) }),
  };
}

function checkTransform(transform: Transform): Transform {
  checkKeys("transform", transform, TRANSFORM_KEYS, "null or ");
  const { perspective, origin } = transform;
  for (const [key, neutral, range] of TRANSFORM_NUMBERS)
    within(`transform.${key}`, transform[key] === undefined ? neutral : transform[key], range);
  if (perspective !== undefined) within("transform.perspective", perspective, RANGES.perspective);
  if (origin === undefined) return { ...transform };
  checkKeys("transform.origin", origin, ["x", "y"]);
  const [x, y] = [
    within("transform.origin.x", origin.x, RANGES.offset),
    within("transform.origin.y", origin.y, RANGES.offset),
  ];
  return { ...transform, origin: Object.freeze({ x, y }) };
}

function checkShadow(shadow: Shadow): Shadow {
  checkKeys("shadow", shadow, ["blur", "x", "y", "color"], "null or ");
  const { blur = 0, x = 0, y = 0, color } = shadow;
  within("shadow.blur", blur, RANGES.blur);
  within("shadow.x", x, RANGES.offset);
  within("shadow.y", y, RANGES.offset);
  if (color !== undefined) parseColor("shadow.color", checkString("shadow.color", color));
  return { ...shadow };
}

/** Sets a property at once, and takes it from any animation. */
export function assign<Key extends keyof Look>(subject: Stacked, key: Key, value: Look[Key]): void {
  const change = { [key]: LOOK_CHECKS[key](value) };
  subject.animator.release(change);
  subject.setPose(change);
}

export async function animate(
  owner: "view" | "group",
  animator: Animator,
  target: AnimationTarget,
  options: AnimationOptions,
): Promise<boolean> {
  animator.subject.assertOpen();
  checkKeys("What to animate", target, ["bounds", "opacity", "transform", "cornerRadius", "shadow"]);
  checkOptions(options, { duration: true, delay: true, easing: true, signal: true });
  const { duration = 300, delay = 0, easing = "ease", signal } = options;
  checkWaitOptions({ signal });
  const { bounds } = target;
  return animator.start(
    {
      ...checkLook(target),
      ...(bounds !== undefined && { bounds: checkBounds(owner, bounds, animator.subject.pose.bounds) }),
    },
    {
      duration: checkNumber("duration", duration, 0, LONGEST_MS),
      delay: checkNumber("delay", delay, 0, LONGEST_MS),
      ease: parseEasing(easing),
      signal,
    },
  );
}

function within(name: string, value: number, [least, most]: readonly [number, number]): number {
  return checkNumber(name, value, least, most);
}

/** A misspelt property would silently do nothing. */
function checkKeys(name: string, value: object, keys: readonly string[], otherwise = ""): void {
  const expected = `${otherwise}an object with any of ${keys.join(", ")}`;
  checkObject(name, value, expected);
  if (!Object.keys(value).every((key) => keys.includes(key))) throw invalid(name, expected, value);
}
