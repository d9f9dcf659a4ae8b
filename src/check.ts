// Checks of what callers pass in. Each names the argument and the value that it got.
import { inspect } from "node:util";
import { InvalidArgumentError } from "./errors.js";
import type { OptionNames } from "./unknown-options.js";
import { warnOfUnknown } from "./unknown-options.js";

const LONGEST_VALUE = 300;

/** An error that reads "`name` must be `expected`; got `value`." */
export function invalid(name: string, expected: string, value: unknown): InvalidArgumentError {
  return new InvalidArgumentError(`${name} must be ${expected}; got ${describe(value)}.`);
}

/** An instance is only named: its fields would fill a screen, and a UI process's include the environment. */
function describe(value: unknown): string {
  if (value instanceof URL) return `the URL ${value.href}`;
  const isRecord = Object.prototype.toString.call(value) === "[object Object]";
  const className: unknown = isRecord ? Object.getPrototypeOf(value)?.constructor?.name : undefined;
  // The bundler gives some classes a leading underscore.
  if (typeof className === "string" && className !== "" && className !== "Object")
    return `an instance of ${className.replace(/^_/, "")}`;
  const text = inspect(value, { depth: 1, maxStringLength: 200, maxArrayLength: 8, breakLength: Infinity });
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

export function checkNumber(name: string, value: number, least: number, most: number): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  throw invalid(name, `a number from ${least} to ${most}`, value);
}

export function checkInteger(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalid(name, `a whole number from ${least} to ${most}`, value);
}

export function checkChoice<Choice extends string>(
  name: string,
  value: Choice,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  throw invalid(name, `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, value);
}

export function checkString(name: string, value: string): string {
  if (typeof value === "string") return value;
  throw invalid(name, "a string", value);
}

export function checkBoolean(name: string, value: boolean): boolean {
  if (typeof value === "boolean") return value;
  throw invalid(name, "true or false", value);
}

export function checkObject(name: string, value: object, expected = "an object"): void {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw invalid(name, expected, value);
}

/** With `known`, it also warns of any other name. */
export function checkOptions<Options extends object>(
  options: Options,
  known?: OptionNames<NoInfer<Options>>,
): void {
  if (known) warnOfUnknown(options, known);
  checkObject("The options", options);
}
