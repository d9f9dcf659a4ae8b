import type { Point } from "../../geometry.js";

/** Takes a node's coordinates to its parent's: first the scale, then the offset. */
export interface Matrix extends Point {
  readonly scaleX: number;
  readonly scaleY: number;
}

export const IDENTITY: Matrix = { x: 0, y: 0, scaleX: 1, scaleY: 1 };

export function translation({ x, y }: Point): Matrix {
  return { x, y, scaleX: 1, scaleY: 1 };
}

export function sameMatrix(a: Matrix, b: Matrix): boolean {
  return a.x === b.x && a.y === b.y && a.scaleX === b.scaleX && a.scaleY === b.scaleY;
}

/** `inner` applies first. */
export function multiply(outer: Matrix, inner: Matrix): Matrix {
  const { x, y } = apply(outer, inner);
  return { x, y, scaleX: outer.scaleX * inner.scaleX, scaleY: outer.scaleY * inner.scaleY };
}

export function apply(matrix: Matrix, { x, y }: Point): Point {
  return { x: matrix.x + x * matrix.scaleX, y: matrix.y + y * matrix.scaleY };
}

export function applyInverse(matrix: Matrix, { x, y }: Point): Point {
  return { x: (x - matrix.x) / matrix.scaleX, y: (y - matrix.y) / matrix.scaleY };
}
