import { bytesOf } from "../../compute/array-types.js";
import type { StorageBlock } from "../../compute/messages.js";
import { FileError, InvalidArgumentError } from "../../errors.js";
import type { SharedBuffer, WebProcess } from "../../index.js";
import type { ComputeOptions } from "../compute.js";
import { note } from "../report.js";
import { assignAll, parseAssignments } from "./assignments.js";
import { type Result, readDataFile } from "./data-file.js";
import {
  countOf,
  ELEMENT_TYPES,
  type Elements,
  type ElementType,
  isElementType,
  storeNumbers,
} from "./elements.js";

const TYPE_OF_SCALAR = { float: "float32", int: "int32", uint: "uint32", bool: "uint32" } as const;

export interface BufferPlan {
  readonly block: StorageBlock;
  /** Undefined for a block of mixed types, which can only come and go as raw bytes. */
  readonly type: ElementType | undefined;
  readonly isFile: boolean;
  /** The file, or the shape of the zeroes. */
  readonly value: string;
}

export interface FilledBuffer extends Result {
  readonly buffer: SharedBuffer;
}

/** Decides where the contents of each binding come from. */
export function planBuffers(options: ComputeOptions, blocks: readonly StorageBlock[]): BufferPlan[] {
  const types = new Map<number, ElementType>();
  for (const { written, block, value } of parseAssignments("--type", options.type, blocks)) {
    if (!block || !isElementType(value)) {
      const names = Object.keys(ELEMENT_TYPES).join(", ");
      throw new InvalidArgumentError(`${written}: give BLOCK=TYPE, where TYPE is one of ${names}.`);
    }
    types.set(block.binding, value);
  }
  const files = parseAssignments("--input", options.input, blocks).map((one) => ({ ...one, isFile: true }));
  const zeros = parseAssignments("--zeros", options.zeros, blocks).map((one) => ({ ...one, isFile: false }));
  return assignAll([...files, ...zeros], blocks).map(({ block, isFile, value }) => {
    const type = types.get(block.binding) ?? (block.scalar && TYPE_OF_SCALAR[block.scalar]);
    return { block, type, isFile, value };
  });
}

export function requireType({ block, type }: BufferPlan): ElementType {
  if (type) return type;
  throw new InvalidArgumentError(
    `Block ${block.name} has members of several types, so a list of numbers cannot describe it. ` +
      `Use a .bin file, or treat every word alike with an option such as --type ${block.name}=uint32.`,
  );
}

export async function fillBuffer(web: WebProcess, plan: BufferPlan): Promise<FilledBuffer> {
  const { block, value } = plan;
  const type = plan.type ?? "uint32";
  const create = async (shape: readonly number[]): Promise<FilledBuffer> => {
    const buffer = await web.createBuffer<Elements>(ELEMENT_TYPES[type], countOf(shape));
    return { buffer, elements: buffer.array, type, shape };
  };
  if (!plan.isFile) return create(checkShape(parseShape(value), block, `--zeros ${value}`));

  const data = await readDataFile(value);
  if (Buffer.isBuffer(data)) {
    const length = data.length / ELEMENT_TYPES[type].BYTES_PER_ELEMENT;
    if (!Number.isInteger(length)) {
      throw new FileError(
        `${value} has ${data.length} bytes, which is not a whole number of ${type} elements.`,
      );
    }
    const filled = await create([length]);
    bytesOf(filled.elements).set(data);
    return filled;
  }
  requireType(plan);
  const filled = await create(checkShape(data.shape, block, value));
  const rounded = storeNumbers(data, filled.elements, type, value);
  if (rounded > 0) note(`${value}: ${rounded} of ${filled.elements.length} numbers were rounded to float32`);
  return filled;
}

function parseShape(text: string): number[] {
  if (/^[1-9]\d{0,14}([x,][1-9]\d{0,14}){0,31}$/.test(text)) return text.split(/[x,]/).map(Number);
  throw new InvalidArgumentError(
    `--zeros takes a number of elements or a shape, such as 1024 or 64x64; got ${text}.`,
  );
}

function checkShape(shape: readonly number[], block: StorageBlock, source: string): readonly number[] {
  if (countOf(shape) === 0) throw new FileError(`${source} holds no numbers.`);
  if (shape.length > 1 && shape.at(-1) === 3 && block.tail?.stride === 16) {
    throw new InvalidArgumentError(
      `${source} has rows of 3 numbers, but the elements of block ${block.name} take 4, as a vec3 does. ` +
        "Add a fourth column.",
    );
  }
  return shape;
}
