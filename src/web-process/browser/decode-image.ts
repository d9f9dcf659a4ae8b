import { FileError, messageOf } from "../../errors.js";
import type { PixelSource } from "../webgl/canvas-context.js";
import { turnUpright } from "./exif.js";

const MAX_JPEG_MEGAPIXELS = 268;
const MAX_JPEG_MEGABYTES = 4096;

/** Decodes a PNG or a JPEG to RGBA with straight alpha. `name` is for errors. */
export async function decodeImage(bytes: Uint8Array, name: string): Promise<PixelSource> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  try {
    if (file.toString("latin1", 1, 4) === "PNG") return (await import("../../png.js")).decodePng(file);
    if (file[0] !== 0xff || file[1] !== 0xd8) throw new Error("it is neither a PNG nor a JPEG file");
    const { decode } = await import("jpeg-js");
    const limits = { maxResolutionInMP: MAX_JPEG_MEGAPIXELS, maxMemoryUsageInMB: MAX_JPEG_MEGABYTES };
    return turnUpright(decode(file, { useTArray: true, ...limits }), file);
  } catch (cause) {
    throw new FileError(`Cannot decode ${name}: ${messageOf(cause)}.`, { cause });
  }
}
