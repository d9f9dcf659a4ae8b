import { FileError } from "../../errors.js";

/** The types that a buffer's elements can have, by NumPy's names. */
export const ELEMENT_TYPES = {
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  uint8: Uint8Array,
} as const;

export type ElementType = keyof typeof ELEMENT_TYPES;
export type Elements = (typeof ELEMENT_TYPES)[ElementType]["prototype"];

export function isElementType(name: string): name is ElementType {
  return Object.hasOwn(ELEMENT_TYPES, name);
}

/** Numbers from a file, in row-major order. */
export interface Numbers {
  readonly shape: readonly number[];
  /** Whether they are decimal text, which is expected to be rounded. */
  readonly decimal: boolean;
  at(index: number): number | bigint;
}

export function countOf(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

/**
 * Stores the numbers as `type`. A number that the type cannot hold is an error, except that floats are
 * rounded. Returns how many binary floats or whole numbers were.
 */
export function storeNumbers(numbers: Numbers, into: Elements, type: ElementType, file: string): number {
  let rounded = 0;
  for (let index = 0; index < into.length; index++) {
    const given = numbers.at(index);
    const value = Number(given);
    into[index] = value;
    const stored = into[index];
    if (stored === value || (Number.isNaN(stored) && Number.isNaN(value))) continue;
    if (type !== "float32" || !Number.isFinite(stored)) {
      throw new FileError(
        `${file}: element ${index} is ${given}, which ${type} cannot hold. Correct it, or choose another --type.`,
      );
    }
    if (!numbers.decimal || Number.isSafeInteger(value)) rounded++;
  }
  return rounded;
}

/** A float gets the fewest digits that read back as the same 32 bits. */
export function formatElement(value: number, of: Elements): string {
  if (Object.is(value, -0)) return "-0.0";
  if (!(of instanceof Float32Array) || !Number.isFinite(value) || Number.isSafeInteger(value))
    return String(value);
  for (let digits = 6; ; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
}
