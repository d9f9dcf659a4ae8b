import * as GL from "./constants.js";
import { run } from "./enum-set.js";

export interface TypeLayout {
  /** FLOAT, INT, UNSIGNED_INT or BOOL. */
  readonly baseType: number;
  readonly components: number;
  /** The attribute locations that it takes. */
  readonly columns: number;
  /** For a sampler, the target of the texture that it reads. */
  readonly target?: number;
}

const TYPES = new Map<number, TypeLayout>();

for (const [baseType, vec2] of [
  [GL.FLOAT, GL.FLOAT_VEC2],
  [GL.INT, GL.INT_VEC2],
  [GL.UNSIGNED_INT, GL.UNSIGNED_INT_VEC2],
  [GL.BOOL, GL.BOOL_VEC2],
] as const) {
  for (const [index, type] of [baseType, ...run(vec2, 3)].entries()) {
    TYPES.set(type, { baseType, components: index + 1, columns: 1 });
  }
}

for (const [type, columns, rows] of [
  [GL.FLOAT_MAT2, 2, 2],
  [GL.FLOAT_MAT3, 3, 3],
  [GL.FLOAT_MAT4, 4, 4],
  [GL.FLOAT_MAT2x3, 2, 3],
  [GL.FLOAT_MAT2x4, 2, 4],
  [GL.FLOAT_MAT3x2, 3, 2],
  [GL.FLOAT_MAT3x4, 3, 4],
  [GL.FLOAT_MAT4x2, 4, 2],
  [GL.FLOAT_MAT4x3, 4, 3],
] as const) {
  TYPES.set(type, { baseType: GL.FLOAT, components: columns * rows, columns });
}

const OPAQUE: TypeLayout = { baseType: GL.INT, components: 1, columns: 1 };

for (const [target, ...samplers] of [
  [GL.TEXTURE_2D, GL.SAMPLER_2D, GL.SAMPLER_2D_SHADOW, GL.INT_SAMPLER_2D, GL.UNSIGNED_INT_SAMPLER_2D],
  [GL.TEXTURE_3D, GL.SAMPLER_3D, GL.INT_SAMPLER_3D, GL.UNSIGNED_INT_SAMPLER_3D],
  [
    GL.TEXTURE_CUBE_MAP,
    GL.SAMPLER_CUBE,
    GL.SAMPLER_CUBE_SHADOW,
    GL.INT_SAMPLER_CUBE,
    GL.UNSIGNED_INT_SAMPLER_CUBE,
  ],
  [
    GL.TEXTURE_2D_ARRAY,
    GL.SAMPLER_2D_ARRAY,
    GL.SAMPLER_2D_ARRAY_SHADOW,
    GL.INT_SAMPLER_2D_ARRAY,
    GL.UNSIGNED_INT_SAMPLER_2D_ARRAY,
  ],
] as const) {
  for (const sampler of samplers) TYPES.set(sampler, { ...OPAQUE, target });
}

/** Images and atomic counters, which are not listed, read as one integer. */
export const glslType = (type: number): TypeLayout => TYPES.get(type) ?? OPAQUE;

/** FLOAT, INT or UNSIGNED_INT for the texels that a sampler returns, or zero for a shadow sampler. */
export function sampledType(sampler: number): number {
  if (sampler >= GL.UNSIGNED_INT_SAMPLER_2D) return GL.UNSIGNED_INT;
  if (sampler >= GL.INT_SAMPLER_2D) return GL.INT;
  const shadows = [GL.SAMPLER_2D_SHADOW, GL.SAMPLER_CUBE_SHADOW, GL.SAMPLER_2D_ARRAY_SHADOW];
  return shadows.includes(sampler) ? 0 : GL.FLOAT;
}
