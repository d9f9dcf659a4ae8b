export const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
} as const;

export type ArrayTypeName = keyof typeof ARRAY_TYPES;

/** Any kind of typed array. */
export type TypedArray = NodeJS.TypedArray;

/** The constructor of a typed array, such as `Float32Array`. */
export interface ArrayType<Elements extends TypedArray = TypedArray> {
  /** Makes an array over existing memory. */
  new (buffer: ArrayBuffer): Elements;
  /** Gives the type of its arrays. */
  readonly prototype: Elements;
  /** Such as "Float32Array". */
  readonly name: string;
  /** The size of one element. */
  readonly BYTES_PER_ELEMENT: number;
}

export function isArrayTypeName(name: unknown): name is ArrayTypeName {
  return typeof name === "string" && Object.hasOwn(ARRAY_TYPES, name);
}

/** The same memory, as bytes. */
export function bytesOf(array: TypedArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}
