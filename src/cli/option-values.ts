// Readers of the values that options and arguments take.
import { InvalidArgumentError } from "commander";
import type { OutputOptions, Rect, Size } from "../index.js";

export function parseSize(text: string): Size {
  const [, width, height] = /^([1-9]\d*)[x\u00d7]([1-9]\d*)$/i.exec(text) ?? [];
  if (!width || !height)
    throw new InvalidArgumentError("Give a width and a height in pixels, such as 1280x720.");
  return { width: Number(width), height: Number(height) };
}

/** Adds to the outputs before it. */
export function parseOutput(text: string, before: readonly OutputOptions[] = []): OutputOptions[] {
  const [, width, height, scale] = /^([1-9]\d*)[x\u00d7]([1-9]\d*)(?:@(\d+(?:\.\d+)?))?$/i.exec(text) ?? [];
  if (!width || !height)
    throw new InvalidArgumentError("Give a size, and perhaps a scale, such as 1280x720 or 1280x720@2.");
  return [
    ...before,
    { width: Number(width), height: Number(height), scale: scale ? Number(scale) : undefined },
  ];
}

/** Adds to the masks before it. It also takes X's form, WxH+X+Y. */
export function parseMask(text: string, before: readonly Rect[] = []): Rect[] {
  const ordered = text.replace(/^(\d+)[x\u00d7](\d+)\+(\d+)\+(\d+)$/i, "$3,$4,$1,$2");
  const [, x, y, width, height] =
    /^(\d+), ?(\d+), ?([1-9]\d*)[,x\u00d7] ?([1-9]\d*)$/.exec(ordered)?.map(Number) ?? [];
  if (x === undefined || y === undefined || !width || !height)
    throw new InvalidArgumentError("Give X,Y,WIDTH,HEIGHT in the screenshot's pixels, such as 10,20,200,30.");
  return [...before, { x, y, width, height }];
}

export function parseNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

export function parsePositive(text: string): number {
  const value = Number(text);
  if (!Number.isFinite(value) || value <= 0) throw new InvalidArgumentError("Give a number above zero.");
  return value;
}

export function parseInteger(text: string): number {
  if (!/^-?\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

export function parseSeed(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number, 0 or more.");
  return Number(text);
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError("Give a whole number above zero.");
  return Number(text);
}
