import { type GlslType, glslName, type Scalar } from "../../compute/glsl-types.js";
import type { GlslVariable, StructType, ValueType } from "./syntax.js";

const NO_SIZES: readonly number[] = [];
const ESSL1_TYPE = /^(?:void|float|int|bool|[bi]?vec[234]|mat[234]|sampler(?:2D|Cube))$/;
const OPAQUE_TYPE =
  /^(?:[iu]?(?:sampler|image)(?:2D|3D|Cube|Buffer)(?:MS)?(?:Array)?(?:Shadow)?|samplerExternalOES|atomic_uint)$/;

export const namedType = (name: string, struct?: StructType): ValueType => ({
  name,
  shape: undefined,
  struct,
  sizes: NO_SIZES,
});

const NUMERIC_TYPES = new Map<string, ValueType>();
for (const scalar of ["float", "int", "uint", "bool"] as const) {
  for (let rows = 1; rows <= 4; rows++) {
    for (let columns = 1; columns <= (scalar === "float" && rows > 1 ? 4 : 1); columns++) {
      const shape = { scalar, columns, rows };
      const type = { name: glslName(shape), shape, struct: undefined, sizes: NO_SIZES };
      NUMERIC_TYPES.set(type.name, type);
      if (columns > 1) NUMERIC_TYPES.set(`mat${columns}x${rows}`, type);
    }
  }
}

/** The type that a keyword names in this version of the language. */
export function builtInType(word: string, version: number): ValueType | undefined {
  if (version === 100 && !ESSL1_TYPE.test(word)) return undefined;
  const numeric = NUMERIC_TYPES.get(word);
  if (numeric) return numeric;
  const isOpaque = (word.includes("ampler") || version > 300) && OPAQUE_TYPE.test(word);
  return word === "void" || isOpaque ? namedType(word) : undefined;
}

export function numericType(scalar: Scalar, rows = 1, columns = 1): ValueType | undefined {
  return NUMERIC_TYPES.get(glslName({ scalar, columns, rows }));
}

/** Undefined for an array. */
export const shapeOf = (type: ValueType | undefined): GlslType | undefined =>
  type?.sizes.length ? undefined : type?.shape;

export const isArray = (type: ValueType | undefined): boolean => !!type?.sizes.length;
export const holdsArray = (type: ValueType | undefined): boolean =>
  isArray(type) || !!type?.struct?.holdsArray;
export const holdsOpaque = ({ shape, struct }: ValueType): boolean => (struct ? struct.holdsOpaque : !shape);

export function arrayOf(type: ValueType, sizes: ValueType["sizes"]): ValueType {
  return sizes.length === 0 ? type : { ...type, sizes: [...sizes, ...type.sizes] };
}

export const elementOf = (type: ValueType): ValueType => ({ ...type, sizes: type.sizes.slice(1) });

/** A length that is not known counts as 1. */
export const elementCount = ({ sizes }: ValueType): number =>
  sizes.reduce((count: number, size) => count * (size ?? 1), 1);

export function componentCount(type: ValueType): number {
  const { shape, struct } = type;
  return elementCount(type) * (shape ? shape.columns * shape.rows : (struct?.components ?? 1));
}

export function sameType(a: ValueType, b: ValueType): boolean {
  return (
    a.name === b.name &&
    a.struct === b.struct &&
    a.sizes.length === b.sizes.length &&
    a.sizes.every((size, axis) => size === b.sizes[axis])
  );
}

export function structOf(start: number, members: readonly GlslVariable[], isBlock: boolean): StructType {
  const types = members.map(({ type }) => type);
  return {
    start,
    members: new Map(members.map((member) => [member.name, member])),
    isBlock,
    depth: 1 + types.reduce((deepest, { struct }) => Math.max(deepest, struct?.depth ?? 0), 0),
    components: types.reduce((sum, type) => sum + componentCount(type), 0),
    memberCount: types.reduce((sum, { struct }) => sum + 1 + (struct?.memberCount ?? 0), 0),
    holdsArray: types.some(holdsArray),
    holdsOpaque: types.some(holdsOpaque),
  };
}
