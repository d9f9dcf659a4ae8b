// Pictures as the numbers of a block or an image, and back.
import { bytesOf } from "../../compute/array-types.js";
import { STORAGE_FORMATS } from "../../compute/image-formats.js";
import { InvalidArgumentError } from "../../errors.js";
import type { RgbaPixels } from "../../png.js";
import { isImage } from "./assignments.js";
import { type BufferPlan, requireType } from "./buffer-plans.js";
import type { BufferContents } from "./data-file.js";
import { countOf, ELEMENT_TYPES, type Numbers } from "./elements.js";

export interface PixelMeaning {
  /** "packed" is red, green, blue and alpha in the bytes of one word, as `unpackUnorm4x8` takes them. */
  readonly channels: "grey" | "rgba" | "packed";
  /** What a channel holds at its brightest. */
  readonly full: number;
  readonly isFloat: boolean;
  readonly isSigned: boolean;
}

/** In a block, an element of the array is a pixel. */
export function pixelMeaningOf(plan: BufferPlan): PixelMeaning {
  const { slot } = plan;
  const type = requireType(plan);
  const isFloat = type === "float32";
  const range = { full: isFloat ? 1 : type === "int8" ? 127 : 255, isFloat, isSigned: type[0] === "i" };
  if (isImage(slot))
    return { ...range, channels: STORAGE_FORMATS[slot.format].channels === 1 ? "grey" : "rgba" };
  const count = (slot.tail?.stride ?? 4) / ELEMENT_TYPES[type].BYTES_PER_ELEMENT;
  if (count === 4) return { ...range, channels: "rgba" };
  if (count === 1) return { ...range, channels: isFloat ? "grey" : "packed" };
  throw new InvalidArgumentError(
    `An element of block ${slot.name} has ${count} numbers, so it is no pixel. ` +
      "Make it an array of vec4 (colour), uint (packed colour) or float (grey).",
  );
}

export function fromPicture({ width, height, data }: RgbaPixels, meaning: PixelMeaning): Numbers {
  const { channels, full, isFloat, isSigned } = meaning;
  const scale = (level: number): number =>
    isFloat ? Math.fround(level / 255) : Math.round((level * full) / 255);
  const words = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const luma = (at: number): number =>
    (2126 * words.getUint8(at) + 7152 * words.getUint8(at + 1) + 722 * words.getUint8(at + 2)) / 10_000;
  const readers: Record<PixelMeaning["channels"], Numbers["at"]> = {
    rgba: (index) => scale(words.getUint8(index)),
    grey: (index) => scale(luma(4 * index)),
    packed: (index) => (isSigned ? words.getInt32(4 * index, true) : words.getUint32(4 * index, true)),
  };
  const shape = channels === "rgba" ? [height, width, 4] : [height, width];
  return { shape, decimal: false, at: readers[channels] };
}

/** Throws unless the first two lengths of the shape count pixels. */
export function checkPictureShape(shape: readonly number[], plan: BufferPlan): void {
  const [height = 0, width = 0] = shape;
  const isRgba = pixelMeaningOf(plan).channels === "rgba";
  if (countOf(shape) === height * width * (isRgba ? 4 : 1)) return;
  throw new InvalidArgumentError(
    `${plan.slot.name} has the shape ${shape.join("x")}, so it cannot be written as a PNG. ` +
      `Give it the shape HEIGHTxWIDTH${isRgba ? "x4" : ""}, with --zeros or in its file.`,
  );
}

/** What is out of range is clamped. */
export function toPicture({ elements, shape }: BufferContents, { channels, full }: PixelMeaning): RgbaPixels {
  const [height = 1, width = 1] = shape;
  if (channels === "packed" || elements instanceof Uint8Array)
    return { width, height, data: bytesOf(elements) };
  const levels = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let index = 0; index < elements.length; index++) {
    const level = ((elements[index] ?? 0) * 255) / full;
    if (channels === "rgba") levels[index] = level;
    else levels.fill(level, 4 * index, 4 * index + 3);
  }
  return { width, height, data: bytesOf(levels) };
}
