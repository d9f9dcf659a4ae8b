import { extname } from "node:path";
import { bytesOf } from "../../compute/array-types.js";
import { FileError } from "../../errors.js";
import { decodeText, readFileUpTo } from "../../text-file.js";
import type { Elements, ElementType, Numbers } from "./elements.js";
import { decodeJson, encodeJson } from "./json.js";
import { decodeNpy, encodeNpy, isNpy } from "./npy.js";

const MAX_FILE_BYTES = 2 ** 30;
/** Parsed JSON takes many times its size in memory. */
const MAX_JSON_BYTES = 128 * 2 ** 20;

export type Format = "json" | "npy" | "raw";

const FORMATS: Readonly<Record<string, Format>> = {
  ".json": "json",
  ".npy": "npy",
  ".bin": "raw",
  ".raw": "raw",
};
const FORMAT_NAMES = ".json, .npy, or .bin or .raw for raw bytes";

/** A buffer's contents and how to write them out. */
export interface Result {
  readonly elements: Elements;
  readonly type: ElementType;
  readonly shape: readonly number[];
}

/** Numbers, or raw bytes. Any file would pass for those, so only its name can say that it is. */
export async function readDataFile(file: string): Promise<Numbers | Buffer> {
  const bytes = await readFileUpTo(file, MAX_FILE_BYTES);
  const format = FORMATS[extname(file).toLowerCase()];
  if (bytes.length === 0) throw new FileError(`${file} is empty.`);
  if (format === "npy" || isNpy(bytes)) return decodeNpy(bytes, file);
  if (format === "raw") return bytes;
  if (format !== "json" && !/^\s*\[/.test(decodeText(bytes.subarray(0, 1024)))) {
    throw new FileError(`Cannot tell what ${file} holds. A data file's name ends in ${FORMAT_NAMES}.`);
  }
  if (bytes.length > MAX_JSON_BYTES) {
    throw new FileError(
      `${file} is over the limit of ${MAX_JSON_BYTES} bytes of JSON. Use .npy or raw bytes.`,
    );
  }
  return decodeJson(decodeText(bytes), file);
}

export function outputFormat(file: string): Format {
  const format = FORMATS[extname(file).toLowerCase()];
  if (format) return format;
  throw new FileError(`Cannot tell what to write to ${file}. End its name in ${FORMAT_NAMES}.`);
}

export function* encodeResult(
  { elements, type, shape }: Result,
  format: Format,
): Generator<string | Uint8Array> {
  if (format === "raw") yield bytesOf(elements);
  else if (format === "npy") yield* encodeNpy(elements, type, shape);
  else {
    yield* encodeJson(elements, shape);
    yield "\n";
  }
}
