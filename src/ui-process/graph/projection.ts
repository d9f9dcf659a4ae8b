// Maps of one plane onto another that may turn it, skew it or show it in perspective.
import type { Point, Rect } from "../../geometry.js";
import type { Matrix } from "./matrix.js";

/** The factors of x and y, and a constant. */
type Slope = readonly [x: number, y: number, constant: number];

/** Takes a point to (u / w, v / w). Where w is not positive, the point is behind the eye. */
export type Projection = readonly [u: Slope, v: Slope, w: Slope];

/** A point that has no image is given as this far out, which still fits Wayland's fixed-point numbers. */
const FAR = 1e6;
export const NOWHERE: Point = { x: -FAR, y: -FAR };
/** What is closer to the eye than this is cut off. */
const LEAST_DEPTH = 1e-6;
/** A plane that is squeezed more than this is too thin to see. */
const LARGEST_FACTOR = 1e9;

const at = ([x, y, constant]: Slope, point: Point): number => x * point.x + y * point.y + constant;

export function projectionOf({ x, y, scaleX = 1, scaleY = 1 }: Point & Partial<Matrix>): Projection {
  return [
    [scaleX, 0, x],
    [0, scaleY, y],
    [0, 0, 1],
  ];
}

/** Row by row, as native code reads it. */
export function entriesOf([u, v, w]: Projection): number[] {
  return [u[0], u[1], u[2], v[0], v[1], v[2], w[0], w[1], w[2]];
}

/** The last applies first. */
export function chain(outermost: Projection, ...inner: readonly Projection[]): Projection {
  return inner.reduce((outer, [u, v, w]) => {
    const through = ([a, b, c]: Slope): Slope => [
      a * u[0] + b * v[0] + c * w[0],
      a * u[1] + b * v[1] + c * w[1],
      a * u[2] + b * v[2] + c * w[2],
    ];
    return [through(outer[0]), through(outer[1]), through(outer[2])];
  }, outermost);
}

/** Undefined if the plane is seen edge-on, or has no size. */
export function invert([u, v, w]: Projection): Projection | undefined {
  const cross = (a: Slope, b: Slope): Slope => [
    a[1] * b[2] - a[2] * b[1],
    a[2] * b[0] - a[0] * b[2],
    a[0] * b[1] - a[1] * b[0],
  ];
  const [a, b, c] = [cross(v, w), cross(w, u), cross(u, v)];
  const determinant = u[0] * a[0] + u[1] * a[1] + u[2] * a[2];
  const row = (index: 0 | 1 | 2): Slope => [
    a[index] / determinant,
    b[index] / determinant,
    c[index] / determinant,
  ];
  const inverse = [row(0), row(1), row(2)] as const;
  return inverse.every((each) => each.every((value) => Math.abs(value) < LARGEST_FACTOR))
    ? inverse
    : undefined;
}

export function isInFront(projection: Projection, point: Point): boolean {
  return at(projection[2], point) > LEAST_DEPTH;
}

/** A point beyond the horizon goes far out, on the side where it left. */
export function project([u, v, w]: Projection, point: Point): Point {
  const depth = Math.max(at(w, point), Number.MIN_VALUE);
  const within = (row: Slope): number => Math.min(Math.max(at(row, point) / depth, -FAR), FAR);
  return { x: within(u), y: within(v) };
}

/** How far u and v move for one step from a point, each in the direction that moves it most. */
export function stepsAt(projection: Projection, point: Point): Point {
  const [u, v, w] = projection;
  const { x, y } = project(projection, point);
  const depth = at(w, point);
  return {
    x: Math.hypot(u[0] - x * w[0], u[1] - x * w[1]) / depth,
    y: Math.hypot(v[0] - y * w[0], v[1] - y * w[1]) / depth,
  };
}

/** The rectangle around the image of another. Undefined if all of that is behind the eye. */
export function projectRect(projection: Projection, { x, y, width, height }: Rect): Rect | undefined {
  const seen: Point[] = [];
  const corners = [
    { x, y },
    { x: x + width, y },
    { x: x + width, y: y + height },
    { x, y: y + height },
  ];
  let from = { x, y: y + height };
  for (const to of corners) {
    const [before, after] = [at(projection[2], from) - LEAST_DEPTH, at(projection[2], to) - LEAST_DEPTH];
    if (before > 0 !== after > 0) {
      const part = before / (before - after);
      seen.push({ x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part });
    }
    if (after > 0) seen.push(to);
    from = to;
  }
  if (seen.length === 0) return undefined;
  const images = seen.map((point) => project(projection, point));
  const [xs, ys] = [images.map((image) => image.x), images.map((image) => image.y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return { x: left, y: top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
}

/** Defined if all that it does is move the plane by whole numbers. */
export function wholeShiftOf([u, v, w]: Projection): Point | undefined {
  const shift = { x: Math.round(u[2]), y: Math.round(v[2]) };
  const errors = [u[0] - 1, u[1], u[2] - shift.x, v[0], v[1] - 1, v[2] - shift.y, w[0], w[1], w[2] - 1];
  return errors.every((error) => Math.abs(error) < 1e-9) ? shift : undefined;
}
