// Decides, before any file is read, where the contents of each block and image come from.
import { STORAGE_FORMATS } from "../../compute/image-formats.js";
import { InvalidArgumentError } from "../../errors.js";
import type { ComputeOptions } from "../compute.js";
import {
  assignAll,
  findSlot,
  isImage,
  isSameSlot,
  type KernelSlot,
  listSlots,
  parseAssignments,
} from "./assignments.js";
import type { CsvOptions } from "./csv.js";
import { ELEMENT_TYPES, type ElementType, isElementType } from "./elements.js";

const TYPE_OF_SCALAR = { float: "float32", int: "int32", uint: "uint32", bool: "uint32" } as const;

export type BufferOrigin =
  | { readonly file: string; readonly csv: CsvOptions }
  | { readonly zeros: readonly number[] }
  /** As many zeros as another has elements, or pixels. */
  | { readonly like: KernelSlot };

export interface BufferPlan {
  readonly slot: KernelSlot;
  /** Undefined for a block of mixed types, which can only come and go as raw bytes. */
  readonly type: ElementType | undefined;
  readonly origin: BufferOrigin;
}

export type SwappedPair = readonly [KernelSlot, KernelSlot];

export function planBuffers(
  options: ComputeOptions,
  slots: readonly KernelSlot[],
  swaps: readonly SwappedPair[],
): BufferPlan[] {
  const files = parseAssignments("--input", options.input, slots).map((one) => ({ ...one, isFile: true }));
  const zeros = parseAssignments("--zeros", options.zeros, slots).map((one) => ({ ...one, isFile: false }));
  const columns = parseAssignments("--columns", options.columns, slots);
  const given = assignAll([...files, ...zeros], slots);
  const firstImage = [...given.keys()].find(isImage);

  const originOf = (slot: KernelSlot): BufferOrigin => {
    const { isFile, value, written = "" } = given.get(slot) ?? {};
    if (value !== undefined && !isFile) return parseZeros(value, slot, slots, written);
    if (value !== undefined) {
      const chosen = columns.findLast((one) => one.slot === slot) ?? columns.findLast((one) => !one.slot);
      const csv = { columns: chosen?.value.split(","), decimal: options.decimal, skipRows: options.skipRows };
      return { file: value, csv };
    }
    const partner = swaps.find((pair) => pair.includes(slot))?.find((other) => given.has(other));
    const like = partner ?? (isImage(slot) && !slot.readonly ? firstImage : undefined);
    if (like) return { like };
    const [kind, size] = isImage(slot) ? ["Image", "WIDTHxHEIGHT"] : ["Block", "LENGTH"];
    throw new InvalidArgumentError(
      `${kind} ${listSlots([slot])} is unbound. Add --input ${slot.name}=FILE or --zeros ${slot.name}=${size}.`,
    );
  };
  const types = parseTypes(options, slots);
  return slots
    .filter((slot) => slot === [...given.keys(), ...slots].find((other) => isSameSlot(slot, other)))
    .map((slot) => ({
      slot,
      type: types.findLast((one) => isSameSlot(one.slot, slot))?.type ?? ownType(slot),
      origin: originOf(slot),
    }));
}

function ownType(slot: KernelSlot): ElementType | undefined {
  if (!isImage(slot)) return slot.scalar && TYPE_OF_SCALAR[slot.scalar];
  const { type } = STORAGE_FORMATS[slot.format];
  return Object.keys(ELEMENT_TYPES)
    .filter(isElementType)
    .find((name) => ELEMENT_TYPES[name] === type);
}

function parseTypes(
  options: ComputeOptions,
  slots: readonly KernelSlot[],
): { slot: KernelSlot; type: ElementType }[] {
  return parseAssignments("--type", options.type, slots).map(({ written, slot, value }) => {
    if (slot && isImage(slot))
      throw new InvalidArgumentError(`${written}: an image has the type of its format, ${slot.format}.`);
    if (slot && isElementType(value)) return { slot, type: value };
    const names = Object.keys(ELEMENT_TYPES).join(", ");
    throw new InvalidArgumentError(`${written}: give BLOCK=TYPE, where TYPE is one of ${names}.`);
  });
}

function parseZeros(
  text: string,
  slot: KernelSlot,
  slots: readonly KernelSlot[],
  written: string,
): BufferOrigin {
  if (/^[A-Za-z_]/.test(text)) return { like: findSlot(text, slots, written) };
  const lengths = /^[1-9]\d{0,14}([x,][1-9]\d{0,14}){0,31}$/.test(text) ? text.split(/[x,]/).map(Number) : [];
  if (isImage(slot) ? lengths.length === 2 : lengths.length > 0)
    return { zeros: isImage(slot) ? lengths.toReversed() : lengths };
  throw new InvalidArgumentError(
    isImage(slot)
      ? `--zeros takes an image's width and height, such as 640x480; got ${text}.`
      : `--zeros takes a number of elements or a shape, such as 1024 or 64x64; got ${text}.`,
  );
}

export function parseSwaps({ swap = [] }: ComputeOptions, slots: readonly KernelSlot[]): SwappedPair[] {
  return swap.map((text) => {
    const written = `--swap ${text}`;
    const [a, b, more] = text.split(",").map((key) => findSlot(key.trim(), slots, written));
    if (!a || !b || more || isSameSlot(a, b))
      throw new InvalidArgumentError(`${written}: name two blocks or two images, as in --swap Now,Next.`);
    if ((isImage(a) && a.format) === (isImage(b) && b.format)) return [a, b];
    throw new InvalidArgumentError(
      `${written}: ${listSlots([a])} and ${listSlots([b])} are not two blocks, or two images of one format.`,
    );
  });
}

export function requireType({ slot, type }: BufferPlan): ElementType {
  if (type) return type;
  throw new InvalidArgumentError(
    `Block ${slot.name} has members of several types, so a list of numbers cannot describe it. ` +
      `Use a .bin file, or treat every word alike with an option such as --type ${slot.name}=uint32.`,
  );
}
