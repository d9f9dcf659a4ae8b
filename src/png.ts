// Writes PNG files. It needs only zlib, so a screenshot does not wait for the image decoder to load.
import { promisify } from "node:util";
import { deflate, deflateSync, gzipSync } from "node:zlib";
import type { Size } from "./geometry.js";
import { BYTES_PER_PIXEL } from "./pixel-format.js";

/** Rows of red, green, blue and straight alpha, top first, with no padding. */
export interface RgbaPixels extends Size {
  readonly data: Uint8Array;
}

export const SIGNATURE: Buffer = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const RGBA_8_BITS = Buffer.from([8, 6, 0, 0, 0]);
const FILTER_UP = 2;

/** It is compressed off the main thread. */
export async function encodePng(pixels: RgbaPixels): Promise<Buffer> {
  return assemble(pixels, await promisify(deflate)(rowDifferences(pixels), { chunkSize: 2 ** 18 }));
}

export function encodePngSync(pixels: Size & { readonly data: Uint8Array | Uint8ClampedArray }): Buffer {
  return assemble(pixels, deflateSync(rowDifferences(pixels)));
}

function assemble(size: Size, compressed: Buffer): Buffer {
  return Buffer.concat([SIGNATURE, header(size), chunk("IDAT", compressed), chunk("IEND")]);
}

/** Each row as its difference from the one above, which makes gradients small. */
function rowDifferences({
  width,
  height,
  data,
}: Size & { readonly data: Uint8Array | Uint8ClampedArray }): Buffer {
  const stride = width * BYTES_PER_PIXEL;
  const rows = Buffer.alloc((stride + 1) * height);
  rows.set(data.subarray(0, stride), 1);
  for (let y = 1; y < height; y++) {
    rows[y * stride + y] = FILTER_UP;
    for (let at = y * stride, end = at + stride; at < end; at++)
      rows[at + y + 1] = (data[at] ?? 0) - (data[at - stride] ?? 0);
  }
  return rows;
}

export function header({ width, height }: Size): Buffer {
  return chunk("IHDR", words(width, height), RGBA_8_BITS);
}

export function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

export function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  // zlib.crc32 needs Node 20.15, but a gzip stream ends with the same checksum and then a length.
  const stored = gzipSync(body, { level: 0, chunkSize: body.length + 1024 });
  return Buffer.concat([
    words(body.length - type.length),
    body,
    words(stored.readUInt32LE(stored.length - 8)),
  ]);
}
