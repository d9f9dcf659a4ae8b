import { invalid } from "../../check.js";

/** One of CSS's names or curves, or a function from the time that has passed, 0 to 1, to the way covered. */
export type Easing =
  | "linear"
  | "ease"
  | "ease-in"
  | "ease-out"
  | "ease-in-out"
  | `cubic-bezier(${string})`
  | ((time: number) => number);

const NAMED: ReadonlyMap<unknown, string> = new Map([
  ["ease", "cubic-bezier(0.25, 0.1, 0.25, 1)"],
  ["ease-in", "cubic-bezier(0.42, 0, 1, 1)"],
  ["ease-out", "cubic-bezier(0, 0, 0.58, 1)"],
  ["ease-in-out", "cubic-bezier(0.42, 0, 0.58, 1)"],
]);
const EXPECTED =
  '"linear", "ease", "ease-in", "ease-out", "ease-in-out", "cubic-bezier(x1, y1, x2, y2)" with x1 and x2 ' +
  "from 0 to 1, or a function";

export function parseEasing(easing: Easing): (time: number) => number {
  if (typeof easing === "function") return easing;
  if (easing === "linear") return (time) => time;
  const list = /^cubic-bezier\((.*)\)$/.exec(NAMED.get(easing) ?? String(easing))?.[1] ?? "";
  const numbers = list.split(",").map((text) => (text.trim() ? Number(text) : Number.NaN));
  const [x1 = -1, y1 = 0, x2 = -1, y2 = 0] = numbers;
  if (numbers.length !== 4 || !numbers.every(Number.isFinite) || Math.min(x1, x2) < 0 || Math.max(x1, x2) > 1)
    throw invalid("easing", EXPECTED, easing);
  return (time) => {
    let [low, high] = [0, 1];
    while (high - low > 1e-12) {
      const middle = (low + high) / 2;
      if (bezier(x1, x2, middle) < time) low = middle;
      else high = middle;
    }
    return bezier(y1, y2, low);
  };
}

/** One coordinate of a curve from 0 to 1 with these two control points. */
function bezier(first: number, second: number, t: number): number {
  return 3 * t * (1 - t) * (first * (1 - t) + second * t) + t ** 3;
}
