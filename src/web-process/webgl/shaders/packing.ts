// Whether uniforms or varyings fit in a grid of four columns, by the algorithm that WebGL takes from
// appendix A.7 of GLSL ES 1.00. A driver may pack them more tightly, and a browser must not.
import type { ValueType } from "../../glsl/syntax.js";
import { elementCount } from "../../glsl/types.js";

/** The rectangle that a variable takes. `count` is above 1 for the member of an array of structs. */
interface Footprint {
  readonly columns: number;
  readonly rows: number;
  readonly count: number;
}

function footprintsOf(type: ValueType, count = 1): Footprint[] {
  const { shape, struct } = type;
  if (struct)
    return [...struct.members.values()].flatMap((member) =>
      footprintsOf(member.type, count * elementCount(type)),
    );
  if (!shape) return [];
  const side = Math.max(shape.columns, shape.rows);
  // A mat2 takes two whole rows.
  const [columns, rows] = shape.columns === 1 ? [side, 1] : [side === 2 ? 4 : side, side];
  return [{ columns, rows: rows * elementCount(type), count }];
}

export function fitsInVectors(types: readonly ValueType[], vectors: number): boolean {
  if (types.reduce((sum, type) => sum + (type.struct?.components ?? 0), 0) > vectors * 4) return false;
  const footprints = types.flatMap((type) => footprintsOf(type));
  const total = (size: (footprint: Footprint) => number): number =>
    footprints.reduce((sum, footprint) => sum + size(footprint) * footprint.count, 0);
  if (total(({ rows }) => rows) <= vectors) return true;
  if (total(({ rows, columns }) => rows * columns) > vectors * 4) return false;
  const heights = (width: number): number[] =>
    footprints
      .flatMap(({ columns, rows, count }): number[] => (columns === width ? Array(count).fill(rows) : []))
      .sort((a, b) => b - a);
  const whole = total(({ columns, rows }) => (columns === 4 ? rows : 0));
  const rest = vectors - total(({ columns, rows }) => (columns >= 3 ? rows : 0));
  if (rest < 0) return false;
  // Pairs fill the left half from the top and then the right half from the bottom, so what is free in a
  // column stays in one piece.
  let left = rest;
  let right = rest;
  for (const rows of heights(2)) {
    if (rows <= left) left -= rows;
    else if (rows <= right) right -= rows;
    else return false;
  }
  const free = [left, left, right, vectors - whole - (rest - right)];
  return heights(1).every((rows) => {
    const tightest = Math.min(...free.filter((space) => space >= rows));
    free[free.indexOf(tightest)] = tightest - rows;
    return Number.isFinite(tightest);
  });
}
