// WebIDL's conversions of JavaScript values. They may run a page's code, so they all come before a call.
import { types } from "node:util";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "./canvas-context.js";
import { recordOf, type WebGLObject } from "./handles.js";
import type { ObjectRecord } from "./objects.js";

export function toFloat(value: unknown): number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") throw new TypeError("Cannot convert a BigInt value to a number");
  return Number(value);
}

export const toUint = (value: unknown): number => toFloat(value) >>> 0;
export const toInt = (value: unknown): number => toFloat(value) | 0;
export const toBoolean = (value: unknown): boolean => !!value;
export const toText = (value: unknown): string => `${value}`;

export function toLong(value: unknown): number {
  const number = toFloat(value);
  if (Number.isSafeInteger(number)) return number;
  return Number.isFinite(number) ? Number(BigInt.asIntN(64, BigInt(Math.trunc(number)))) : 0;
}

export function toUnsignedLong(value: unknown): number {
  const number = value === undefined ? 0 : toLong(value);
  return number < 0 ? number + 2 ** 64 : number;
}

export function wrongArgumentCount(method: string, count: number): TypeError {
  return new TypeError(`${method} cannot be called with ${count} argument${count === 1 ? "" : "s"}`);
}

function wrongType(expected: string, value: unknown): TypeError {
  const kind = value === null ? "null" : typeof value;
  const found = kind === "object" ? Object.prototype.toString.call(value).slice(8, -1) : kind;
  return new TypeError(`Expected ${expected}, but got ${found}`);
}

export function toRecord<Kind extends ObjectRecord>(
  value: unknown,
  kind: (new (...parameters: never[]) => Kind) & { Handle: typeof WebGLObject },
): Kind {
  const record = recordOf(value);
  if (record instanceof kind) return record;
  throw wrongType(`a ${kind.Handle.name}`, value);
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

function toSequence(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (isIterable(value)) return [...value];
  throw wrongType("an array", value);
}

export const toTexts = (value: unknown): string[] => Array.from(toSequence(value), toText);
export const toUints = (value: unknown): number[] => Array.from(toSequence(value), toUint);

export type NumberList = Float32Array | Int32Array | Uint32Array;

/** Handing a new typed array to native code costs more than a GL call, so short ones are used again. */
const REUSED_LENGTH = 16;

function listConverter<List extends NumberList>(
  Type: new (length: number) => List,
): (value: unknown) => List {
  const reused: List[] = [];
  return (value) => {
    if (value instanceof Type) return value;
    const items = toSequence(value);
    const list = reused[items.length] ?? new Type(items.length);
    if (list.length <= REUSED_LENGTH) reused[list.length] = list;
    for (let index = 0; index < list.length; index++) list[index] = toFloat(items[index]);
    return list;
  };
}

export const toFloat32List = listConverter<Float32Array>(Float32Array);
export const toInt32List = listConverter<Int32Array>(Int32Array);
export const toUint32List = listConverter<Uint32Array>(Uint32Array);

/** For a call that takes several lists, which must not be the same reused one. */
export const toOwnInt32List = (value: unknown): Int32Array =>
  value instanceof Int32Array ? value : Int32Array.from(toSequence(value), toInt);

export function toView(value: unknown): ArrayBufferView {
  if (ArrayBuffer.isView(value)) return value;
  throw wrongType("a typed array or a DataView", value);
}

export function isBufferSource(value: unknown): boolean {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

export function toBufferSource(value: unknown): ArrayBufferView {
  if (!types.isAnyArrayBuffer(value)) return toView(value);
  // A detached buffer has no length, and no view can be made of it.
  return value.byteLength ? new Uint8Array(value) : new Uint8Array(0);
}

export function isImage(value: unknown): value is PixelSource | HasPixelSource {
  if (typeof value !== "object" || value === null) return false;
  return PIXEL_SOURCE in value || ("width" in value && "height" in value && "data" in value);
}

export function toImage(value: unknown): PixelSource {
  if (isImage(value)) {
    const { width, height, data, premultiplied, opaque, bitmap } =
      PIXEL_SOURCE in value ? value[PIXEL_SOURCE]() : value;
    if (types.isUint8Array(data) || types.isUint8ClampedArray(data)) {
      return {
        width: toUint(width),
        height: toUint(height),
        data,
        premultiplied: !!premultiplied,
        opaque: !!opaque,
        bitmap: !!bitmap,
      };
    }
  }
  throw wrongType("an image, a canvas, or an object with a width, a height and RGBA bytes as data", value);
}
