// GL answers each of these mistakes with zeroes or with nothing at all, so they are refused first.

import { isFloat64Array, isTypedArray } from "node:util/types";
import { invalid } from "../../check.js";
import type { TypedArray } from "../../compute/array-types.js";
import type { StorageBlock } from "../../compute/messages.js";
import { InvalidArgumentError, LimitError } from "../../errors.js";
import type { DeviceLimits } from "../../gpu/driver-info.js";
import { bufferBehind, SharedBufferCore } from "./shared-buffer-core.js";

/** What a dispatch gives to a block or an image. */
export interface BoundMemory {
  /** Where the caller put it, such as "buffers[0]". */
  readonly label: string;
  readonly readonly: boolean;
  /** "block", or the size and format of an image. */
  readonly seenAs: string;
  readonly data: SharedBufferCore | TypedArray;
}

export function checkWorkgroups(workgroups: unknown, limits: DeviceLimits): [number, number, number] {
  const counts: unknown[] = Array.isArray(workgroups) ? [...workgroups] : [workgroups];
  if (
    counts.length < 1 ||
    counts.length > 3 ||
    !counts.every((count) => Number.isInteger(count) && Number(count) > 0)
  ) {
    throw invalid("workgroups", "one to three whole numbers, each 1 or more", workgroups);
  }
  for (const [axis, count] of counts.entries()) {
    const limit = limits.maxComputeWorkgroupCount[axis] ?? 0;
    if (Number(count) <= limit) continue;
    throw new LimitError(
      `${count} workgroups along ${"xyz"[axis]} is over the driver's limit of ${limit} ` +
        "(MAX_COMPUTE_WORK_GROUP_COUNT). Use larger workgroups, or spread them over more axes.",
    );
  }
  const [x = 1, y = 1, z = 1] = counts.map(Number);
  return [x, y, z];
}

export function checkBufferSize(byteLength: number, { maxStorageBlockSize }: DeviceLimits): void {
  if (byteLength <= maxStorageBlockSize) return;
  throw new LimitError(
    `A buffer of ${byteLength} bytes is over the driver's limit of ${maxStorageBlockSize} ` +
      "(MAX_SHADER_STORAGE_BLOCK_SIZE). Split the data over several buffers or dispatches.",
  );
}

/** Pairs each block with its buffer. Buffers that no block takes are left out, so kernels can share a list. */
export function bindBuffers(
  blocks: readonly StorageBlock[],
  buffers: unknown,
  limits: DeviceLimits,
): BoundMemory[] {
  if (!Array.isArray(buffers)) {
    throw invalid("buffers", "an array, whose indices are the kernel's bindings", buffers);
  }
  return blocks.map((block) => {
    const label = `buffers[${block.binding}]`;
    const given: unknown = buffers[block.binding];
    if (given === undefined || given === null) {
      throw new InvalidArgumentError(`${describe(block)} is unbound: give it a buffer as ${label}.`);
    }
    const data = memoryOf(label, given);
    checkFit(block, arrayOf(data), limits);
    return { label, readonly: block.readonly, seenAs: "block", data };
  });
}

export function memoryOf(label: string, given: unknown): SharedBufferCore | TypedArray {
  const data = isTypedArray(given) ? given : bufferBehind(given);
  if (data) return data;
  throw invalid(label, "a SharedBuffer or a typed array", given);
}

function describe({ name, binding }: StorageBlock): string {
  return `Block ${name} (binding ${binding})`;
}

export function arrayOf(data: SharedBufferCore | TypedArray): TypedArray {
  return data instanceof SharedBufferCore ? data.array : data;
}

function checkFit(block: StorageBlock, array: TypedArray, limits: DeviceLimits): void {
  const { byteLength } = array;
  const { minBytes, tail, scalar } = block;
  checkBufferSize(byteLength, limits);
  if (scalar === "float" && isFloat64Array(array)) {
    throw new InvalidArgumentError(
      `${describe(block)} holds 32-bit floats; give it a Float32Array, not a Float64Array.`,
    );
  }
  if (byteLength < minBytes) {
    throw new InvalidArgumentError(
      `${describe(block)} needs at least ${minBytes} bytes; its buffer has ${byteLength}.`,
    );
  }
  if (tail && (byteLength - tail.offset) % tail.stride !== 0) {
    throw new InvalidArgumentError(
      `${describe(block)} ends in an array of ${tail.stride}-byte elements from byte ${tail.offset} on, ` +
        `which a buffer of ${byteLength} bytes does not fill evenly. (In an array, a vec3 takes 16 bytes.)`,
    );
  }
}

/** Each plain array is copied back whole, which would undo what a kernel wrote through another view. */
export function refuseOverlaps(bound: readonly BoundMemory[]): void {
  for (const [index, first] of bound.entries()) {
    for (const second of bound.slice(index + 1)) {
      if (first.data === second.data && first.seenAs !== second.seenAs) {
        throw new InvalidArgumentError(
          `${first.label} and ${second.label} are the same memory, as a ${first.seenAs} and as a ${second.seenAs}. ` +
            "Give one of them a copy.",
        );
      }
      if (first.data === second.data || first.readonly || second.readonly) continue;
      const [a, b] = [arrayOf(first.data), arrayOf(second.data)];
      const overlap =
        a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
      if (a.buffer !== b.buffer || !overlap) continue;
      throw new InvalidArgumentError(
        `${first.label} and ${second.label} overlap, and both can be written. ` +
          "Pass the same object twice, or declare one of them readonly.",
      );
    }
  }
}
