import { ProtocolError } from "../../wayland/resource.js";
import { ObjectAllowance } from "../../wayland/server-client.js";

/** What one client may ask of the compositor. docs/limits.md lists them for users. */
export const LIMITS = {
  objects: 32_768,
  surfaces: 1024,
  mappings: 4096,
  mappedBytes: 4 * 2 ** 30,
  descriptors: 1024,
  /** Pixels on a side of a buffer, a surface, a view or a window. */
  size: 16_384,
  /** Each binding multiplies the events that every surface is sent. */
  outputBindings: 32,
  subsurfaceDepth: 32,
  regionOperations: 4096,
  heldCommits: 256,
} as const;

const COUNTED = {
  surfaces: "surfaces",
  mappings: "memory pools",
  mappedBytes: "bytes of shared memory",
  descriptors: "open file descriptors",
  heldCommits: "commits that wait for their buffers",
} as const;

type Counted = keyof typeof COUNTED;

/** What a client holds. The connections to one view's socket share a quota, so opening more gains nothing. */
export class Quota {
  readonly objects = new ObjectAllowance(LIMITS.objects);
  readonly used: Record<Counted, number> = {
    surfaces: 0,
    mappings: 0,
    mappedBytes: 0,
    descriptors: 0,
    heldCommits: 0,
  };

  /** Throws a ProtocolError, and takes nothing, if that would be too much. */
  take(what: Counted, amount = 1): void {
    this.#check(what, amount);
    this.used[what] += amount;
  }

  /** Whether there is room for something that only saves time, and must leave most of the allowance. */
  canSpare(what: Counted, amount = 1): boolean {
    return this.used[what] + amount <= LIMITS[what] / 4;
  }

  giveBack(what: Counted, amount = 1): void {
    this.used[what] -= amount;
  }

  takeMapping(bytes: number): void {
    this.#check("mappedBytes", bytes);
    this.take("mappings");
    this.take("mappedBytes", bytes);
  }

  giveBackMapping(bytes: number): void {
    this.giveBack("mappings");
    this.giveBack("mappedBytes", bytes);
  }

  #check(what: Counted, amount: number): void {
    if (this.used[what] + amount <= LIMITS[what]) return;
    throw ProtocolError.exhausted(`a client may have at most ${LIMITS[what]} ${COUNTED[what]}`);
  }
}

/** Throws a ProtocolError for a buffer or surface that is too large. */
export function checkSize(what: string, width: number, height: number): void {
  if (width <= LIMITS.size && height <= LIMITS.size) return;
  throw ProtocolError.exhausted(
    `a ${what} may be at most ${LIMITS.size} pixels a side, not ${width}x${height}`,
  );
}
