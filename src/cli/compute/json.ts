import { inspect } from "node:util";
import { FileError, messageOf } from "../../errors.js";
import { findOverflow, lineAt } from "../json-numbers.js";
import { type Elements, formatElement, type Numbers } from "./elements.js";

const MAX_DIMENSIONS = 32;
const MAX_DEPTH = 256;
const MAX_LISTS = 2 ** 25;
const MAX_OBJECTS = 2 ** 20;
const CHUNK_LENGTH = 65_536;
/** JSON has no way to write these as numbers. */
const NOT_FINITE: ReadonlySet<unknown> = new Set(["NaN", "Infinity", "-Infinity"]);

/** JSON, and the bare NaN and Infinity that Python writes. Those come back as numbers, quoted or not. */
export function parseJson(text: string, file: string): unknown {
  const special = /NaN|Infinity/.test(text);
  const quoted = special ? text.replace(/(?<=^|[\s,:[])(NaN|-?Infinity)(?=$|[\s,\]}])/g, '"$1"') : text;
  checkStructure(quoted, file);
  let value: unknown;
  try {
    value = JSON.parse(
      quoted,
      special ? (_, value) => (NOT_FINITE.has(value) ? Number(value) : value) : undefined,
    );
  } catch (cause) {
    const problem = messageOf(cause)
      .replace(/\s+/g, " ")
      .replace(/ is not valid JSON$/, "")
      .replace(/ in JSON at position (\d+).*/, (_, at) => ` on line ${lineAt(quoted, Number(at))}`);
    throw new FileError(`${file} is not valid JSON: ${problem}.`, { cause });
  }
  const overflow = findOverflow(quoted);
  if (overflow) throw new FileError(`${file}: ${overflow}. Write "Infinity" if that is meant.`);
  return value;
}

/** A list or an object can be two bytes in the file, and dozens in memory. Brackets in strings count too. */
function checkStructure(text: string, file: string): void {
  const refuse = (what: string): FileError =>
    new FileError(`${file} ${what}, which is the limit for JSON. Use .npy or raw bytes.`);
  let [depth, lists, objects] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "]" || character === "}") depth--;
    if (character !== "[" && character !== "{") continue;
    if (++depth > MAX_DEPTH) throw refuse(`is nested more than ${MAX_DEPTH} deep`);
    if (character === "{" || text[at + 1] === "]") objects++;
    if (objects > MAX_OBJECTS) throw refuse(`has more than ${MAX_OBJECTS} objects or empty lists`);
    if (++lists > MAX_LISTS) throw refuse(`has more than ${MAX_LISTS} lists`);
  }
}

/** A number, a list of numbers, or lists of equal length nested to any depth. */
export function decodeJson(text: string, file: string): Numbers {
  const root = parseJson(text, file);
  const shape: number[] = [];
  for (let first = root; Array.isArray(first) && shape.length < MAX_DIMENSIONS; [first] = first) {
    shape.push(first.length);
  }
  const values: number[] = [];
  const path: number[] = [];
  const collect = (value: unknown): void => {
    const length = shape[path.length];
    if (length === undefined && (typeof value === "number" || typeof value === "boolean")) {
      values.push(Number(value));
    } else if (Array.isArray(value) && value.length === length) {
      for (const [index, element] of value.entries()) {
        path.push(index);
        collect(element);
        path.pop();
      }
    } else {
      const got = inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 40, breakLength: Infinity });
      if (path.length === 0)
        throw new FileError(`${file} must hold a list of numbers; got ${got.slice(0, 80)}.`);
      const wanted = length === undefined ? "a number" : `a list of ${length}, like the first`;
      throw new FileError(
        `${file}: element [${path.join("][")}] must be ${wanted}; got ${got.slice(0, 80)}.`,
      );
    }
  };
  collect(root);
  return { shape, decimal: true, at: (index) => values[index] ?? Number.NaN };
}

/** One line of JSON, nested as `shape` is, in pieces. */
export function* encodeJson(elements: Elements, shape: readonly number[]): Generator<string> {
  let size = 1;
  // Innermost first. A list ends only where the one inside it does.
  const listSizes = shape.toReversed().map((length) => (size *= length));
  let text = "[".repeat(shape.length);
  for (const [index, value] of elements.entries()) {
    if (index > 0) {
      const ended = listSizes.findIndex((elements) => index % elements !== 0);
      text += `${"]".repeat(ended)},${"[".repeat(ended)}`;
    }
    text += Number.isFinite(value) ? formatElement(value, elements) : `"${value}"`;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text + "]".repeat(shape.length);
}
