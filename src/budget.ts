// All that the UI process holds or does on one child's behalf is charged here. docs/limits.md lists the figures.
import { getHeapStatistics } from "node:v8";
import { LimitError } from "./errors.js";
import type { Shared } from "./system/addons.js";
import { waylandAddon } from "./wayland/native.js";

const MIB = 2 ** 20;

export const BUDGET = {
  objects: 32_768,
  surfaces: 1024,
  mappings: 4096,
  mappedBytes: 4096 * MIB,
  /** What surfaces in a video format take once they are decoded. */
  decodedBytes: 256 * MIB,
  descriptors: 1024,
  heldCommits: 256,
  /** What the counts above do not bound: regions, lists of strings, a message that is being rebuilt. */
  heapBytes: Math.min(256 * MIB, Math.floor(getHeapStatistics().heap_size_limit / 4)),
  /** Bytes outside the heap that are on their way to the child or from it. */
  bufferedBytes: 512 * MIB,
} as const;

export type Charge = keyof typeof BUDGET;

const WORDS: Record<Charge, string> = {
  objects: "objects",
  surfaces: "surfaces",
  mappings: "memory pools",
  mappedBytes: "bytes of shared memory",
  decodedBytes: "bytes of decoded video",
  descriptors: "open file descriptors",
  heldCommits: "commits that wait for their buffers",
  heapBytes: "bytes of the UI process's memory",
  bufferedBytes: "bytes in transit",
};

/**
 * One web process's, or one view's program's. All of a program's processes and connections share it, so opening
 * more gains nothing. A LimitError that reaches a Wayland client's request disconnects it with `no_memory`.
 */
export class Budget {
  /** How many protocol objects there are, and may be. The addon counts here too, for those that only it handles. */
  readonly objects: Int32Array = Int32Array.of(0, BUDGET.objects);
  readonly used: Record<Exclude<Charge, "objects">, number> = {
    surfaces: 0,
    mappings: 0,
    mappedBytes: 0,
    decodedBytes: 0,
    descriptors: 0,
    heldCommits: 0,
    heapBytes: 0,
    bufferedBytes: 0,
  };
  /** Those of BUDGET, unless this child needs more of something. */
  readonly most: Record<Charge, number> = { ...BUDGET };
  /** The addon charges Wayland requests to it. */
  readonly time: Shared<"time"> = waylandAddon().createTimeShare();

  /** How much more it may take. */
  left(what: keyof Budget["used"]): number {
    return this.most[what] - this.used[what];
  }

  /** Throws a LimitError, and takes nothing, if that would be too much. */
  take(what: keyof Budget["used"], amount = 1): void {
    if (amount > this.left(what)) throw exceeded(what, this.most[what]);
    this.used[what] += amount;
  }

  /** Whether there is room for something that only saves time, and must leave most of the allowance. */
  canSpare(what: keyof Budget["used"], amount = 1): boolean {
    return this.used[what] + amount <= BUDGET[what] / 4;
  }

  giveBack(what: keyof Budget["used"], amount = 1): void {
    this.used[what] -= amount;
  }

  takeMapping(bytes: number): void {
    if (bytes > this.left("mappedBytes")) throw exceeded("mappedBytes");
    this.take("mappings");
    this.take("mappedBytes", bytes);
  }

  giveBackMapping(bytes: number): void {
    this.giveBack("mappings");
    this.giveBack("mappedBytes", bytes);
  }

  /** Returns whether they are within the budget. An object exists before it is counted, so it counts anyway. */
  countObjects(change: number): boolean {
    return Atomics.add(this.objects, 0, change) + change <= BUDGET.objects;
  }

  /** Charges time on the loop. Returns for how many milliseconds the channel that caused it must go unread. */
  spend(milliseconds: number): number {
    return waylandAddon().spendTime(this.time, milliseconds);
  }
}

export function exceeded(what: Charge, most: number = BUDGET[what]): LimitError {
  return new LimitError(`a client may have at most ${most} ${WORDS[what]}`);
}

/** What a string costs on the heap, as an entry of a list or a set. */
export function bytesOfText(text: string): number {
  return 64 + 2 * text.length;
}
