import { bytesOf } from "../../compute/array-types.js";
import { STORAGE_FORMATS } from "../../compute/image-formats.js";
import { FileError, InvalidArgumentError } from "../../errors.js";
import type { SharedBuffer, StorageImage, WebProcess } from "../../index.js";
import { note } from "../report.js";
import { isImage, isSameSlot } from "./assignments.js";
import { type BufferPlan, requireType } from "./buffer-plans.js";
import type { CsvOptions } from "./csv.js";
import { type BufferContents, nameOfInput, readDataFile } from "./data-file.js";
import { countOf, ELEMENT_TYPES, type Elements, type Numbers, storeNumbers } from "./elements.js";
import { fromPicture, pixelMeaningOf } from "./pictures.js";

export interface FilledBuffer extends BufferContents {
  readonly buffer: SharedBuffer;
}

export async function fillBuffers(
  web: WebProcess,
  plans: readonly BufferPlan[],
): Promise<Map<BufferPlan, FilledBuffer>> {
  const filled = new Map<BufferPlan, FilledBuffer>();
  for (const plan of plans.toSorted((a, b) => Number("like" in a.origin) - Number("like" in b.origin))) {
    const { origin, slot } = plan;
    if ("file" in origin) {
      filled.set(plan, await fillFromFile(web, plan, origin.file, origin.csv));
      continue;
    }
    const model = "like" in origin && [...filled].find(([other]) => isSameSlot(other.slot, origin.like));
    const shape = "zeros" in origin ? origin.zeros : model ? model[1].shape : [];
    if (shape.length < (isImage(slot) ? 2 : 1)) {
      throw new InvalidArgumentError(
        `--zeros cannot tell the size of ${slot.name}. Give it in numbers, or name a block or an image that has one.`,
      );
    }
    if (!isImage(slot)) checkShape(shape, plan, `--zeros ${shape.join("x")}`);
    filled.set(plan, await create(web, plan, isImage(slot) ? imageShape(shape, slot) : shape));
  }
  return new Map([...filled].sort(([a], [b]) => plans.indexOf(a) - plans.indexOf(b)));
}

async function create(web: WebProcess, plan: BufferPlan, shape: readonly number[]): Promise<FilledBuffer> {
  const type = plan.type ?? "uint32";
  const buffer = await web.createBuffer<Elements>(ELEMENT_TYPES[type], countOf(shape));
  return { buffer, elements: buffer.array, type, shape };
}

async function fillFromFile(
  web: WebProcess,
  plan: BufferPlan,
  file: string,
  csv: CsvOptions,
): Promise<FilledBuffer> {
  const name = nameOfInput(file);
  const data = await readDataFile(file, { ...csv, note });
  if (Buffer.isBuffer(data)) return fillWithBytes(web, plan, data, name);
  const type = requireType(plan);
  const numbers = "width" in data ? fromPicture(data, pixelMeaningOf(plan)) : data;
  checkShape(numbers.shape, plan, name);
  const fitted = isImage(plan.slot) ? fitImage(numbers, plan.slot, name) : numbers;
  const filled = await create(web, plan, fitted.shape);
  const rounded = storeNumbers(fitted, filled.elements, type, name);
  if (rounded > 0) note(`${name}: ${rounded} of ${filled.elements.length} numbers were rounded to float32`);
  return filled;
}

async function fillWithBytes(
  web: WebProcess,
  plan: BufferPlan,
  bytes: Buffer,
  name: string,
): Promise<FilledBuffer> {
  const { slot, type = "uint32" } = plan;
  if (isImage(slot)) {
    throw new FileError(`${name} is raw bytes, which do not say how wide image ${slot.name} is. Use .npy.`);
  }
  const length = bytes.length / ELEMENT_TYPES[type].BYTES_PER_ELEMENT;
  if (!Number.isInteger(length)) {
    throw new FileError(
      `${name} has ${bytes.length} bytes, which is not a whole number of ${type} elements.`,
    );
  }
  const filled = await create(web, plan, [length]);
  bytesOf(filled.elements).set(bytes);
  return filled;
}

function imageShape([height = 1, width = 1]: readonly number[], { format }: StorageImage): number[] {
  return STORAGE_FORMATS[format].channels === 1 ? [height, width] : [height, width, 4];
}

function fitImage(numbers: Numbers, image: StorageImage, name: string): Numbers {
  const shape = imageShape(numbers.shape, image);
  if (countOf(shape) === countOf(numbers.shape) && numbers.shape.length <= 3) return { ...numbers, shape };
  throw new FileError(
    `${name} has the shape ${numbers.shape.join("x")}, but image ${image.name} is ${image.format}, which takes ` +
      (shape.length === 2
        ? "HEIGHTxWIDTH numbers."
        : "HEIGHTxWIDTHx4 numbers. For a table, declare the image r32f, r32i or r32ui."),
  );
}

function checkShape(shape: readonly number[], { slot }: BufferPlan, source: string): void {
  if (countOf(shape) === 0) throw new FileError(`${source} holds no numbers.`);
  if (!isImage(slot) && shape.length > 1 && shape.at(-1) === 3 && slot.tail?.stride === 16) {
    throw new InvalidArgumentError(
      `${source} has rows of 3 numbers, but the elements of block ${slot.name} take 4, as a vec3 does. ` +
        "Add a fourth column.",
    );
  }
}
