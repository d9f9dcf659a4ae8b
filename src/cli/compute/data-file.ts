import { extname } from "node:path";
import { bytesOf } from "../../compute/array-types.js";
import { decodeImage, isImageFile } from "../../decode-image.js";
import { FileError } from "../../errors.js";
import { encodePngSync, type RgbaPixels } from "../../png.js";
import { decodeText, readFileUpTo, readStandardInput } from "../../text-file.js";
import type { BufferPlan } from "./buffer-plans.js";
import { type CsvOptions, decodeCsv, encodeCsv } from "./csv.js";
import type { DecimalMark } from "./csv-cells.js";
import type { Elements, ElementType, Numbers } from "./elements.js";
import { decodeJson, encodeJson } from "./json.js";
import { decodeNpy, encodeNpy, isNpy } from "./npy.js";
import { pixelMeaningOf, toPicture } from "./pictures.js";

const MAX_FILE_BYTES = 2 ** 30;
/** Parsed text takes many times its size in memory. */
const MAX_TEXT_BYTES = 128 * 2 ** 20;

/** Of a ZIP archive, as .xlsx and .ods are, and of the older .xls. */
const WORKBOOK_STARTS = ["504b0304", "d0cf11e0"];

const DATA_FORMATS = ["json", "csv", "tsv", "png", "npy", "raw"] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

const FORMAT_NAMES = ".json, .csv, .tsv, .png, .npy, or .bin or .raw for raw bytes";

/** A buffer's contents and how to write them out. */
export interface BufferContents {
  readonly elements: Elements;
  readonly type: ElementType;
  readonly shape: readonly number[];
}

/** Whether a name is "-", or one such as "csv:-", which stand for standard input or output. */
export const isStream = (file: string): boolean => /^(\w+:)?-$/.test(file);

export const nameOfInput = (file: string): string => (isStream(file) ? "standard input" : file);

function statedFormat(file: string): DataFormat | undefined {
  const stated = (isStream(file) ? file.slice(0, -2) : extname(file).slice(1)).toLowerCase();
  const format = stated === "bin" ? "raw" : DATA_FORMATS.find((known) => known === stated);
  if (format || !stated || !isStream(file)) return format;
  throw new FileError(`${file} names no format. Put one of ${DATA_FORMATS.join(", ")} before the colon.`);
}

/** Numbers, a picture, or raw bytes. Any file would pass for those, so only its name can say that it is. */
export async function readDataFile(file: string, csv: CsvOptions): Promise<Numbers | RgbaPixels | Buffer> {
  const format = statedFormat(file);
  const name = nameOfInput(file);
  const bytes = await (isStream(file)
    ? readStandardInput(MAX_FILE_BYTES)
    : readFileUpTo(file, MAX_FILE_BYTES));
  if (bytes.length === 0) throw new FileError(`${name} is empty.`);
  const whole = <Data>(data: Data): Data => {
    if (csv.columns) csv.note?.(`${name} is not CSV, so all of it is read, whatever --columns says`);
    return data;
  };
  if (format === "npy" || isNpy(bytes)) return whole(decodeNpy(bytes, name));
  if (format === "raw") return whole(bytes);
  if (format === "png" || isImageFile(bytes)) return decodeImage(bytes, name);
  if (WORKBOOK_STARTS.includes(bytes.toString("hex", 0, 4)))
    throw new FileError(`${name} is a workbook or an archive. Save the sheet as CSV, or unpack it.`);
  const start = decodeText(bytes.subarray(0, 1024));
  if (start.includes("\0")) {
    if (format) throw new FileError(`${name} is not a text file: it holds NUL bytes.`);
    throw new FileError(
      `Cannot tell what ${name} holds. ` +
        (isStream(file) ? "For raw bytes, write raw:-." : `A data file's name ends in ${FORMAT_NAMES}.`),
    );
  }
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new FileError(
      `${name} is over the limit of ${MAX_TEXT_BYTES} bytes of text. Use .npy or raw bytes.`,
    );
  }
  const isJson = format ? format === "json" : /^\s*[[{]/.test(start);
  return isJson ? whole(decodeJson(decodeText(bytes), name)) : decodeCsv(decodeText(bytes), name, csv);
}

export function outputFormat(file: string): DataFormat {
  const format = file === "-" ? "json" : statedFormat(file);
  if (format) return format;
  throw new FileError(`Cannot tell what to write to ${file}. End its name in ${FORMAT_NAMES}.`);
}

export function* encodeContents(
  contents: BufferContents,
  plan: BufferPlan,
  format: DataFormat,
  decimal: DecimalMark = ".",
): Generator<string | Uint8Array> {
  const { elements, type, shape } = contents;
  if (format === "raw") yield bytesOf(elements);
  else if (format === "npy") yield* encodeNpy(elements, type, shape);
  else if (format === "png") yield encodePngSync(toPicture(contents, pixelMeaningOf(plan)));
  else if (format !== "json")
    yield* encodeCsv(elements, shape, format === "tsv" ? "\t" : decimal === "," ? ";" : ",", decimal);
  else {
    yield* encodeJson(elements, shape);
    yield "\n";
  }
}
