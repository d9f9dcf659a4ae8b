// A number as a spreadsheet shows it in a cell.

export type DecimalMark = "." | ",";

const MAX_CELL_LENGTH = 400;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WORDS: ReadonlyMap<string, number> = new Map([
  ["true", 1],
  ["false", 0],
  ["nan", Number.NaN],
  ["-nan", Number.NaN],
  ...["inf", "infinity", "∞"].flatMap((word): [string, number][] => [
    [word, Infinity],
    [`+${word}`, Infinity],
    [`-${word}`, -Infinity],
  ]),
]);

/** Digits in threes, or as in India, with the other mark, a space or an apostrophe between them. */
const grouped = (other: string): RegExp =>
  new RegExp(`^[1-9]\\d{0,2}(?:([${other}\\s'’])(?:\\d{2}\\1)*\\d{3})(?:\\1\\d{3})*(?!\\d)`);
const GROUPED = { ".": grouped(","), ",": grouped(".") };

/** What a failed formula or a missing value leaves. It is no heading. */
export const NO_VALUE = /^(?:#[A-Z0-9/]+[!?]?|#{2,}|Err:\d+|n\/?a|null|none|[-–—?])$/i;

/** Undefined if the cell is no number with this mark. Infinity, too, for digits that no double can hold. */
export function numberIn(cell: string, mark: DecimalMark): number | undefined {
  if (cell.length > MAX_CELL_LENGTH) return undefined;
  if (PLAIN.test(cell) && (mark === "." || !cell.includes("."))) return Number(cell);
  const text = cell
    .replace(/^'|^="(.*)"$/, "$1")
    .replace(/[\u200B-\u200F\uFEFF]/g, "")
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(/\s?\p{Sc}\s?/u, "")
    .trim();
  if (WORDS.has(text.toLowerCase())) return WORDS.get(text.toLowerCase());
  const [, sign = "", digits = "", percent] =
    /^([+-]?)(.*?)(\s?%)?$/.exec(text.replace(/^\((.*)\)$|^([\d.,]+)-$/, "-$1$2")) ?? [];
  const ungrouped = digits.replace(GROUPED[mark], (groups) => groups.replace(/\D/g, ""));
  if (mark === "," && ungrouped.includes(".")) return undefined;
  const plain = sign + ungrouped.replace(mark, ".");
  if (!PLAIN.test(plain)) return undefined;
  return percent ? Number(plain) / 100 : Number(plain);
}

export function isNumber(cell: string): boolean {
  return (numberIn(cell, ".") ?? numberIn(cell, ",")) !== undefined;
}
