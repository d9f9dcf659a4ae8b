// Finds the numbers among the rows of a sheet: below titles and headings, and above notes.
import { FileError } from "../../errors.js";
import type { CsvOptions } from "./csv.js";
import { type DecimalMark, isNumber, NO_VALUE, numberIn } from "./csv-cells.js";
import type { CsvDialect } from "./csv-dialect.js";
import type { Numbers } from "./elements.js";

/** The file has to be read again, with decimal commas. The message says which line showed that. */
export class OtherDecimalMark extends Error {}

const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;

const quote = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}...` : cell);

/** A number with a slip in it is no heading, so that a first row cannot be lost to one. */
const isWords = (cell: string): boolean =>
  !isNumber(cell) && !NO_VALUE.test(cell) && (!/^[-+.,\s]*\d/.test(cell) || /\p{L}{3}/u.test(cell));

export class CsvTable {
  #values = new Float64Array(1024);
  #count = 0;
  /** The last row of words above the numbers. */
  #headings: readonly string[] | undefined;
  /** The indices of the cells that are read, once they are known. */
  #columns: readonly number[] | undefined;
  /** With no --columns, where the cells of a row begin and end. */
  #start = 0;
  #width = Infinity;
  /** The columns that began with words, and those words. */
  readonly #labels = new Map<number, string>();
  /** How many rows above the numbers there are. */
  #rowsAbove = 0;
  #lastLine = 0;
  #firstLine = 0;
  #gap: number | undefined;
  #footer: { readonly line: number; readonly cell: string } | undefined;
  /** The first cell that the other mark would give another value. */
  #doubt: { readonly line: number; readonly cell: string } | undefined;

  /** @param settledBy What has shown that `mark` is right, if anything has. */
  constructor(
    private readonly file: string,
    private readonly dialect: CsvDialect,
    private readonly options: CsvOptions,
    private readonly mark: DecimalMark,
    private settledBy: string | undefined,
  ) {}

  add(cells: readonly string[], line: number): void {
    const first = cells.find((cell) => cell !== "");
    if (first === undefined) return;
    if (this.#count === 0 && this.#isAboveNumbers(cells)) return;
    if (first.startsWith("#") && !NO_VALUE.test(first)) return;
    this.#columns ??= this.#allColumns(cells);
    if (this.#count > 0 && this.#isNote(cells, this.#columns)) {
      this.#footer ??= { line, cell: first };
      return;
    }
    if (this.#footer) throw this.#notNumber(this.#footer.cell, this.#footer.line);
    this.#checkWidth(cells, line);
    for (const [column, words] of this.#labels)
      if (isNumber(cells[column] ?? "")) throw this.#notNumber(words, this.#firstLine, column);
    for (const column of this.#columns) this.#push(this.#read(cells[column] ?? "", line, column));
    if (this.#firstLine && line > this.#lastLine + 1) this.#gap ??= line - 1;
    this.#firstLine ||= line;
    this.#lastLine = line;
  }

  finish(): Numbers {
    const { file, options } = this;
    if (options.columns && !this.#columns) {
      const known = this.#headings?.filter(Boolean).slice(0, 20).map(quote).join(", ");
      throw new FileError(
        `${file} has no row with the headings ${options.columns.map(quote).join(", ")}.${known ? ` It has ${known}.` : ""}`,
      );
    }
    if (this.#count === 0) throw new FileError(`${file} holds no numbers.`);
    if (this.#doubt && !this.settledBy) {
      throw this.#fail(
        this.#doubt.line,
        `${quote(this.#doubt.cell)} could have three decimals or be in the thousands. ` +
          'Say which mark is the decimal one, with --decimal "." or --decimal ",".',
      );
    }
    const width = this.#columns?.length ?? 1;
    for (const remark of this.#remarks(width)) options.note?.(`${file}: ${remark}`);
    const values = this.#values;
    const shape = width === 1 ? [this.#count] : [this.#count / width, width];
    return { shape, decimal: true, at: (index) => values[index] ?? Number.NaN };
  }

  /** What the user may not expect. One row of headings goes without saying. */
  *#remarks(width: number): Generator<string> {
    const { doubtful } = this.dialect;
    const headings = this.#headings ?? [];
    if (doubtful && !this.#headings)
      yield `${quote(doubtful)} is read as ${width} numbers. If it is one, add --decimal ","`;
    if (this.#rowsAbove > 1 || headings.some((heading) => /(^|\s)\d/.test(heading)))
      yield `the numbers are taken to begin on line ${this.#firstLine}`;
    if (this.#labels.size > 0)
      yield `left out the words in column ${Array.from(this.#labels.keys(), (column) => column + 1)
        .slice(0, 20)
        .join(", ")}`;
    if (headings[0] === "" && this.#columns?.[0] === 0 && !this.options.columns)
      yield "column 1 has no heading. If it only counts the rows, choose the --columns to read";
    if (this.#gap && width === 1) yield `left out line ${this.#gap}, which has no number`;
    if (this.#footer)
      yield `left out ${quote(this.#footer.cell)} on line ${this.#footer.line}, and what follows`;
  }

  #isAboveNumbers(cells: readonly string[]): boolean {
    const wanted = this.options.columns;
    if (wanted && !this.#columns) {
      const headings = cells.map((cell) => cell.replace(/^# */, "").toLowerCase());
      const named = wanted.map((name) => headings.indexOf(name.trim().toLowerCase()));
      const numbered = wanted.map((name) => (/^ *[1-9]\d* *$/.test(name) ? Number(name) - 1 : -1));
      const columns = numbered.map((column, at) => (column < 0 ? (named[at] ?? -1) : column));
      if (!columns.includes(-1)) this.#columns = columns;
      if (numbered.includes(-1)) {
        if (this.#columns || !cells.some(isNumber)) this.#headings = cells;
        return true;
      }
    }
    const read = this.#columns?.map((column) => cells[column] ?? "") ?? cells;
    const isTitle = this.dialect.delimiter === " " && isWords(cells[0] ?? "") && !wanted;
    // A row of units has dashes.
    const isHeading = read.some(isWords) && read.every((cell) => isWords(cell) || NO_VALUE.test(cell));
    if (!isTitle && !isHeading && read.some(Boolean)) return false;
    if (this.#headings && wanted && read.every((cell) => cell === "") && cells.some(isNumber)) return false;
    if (/^sep=$/i.test(cells[0] ?? "")) return true;
    this.#headings = cells;
    this.#rowsAbove++;
    return true;
  }

  #isNote(cells: readonly string[], columns: readonly number[]): boolean {
    if (cells.some((cell) => TOTAL.test(cell))) return true;
    if (columns.some((column) => isNumber(cells[column] ?? ""))) return false;
    return cells.every((cell) => cell === "" || isWords(cell));
  }

  /** A sheet's empty margins are saved with it, and so are the names of its rows. */
  #allColumns(cells: readonly string[]): number[] {
    const headings =
      (this.#headings?.length === cells.length && this.dialect.delimiter !== " " && this.#headings) || [];
    const isUsed = (cell: string, column: number): boolean => cell !== "" || !!headings[column];
    const start = cells.findIndex(isUsed);
    this.#width = cells.findLastIndex(isUsed) + 1;
    const used = Array.from({ length: this.#width - start }, (_, index) => start + index);
    this.#start = start;
    for (const [column, cell] of cells.entries()) if (cell && isWords(cell)) this.#labels.set(column, cell);
    return used.filter((column) => !this.#labels.has(column));
  }

  #checkWidth(cells: readonly string[], line: number): void {
    const { doubtful } = this.dialect;
    const start = this.#start;
    const stray = cells.findIndex((cell, column) => cell !== "" && (column < start || column >= this.#width));
    const isShort = Number.isFinite(this.#width) && cells.length < this.#width;
    if (doubtful && (stray >= 0 || isShort || this.#headings?.length === 1)) {
      throw new FileError(
        `${this.file}: ${quote(doubtful)} could be one number or several. ` +
          'Add --decimal "," if it is one, or --decimal "." if not.',
      );
    }
    if (stray < 0 && !isShort) return;
    const filled = cells.filter(Boolean).length;
    throw this.#fail(
      line,
      `the row has ${filled} cell${filled === 1 ? "" : "s"}, and line ${this.#firstLine} has ${this.#width - start}. ` +
        "Every row needs a number in the same columns.",
    );
  }

  #read(cell: string, line: number, column: number): number {
    const value = numberIn(cell, this.mark);
    if (!this.settledBy && /[.,]/.test(cell)) {
      const other = numberIn(cell, ",");
      if (value === undefined && other !== undefined) throw new OtherDecimalMark(`line ${line}`);
      if (other === undefined && value !== undefined) this.settledBy = `line ${line}`;
      // Only spreadsheets that write decimal commas put semicolons between cells.
      else if (cell.includes(",") || this.dialect.delimiter === ";") this.#doubt ??= { line, cell };
    }
    if (value === undefined) throw this.#notNumber(cell, line, column);
    if (Math.abs(value) === Infinity && /\d/.test(cell))
      throw this.#fail(line, `${quote(cell)} is too large for a number. Write Infinity if that is meant.`);
    return value;
  }

  #notNumber(cell: string, line: number, column?: number): FileError {
    const heading = column === undefined ? undefined : this.#headings?.[column];
    const where =
      column === undefined ? "" : ` in column ${column + 1}${heading ? ` (${quote(heading)})` : ""}`;
    if (isNumber(cell)) {
      return this.#fail(
        line,
        `${quote(cell)}${where} is not a number with the decimal mark "${this.mark}", which ${this.settledBy} has. ` +
          "Use one mark throughout.",
      );
    }
    const remedy = `Correct it, write NaN, or choose the --columns to read${this.#firstLine ? "" : " or --skip-rows"}.`;
    return this.#fail(
      line,
      `${cell ? `${quote(cell)}${where} is not a number` : `the cell${where} is empty`}. ${remedy}`,
    );
  }

  #fail(line: number, problem: string): FileError {
    return new FileError(`${this.file}:${line}: ${problem}`);
  }

  #push(value: number): void {
    if (this.#count === this.#values.length) {
      const grown = new Float64Array(2 * this.#count);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.#count++] = value;
  }
}
