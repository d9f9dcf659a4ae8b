// GL's commands that answer through a pointer, as functions that return the answer.
import type { Gl } from "./addon.js";

// The longest answer of a fixed length is a 4x4 matrix.
const integers = new Int32Array(16);
const names = new Uint32Array(1);
const longs = new BigInt64Array(4);

/** Runs a command that writes one integer. Zero if it fails. */
export function queryInteger(query: (into: Int32Array) => void): number {
  integers[0] = 0;
  query(integers);
  return integers[0];
}

export function getInteger(gl: Gl, name: number): number {
  return queryInteger((into) => gl.getIntegerv(name, into));
}

/** Runs a command that writes one 64-bit integer. Zero if it fails. */
export function queryLong(query: (into: BigInt64Array) => void): number {
  longs[0] = 0n;
  query(longs);
  return Number(longs[0]);
}

/** Runs a command that writes a string of fewer than `capacity` bytes. */
export function queryString(
  capacity: number,
  query: (capacity: number, length: Int32Array, into: Uint8Array) => void,
): string {
  const bytes = Buffer.alloc(capacity + 1);
  const length = queryInteger((into) => query(bytes.length, into, bytes));
  return bytes.toString("utf8", 0, length);
}

type NamesCommand = (count: number, names: Uint32Array) => void;

/** Makes one object: `createName(gl.genTextures)`. */
export function createName(generate: NamesCommand): number {
  names[0] = 0;
  generate(1, names);
  return names[0];
}

/** Deletes one object: `deleteName(gl.deleteTextures, texture)`. Zero is ignored. */
export function deleteName(remove: NamesCommand, name: number): void {
  names[0] = name;
  remove(1, names);
}
