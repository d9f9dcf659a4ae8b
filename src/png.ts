import { once } from "node:events";
import { constants } from "node:zlib";
import { PNG } from "pngjs";
import type { Size } from "./geometry.js";

/** Rows of red, green, blue and straight alpha, top first, with no padding. */
export interface RgbaPixels extends Size {
  readonly data: Uint8Array;
}

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
/** A file of a few bytes can claim any size. */
const MAX_PIXELS = 16384 * 16384;
/** Each row as its difference from the one above. By default pngjs tries all five, on the main thread. */
const FILTER_UP = 2;

export async function encodePng({ width, height, data }: RgbaPixels): Promise<Buffer> {
  const png = new PNG({
    filterType: FILTER_UP,
    deflateLevel: 6,
    deflateStrategy: constants.Z_DEFAULT_STRATEGY,
  });
  png.width = width;
  png.height = height;
  png.data = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const chunks: Buffer[] = [];
  png.on("data", (chunk: Buffer) => chunks.push(chunk));
  await once(png.pack(), "end");
  return Buffer.concat(chunks);
}

export function decodePng(file: Buffer): RgbaPixels {
  if (file.length < 24 || !SIGNATURE.equals(file.subarray(0, SIGNATURE.length))) {
    throw new Error("it is not a PNG file");
  }
  if (file.readUInt32BE(16) * file.readUInt32BE(20) > MAX_PIXELS) {
    throw new Error(`it has more than ${MAX_PIXELS} pixels`);
  }
  const { width, height, data } = PNG.sync.read(file);
  return { width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.byteLength) };
}
