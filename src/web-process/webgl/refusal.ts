import * as GL from "./constants.js";

/**
 * Thrown inside a call to end it with a GL error. The page never sees it: the method catches it and sets
 * the error flag. It is no Error, since a stack would cost time and help nobody.
 */
export class Refusal {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}

  toString(): string {
    return `${NAMES.get(this.code) ?? hex(this.code)}: ${this.reason}`;
  }
}

const NAMES = new Map([
  [GL.INVALID_ENUM, "INVALID_ENUM"],
  [GL.INVALID_VALUE, "INVALID_VALUE"],
  [GL.INVALID_OPERATION, "INVALID_OPERATION"],
  [GL.INVALID_FRAMEBUFFER_OPERATION, "INVALID_FRAMEBUFFER_OPERATION"],
  [GL.OUT_OF_MEMORY, "OUT_OF_MEMORY"],
]);

export const hex = (value: number): string => `0x${value.toString(16).padStart(4, "0")}`;

export const invalidEnum = (what: string, value: number): Refusal =>
  new Refusal(GL.INVALID_ENUM, `${hex(value)} is not a valid ${what}`);
export const invalidValue = (reason: string): Refusal => new Refusal(GL.INVALID_VALUE, reason);
export const invalidOperation = (reason: string): Refusal => new Refusal(GL.INVALID_OPERATION, reason);

export function checkNotNegative(what: string, ...values: number[]): void {
  if (values.some((value) => value < 0)) throw invalidValue(`${what} is negative`);
}

/** The item at an index that a page gave. */
export function itemAt<Item>(items: readonly Item[], index: number, what: string): Item {
  const item = items[index];
  if (item === undefined) throw invalidValue(`${what} ${index} is past the limit of ${items.length - 1}`);
  return item;
}
