// Where the texels of an image lie in a page's array. These sums keep GL inside it.
import * as GL from "./constants.js";
import type { Extent } from "./objects.js";
import { hex, invalidOperation } from "./refusal.js";
import type { PixelStore } from "./state.js";
import { bytesOf, elementSize } from "./views.js";

interface ClientType {
  readonly arrays: readonly string[];
  readonly bytes: number;
  /** Whether `bytes` hold a whole texel, not one channel. */
  readonly packed?: true;
}

const SHORTS: ClientType = { arrays: ["Uint16Array"], bytes: 2 };
const WORDS: ClientType = { arrays: ["Uint32Array"], bytes: 4 };

const TYPES = new Map<number, ClientType>([
  [GL.BYTE, { arrays: ["Int8Array"], bytes: 1 }],
  [GL.UNSIGNED_BYTE, { arrays: ["Uint8Array", "Uint8ClampedArray"], bytes: 1 }],
  [GL.SHORT, { arrays: ["Int16Array"], bytes: 2 }],
  [GL.UNSIGNED_SHORT, SHORTS],
  [GL.HALF_FLOAT, SHORTS],
  [GL.HALF_FLOAT_OES, SHORTS],
  [GL.INT, { arrays: ["Int32Array"], bytes: 4 }],
  [GL.UNSIGNED_INT, WORDS],
  [GL.FLOAT, { arrays: ["Float32Array"], bytes: 4 }],
  [GL.UNSIGNED_SHORT_5_6_5, { ...SHORTS, packed: true }],
  [GL.UNSIGNED_SHORT_4_4_4_4, { ...SHORTS, packed: true }],
  [GL.UNSIGNED_SHORT_5_5_5_1, { ...SHORTS, packed: true }],
  [GL.UNSIGNED_INT_2_10_10_10_REV, { ...WORDS, packed: true }],
  [GL.UNSIGNED_INT_10F_11F_11F_REV, { ...WORDS, packed: true }],
  [GL.UNSIGNED_INT_5_9_9_9_REV, { ...WORDS, packed: true }],
  [GL.UNSIGNED_INT_24_8, { ...WORDS, packed: true }],
  [GL.FLOAT_32_UNSIGNED_INT_24_8_REV, { arrays: [], bytes: 8, packed: true }],
]);

const CHANNELS = new Map<number, number>([
  [GL.ALPHA, 1],
  [GL.LUMINANCE, 1],
  [GL.RED, 1],
  [GL.RED_INTEGER, 1],
  [GL.DEPTH_COMPONENT, 1],
  [GL.LUMINANCE_ALPHA, 2],
  [GL.RG, 2],
  [GL.RG_INTEGER, 2],
  [GL.RGB, 3],
  [GL.RGB_INTEGER, 3],
]);

/** The bytes in one value of a type, and whether that is a whole texel or vertex. */
export function clientType(type: number): ClientType {
  const found = TYPES.get(type);
  if (!found) throw invalidOperation(`type ${hex(type)} has no known size`);
  return found;
}

export const channelCount = (format: number): number => CHANNELS.get(format) ?? 4;

export function texelSize(format: number, type: number): number {
  const { bytes, packed } = clientType(type);
  return packed ? bytes : bytes * channelCount(format);
}

/** An image in client memory. Only a volume heeds the settings for images. */
export interface ClientImage extends Extent {
  readonly format: number;
  readonly type: number;
  readonly volume: boolean;
}

export interface PixelLayout {
  readonly stride: number;
  /** Where the first texel starts and the last one ends. */
  readonly start: number;
  readonly end: number;
}

export function pixelLayout(store: PixelStore, image: ClientImage): PixelLayout {
  const { width, height, depth, volume } = image;
  const rowLength = store.rowLength || width;
  const imageHeight = (volume && store.imageHeight) || height;
  if (store.skipPixels + width > rowLength)
    throw invalidOperation("the skipped pixels and the width exceed the row length");
  if (volume && store.skipRows + height > imageHeight)
    throw invalidOperation("the skipped rows and the height exceed the image height");
  const size = texelSize(image.format, image.type);
  const stride = Math.ceil((rowLength * size) / store.alignment) * store.alignment;
  if (width * height * depth === 0) return { stride, start: 0, end: 0 };
  const start =
    ((volume ? store.skipImages * imageHeight : 0) + store.skipRows) * stride + store.skipPixels * size;
  return { stride, start, end: start + ((depth - 1) * imageHeight + height - 1) * stride + width * size };
}

/** The bytes of a page's array from `offset` on, if it is of the right kind and holds the whole layout. */
export function pixelBytes(
  view: ArrayBufferView,
  offset: number,
  type: number,
  layout: PixelLayout,
): Uint8Array {
  const { arrays } = clientType(type);
  if (!arrays.includes(Reflect.get(view, Symbol.toStringTag))) {
    throw invalidOperation(`type ${hex(type)} needs ${arrays[0] ? `a ${arrays[0]}` : "null as its pixels"}`);
  }
  const bytes = offset * elementSize(view) > view.byteLength ? undefined : bytesOf(view, offset);
  if (bytes && bytes.length >= layout.end) return bytes;
  throw invalidOperation(`the image needs ${layout.end} bytes, but the array has ${bytes?.length ?? 0}`);
}
