// The one image decoder, for pages, `Image.load` and the command line: libvips, through sharp.
import type Sharp from "sharp";
import { FileError, messageOf } from "./errors.js";
import { lazyPackage } from "./lazy-package.js";
import type { RgbaPixels } from "./png.js";

/** A file of a few bytes can claim any size. */
const MAX_PIXELS = 16384 * 16384;
/**
 * Their decoders fill a whole picture before they miss its data. A JPEG spends at least one bit on each block of
 * 8 by 8, and a GIF twelve bits on 4,096 pixels.
 */
const MOST_PIXELS_PER_BYTE: Readonly<Record<string, number>> = { jpeg: 8 * 64, gif: (8 * 4096) / 12 };
/** A GIF's first frame may cover only a part of it, so a picture of this size is given the benefit of the doubt. */
const CHEAP_PIXELS = 2048 * 2048;
/** How PNG, JPEG, WebP, GIF and AVIF begin. The other parsers in libvips are never reached. */
const KNOWN_START = /^(\x89PNG|\xff\xd8|RIFF.{4}WEBP|GIF8|.{4}ftypavi[fs])/s;
/** What cameras are known to write, and browsers overlook. Any other warning means that pixels are missing. */
const HARMLESS_WARNING = /extraneous bytes|Invalid SOS parameters|unknown JFIF|Unknown Adobe/;

// No file is decoded twice, so the cache would only hold on to memory.
const sharp = lazyPackage<typeof Sharp>("sharp", (library) => library.cache(false));

export function isImageFile(file: Uint8Array): boolean {
  return KNOWN_START.test(String.fromCharCode(...file.subarray(0, 12)));
}

/** Decodes to RGBA with straight alpha. `name` is for the FileError that a bad file gives. */
export async function decodeImage(file: Uint8Array, name: string): Promise<RgbaPixels> {
  try {
    return await decodePixels(file);
  } catch (cause) {
    throw new FileError(`Cannot decode ${name}: ${messageOf(cause)}.`, { cause });
  }
}

/** As `decodeImage`, but it throws the bare reason. */
export async function decodePixels(file: Uint8Array): Promise<RgbaPixels> {
  if (!isImageFile(file)) throw new Error("it is not a PNG, JPEG, WebP, GIF or AVIF file");
  const { width, height, format } = await sharp()(file, { limitInputPixels: false, failOn: "error" })
    .metadata()
    .catch(explain);
  if (width * height > MAX_PIXELS) throw new Error(`it has more than ${MAX_PIXELS} pixels`);
  if (width * height > Math.max(CHEAP_PIXELS, file.length * (MOST_PIXELS_PER_BYTE[format] ?? MAX_PIXELS)))
    throw new Error(
      `at ${file.length} bytes it is too short for the ${width}x${height} pixels that it claims`,
    );
  const decode = (failOn: "warning" | "error") =>
    sharp()(file, { failOn, limitInputPixels: MAX_PIXELS, ignoreIcc: true, autoOrient: format === "jpeg" })
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
  const { data, info } = await decode("warning")
    .catch((error) => (HARMLESS_WARNING.test(messageOf(error)) ? decode("error") : Promise.reject(error)))
    .catch(explain);
  return {
    width: info.width,
    height: info.height,
    data: new Uint8Array(data.buffer, data.byteOffset, data.length),
  };
}

function explain(cause: unknown): never {
  const [line = ""] = messageOf(cause).split("\n");
  const reason = line
    .replace(/^Input buffer has corrupt header:? ?|^Warning treated as error.*/, "")
    .replace(/^vips\w+: /i, "");
  throw new Error(`its data is damaged or ends early${reason && ` (${reason})`}`, { cause });
}
