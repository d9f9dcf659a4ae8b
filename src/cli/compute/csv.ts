// Tables of numbers as spreadsheets save them. What could mean two things is refused, and never guessed.
import type * as CsvParse from "csv-parse/sync";
import { FileError, messageOf } from "../../errors.js";
import { lazyPackage } from "../../lazy-package.js";
import type { DecimalMark } from "./csv-cells.js";
import { type CsvDialect, findDialect } from "./csv-dialect.js";
import { CsvTable, OtherDecimalMark } from "./csv-table.js";
import { countOf, type Elements, formatElement, type Numbers } from "./elements.js";

const MAX_LINE_LENGTH = 2 ** 24;
const CHUNK_LENGTH = 65_536;

const csvParse = lazyPackage<typeof CsvParse>("csv-parse/sync");

export interface CsvOptions {
  /** Headings, or numbers from 1. */
  readonly columns?: readonly string[] | undefined;
  readonly decimal?: DecimalMark | undefined;
  readonly skipRows?: number | undefined;
  /** Hears of what was left out or assumed. */
  readonly note?: (message: string) => void;
}

export function decodeCsv(text: string, file: string, options: CsvOptions): Numbers {
  const { skipRows = 0, decimal } = options;
  const start = skipLines(text, skipRows, file);
  const dialect = findDialect(text.slice(start), decimal);
  const read = (mark: DecimalMark, reason: string | undefined): Numbers => {
    const table = new CsvTable(file, dialect, options, mark, reason);
    forEachRow(text.slice(start), dialect, file, skipRows, (cells, line) => table.add(cells, line));
    return table.finish();
  };
  try {
    return read(decimal ?? ".", decimal && "--decimal");
  } catch (error) {
    if (error instanceof OtherDecimalMark) return read(",", error.message);
    throw error;
  }
}

/** Returns where the rest begins, and refuses a line whose cells would take too much memory. */
function skipLines(text: string, count: number, file: string): number {
  let rest = text.length;
  for (let start = 0, line = 0; start < text.length; line++) {
    if (line === count) rest = start;
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (end - start > MAX_LINE_LENGTH) {
      throw new FileError(
        `${file}:${line + 1}: the line is over the limit of ${MAX_LINE_LENGTH} characters. Use .npy or raw bytes.`,
      );
    }
    start = end;
  }
  return rest;
}

/** csv-parse builds an error for each row that is not as long as the first, so a title would slow all the others. */
function usualEmptyRow(text: string, delimiter: string): string {
  const start = text.lastIndexOf("\n", text.length / 2) + 1;
  const [middle = ""] = text.slice(start, start + CHUNK_LENGTH).split("\n", 1);
  return `""${delimiter.repeat(middle.replace(/"[^"]*"/g, "").split(delimiter).length - 1)}\n`;
}

function forEachRow(
  text: string,
  { delimiter }: CsvDialect,
  file: string,
  skipped: number,
  visit: (cells: string[], line: number) => void,
): void {
  // A space beside a quote would hide the quote.
  const tidy = delimiter === " " ? text.replace(/ {2,}/g, " ").replace(/^ | $/gm, "") : text;
  let line = skipped;
  try {
    csvParse().parse(usualEmptyRow(tidy, delimiter) + tidy, {
      delimiter,
      record_delimiter: "\n",
      ltrim: delimiter !== " " && delimiter !== "\t",
      skip_empty_lines: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record(cells: string[], { lines }) {
        line = skipped + lines - 1;
        visit(
          cells.map((cell) => cell.trim()),
          line,
        );
        return null;
      },
    });
  } catch (cause) {
    if (!(cause instanceof csvParse().CsvError)) throw cause;
    const problem = cause.code === "CSV_QUOTE_NOT_CLOSED" ? "a quote is not closed" : messageOf(cause);
    throw new FileError(`${file}:${line + 1}: ${problem}.`, { cause });
  }
}

/** A line for each index of the first dimension, in pieces. */
export function* encodeCsv(
  elements: Elements,
  shape: readonly number[],
  delimiter: string,
  decimal: DecimalMark,
): Generator<string> {
  const columns = countOf(shape.slice(1));
  let text = "";
  for (const [index, value] of elements.entries()) {
    text += formatElement(value, elements).replace(".", decimal) + ((index + 1) % columns ? delimiter : "\n");
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
