// Which character stands between the cells of a file. Spreadsheets choose it by the user's language.
import { type DecimalMark, isNumber } from "./csv-cells.js";

const SAMPLE_LENGTH = 65_536;

export interface CsvDialect {
  /** A space stands for any run of spaces. */
  readonly delimiter: string;
  /** A line that could as well be one number, if every line could. */
  readonly doubtful?: string;
}

export function findDialect(text: string, decimal: DecimalMark | undefined): CsvDialect {
  const [, stated] = /^"?sep=([^"\n])"?\n/i.exec(text) ?? [];
  if (stated) return { delimiter: stated };
  const end = text.length > SAMPLE_LENGTH ? text.lastIndexOf("\n", SAMPLE_LENGTH) : text.length;
  const lines = text
    .slice(0, end > 0 ? end : SAMPLE_LENGTH)
    .replace(/"[^"]*"/g, (quoted) => (/\d/.test(quoted) ? '"0"' : '"a"'))
    .split("\n")
    .map((line) => line.replace(/^ +/, ""))
    .filter((line) => /\d|true|false/i.test(line) && !line.startsWith("#"));
  // Titles and notes have words, and their punctuation says nothing.
  const bare = lines.filter((line) => !/\p{L}{2}/u.test(line));
  const rows = bare.length > 0 ? bare : lines;
  const isCommon = (delimiter: string): boolean =>
    2 * rows.filter((row) => (delimiter === " " ? row.trim() : row).includes(delimiter)).length >=
    rows.length;
  const certain = ["\t", ";", "|"].find(isCommon);
  if (certain) return { delimiter: certain };
  const spaced = rows.every((row) => row.trim().split(/ +/).every(isNumber) && !/,( |$)/.test(row));
  const delimiter = isCommon(" ") && spaced && (decimal === "," || !isCommon(",")) ? " " : ",";
  const doubtful = rows.every(isNumber) ? rows.find((row) => row.trim().includes(delimiter)) : undefined;
  if (doubtful === undefined || decimal === ".") return { delimiter };
  return decimal === "," ? { delimiter: "\t" } : { delimiter, doubtful };
}
