// A camera stores a photograph as its sensor lay, and notes in EXIF which way is up. Browsers turn it.
import type { PixelSource } from "../webgl/canvas-context.js";

const APP1 = 0xffe1;
const START_OF_SCAN = 0xffda;
const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;
const UPRIGHT = 1;

function orientationInTiff(tiff: DataView): number {
  const little = tiff.getUint8(0) === "I".charCodeAt(0);
  const directory = tiff.getUint32(4, little);
  for (let index = 0; index < tiff.getUint16(directory, little); index++) {
    const entry = directory + 2 + index * ENTRY_BYTES;
    if (tiff.getUint16(entry, little) === ORIENTATION_TAG) return tiff.getUint16(entry + 8, little);
  }
  return UPRIGHT;
}

function orientationOf(jpeg: Buffer): number {
  try {
    for (let at = 2; jpeg.readUInt16BE(at) !== START_OF_SCAN; at += 2 + jpeg.readUInt16BE(at + 2)) {
      if (jpeg.readUInt16BE(at) !== APP1 || jpeg.toString("latin1", at + 4, at + 10) !== "Exif\0\0") continue;
      const tiff = jpeg.subarray(at + 10, at + 2 + jpeg.readUInt16BE(at + 2));
      return orientationInTiff(new DataView(tiff.buffer, tiff.byteOffset, tiff.length));
    }
  } catch (error) {
    // Damaged metadata is no reason to refuse the picture.
    if (!(error instanceof RangeError)) throw error;
  }
  return UPRIGHT;
}

/** The pixels that were decoded from `jpeg`, the right way up. */
export function turnUpright(stored: PixelSource, jpeg: Buffer): PixelSource {
  const orientation = orientationOf(jpeg);
  if (orientation <= UPRIGHT || orientation > 8) return stored;
  const transposed = orientation >= 5;
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const [width, height] = transposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const from = new DataView(stored.data.buffer, stored.data.byteOffset, stored.data.length);
  const to = new DataView(new ArrayBuffer(stored.data.length));
  for (let row = 0; row < stored.height; row++) {
    const y = fromBottom ? stored.height - 1 - row : row;
    for (let column = 0; column < stored.width; column++) {
      const x = fromRight ? stored.width - 1 - column : column;
      const place = transposed ? x * width + y : y * width + x;
      to.setUint32(place * 4, from.getUint32((row * stored.width + column) * 4));
    }
  }
  return { width, height, data: new Uint8Array(to.buffer) };
}
