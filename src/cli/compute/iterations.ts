import { InvalidArgumentError } from "../../errors.js";
import type { DispatchImage, DispatchOptions, Kernel, SharedBuffer } from "../../index.js";
import type { ComputeOptions } from "../compute.js";
import { isImage, isSameSlot, type KernelSlot } from "./assignments.js";
import type { BufferPlan, SwappedPair } from "./buffer-plans.js";
import type { FilledBuffer } from "./buffers.js";

/** Dispatches that are asked for together run with no round trip between them. */
const BATCH = 256;

export type FilledBuffers = Map<BufferPlan, FilledBuffer>;

/** Runs every iteration, and leaves `filled` as the last one had it bound. */
export async function iterate(
  kernel: Kernel,
  filled: FilledBuffers,
  swaps: readonly SwappedPair[],
  { iterations = 1, counter }: ComputeOptions,
  common: DispatchOptions,
): Promise<void> {
  for (let first = 0; first < iterations; first += BATCH) {
    const running: Promise<void>[] = [];
    for (let iteration = first; iteration < Math.min(first + BATCH, iterations); iteration++) {
      for (const pair of iteration > 0 ? swaps : []) swap(filled, pair);
      const uniforms = counter ? { ...common.uniforms, [counter]: iteration } : common.uniforms;
      running.push(kernel.dispatch({ ...common, ...bindings(filled), uniforms }));
    }
    await Promise.all(running);
  }
}

function entryOf(filled: FilledBuffers, slot: KernelSlot): [BufferPlan, FilledBuffer] | undefined {
  return [...filled].find(([plan]) => isSameSlot(plan.slot, slot));
}

export function checkSwaps(filled: FilledBuffers, swaps: readonly SwappedPair[]): void {
  for (const pair of swaps) {
    const [a, b] = pair.map((slot) => entryOf(filled, slot)?.[1]);
    const alike = isImage(pair[0])
      ? `${a?.shape}` === `${b?.shape}`
      : a?.elements.length === b?.elements.length;
    if (alike && a?.type === b?.type) continue;
    throw new InvalidArgumentError(
      `${pair[0].name} holds ${a?.shape.join("x")} of ${a?.type} and ${pair[1].name} ${b?.shape.join("x")} of ` +
        `${b?.type}, so they cannot be swapped. Fill only the first, and the other gets its size.`,
    );
  }
}

/** Each keeps its shape. */
function swap(filled: FilledBuffers, pair: SwappedPair): void {
  const [a, b] = pair.map((slot) => entryOf(filled, slot));
  if (!a || !b) return;
  filled.set(a[0], { ...b[1], shape: a[1].shape });
  filled.set(b[0], { ...a[1], shape: b[1].shape });
}

function bindings(filled: FilledBuffers): Pick<DispatchOptions, "buffers" | "images"> {
  const buffers: SharedBuffer[] = [];
  const images: Record<string, DispatchImage> = {};
  for (const [{ slot }, { buffer, shape }] of filled) {
    const [height = 1, width = 1] = shape;
    if (isImage(slot)) images[slot.name] = { width, height, data: buffer };
    else buffers[slot.binding] = buffer;
  }
  return { buffers, images };
}
