// Writes PNG files. It needs only zlib, so a screenshot does not wait for the image decoder to load.
import { promisify } from "node:util";
import type * as Zlib from "node:zlib";
import type { Size } from "./geometry.js";
import { lazyPackage } from "./lazy-package.js";
import { BYTES_PER_PIXEL } from "./pixel-format.js";
import { pixelsAddon } from "./system/pixels-addon.js";

const zlib = lazyPackage<typeof Zlib>("node:zlib");

/** Rows of red, green, blue and straight alpha, top first, with no padding. */
export interface RgbaPixels extends Size {
  readonly data: Uint8Array;
}

export const SIGNATURE: Buffer = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const RGBA_8_BITS = Buffer.from([8, 6, 0, 0, 0]);
/** zlib's default makes a shaded picture 30% smaller, and takes four times as long. */
const QUICK_LEVEL = 2;

/** It is compressed off the main thread. */
export async function encodePng(pixels: RgbaPixels): Promise<Buffer> {
  return assemble(
    pixels,
    await promisify(zlib().deflate)(rowDifferences(pixels), { level: QUICK_LEVEL, chunkSize: 2 ** 18 }),
  );
}

export function encodePngSync(pixels: Size & { readonly data: Uint8Array | Uint8ClampedArray }): Buffer {
  return assemble(pixels, zlib().deflateSync(rowDifferences(pixels)));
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
  const rows = Buffer.allocUnsafeSlow((stride + 1) * height);
  pixelsAddon().filterUp(new Uint8Array(data.buffer, data.byteOffset, stride * height), rows, stride);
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
  const stored = zlib().gzipSync(body, { level: 0, chunkSize: body.length + 1024 });
  return Buffer.concat([
    words(body.length - type.length),
    body,
    words(stored.readUInt32LE(stored.length - 8)),
  ]);
}
