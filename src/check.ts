// Checks of what callers pass in. Each names the argument and the value that it got.
import { inspect } from "node:util";
import { InvalidArgumentError } from "./errors.js";

/** An error that reads "`name` must be `expected`; got `value`." */
export function invalid(name: string, expected: string, value: unknown): InvalidArgumentError {
  const got = inspect(value, { depth: 1, maxStringLength: 200, maxArrayLength: 8, breakLength: Infinity });
  return new InvalidArgumentError(`${name} must be ${expected}; got ${got}.`);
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

export function checkOptions(options: object): void {
  if (typeof options !== "object" || options === null) throw invalid("The options", "an object", options);
}
