import type { PixelBuffer } from "../scene/pixel-buffer.js";

/** Enough for the most planes that a window can have, with three buffers each. */
const CAPACITY = 256;

/** What the host made of a client's buffer. */
export interface Import {
  /** The host may still read it. */
  readonly inUse: boolean;
  destroy(): void;
}

/** Remembers a bounded number of imports, each until its buffer is disposed. */
export class ImportCache<Entry extends Import> {
  readonly #entries = new Map<PixelBuffer, { entry: Entry; stopWatching(): void }>();

  get(buffer: PixelBuffer): Entry | undefined {
    return this.#entries.get(buffer)?.entry;
  }

  /** Drops the oldest idle imports until there is room for another. False if all are in use. */
  makeRoom(): boolean {
    for (const [buffer, { entry }] of this.#entries) {
      if (this.#entries.size < CAPACITY) break;
      if (!entry.inUse) this.#remove(buffer);
    }
    return this.#entries.size < CAPACITY;
  }

  add(buffer: PixelBuffer, entry: Entry): Entry {
    this.#entries.set(buffer, { entry, stopWatching: buffer.onDispose.add(() => this.#remove(buffer)) });
    return entry;
  }

  clear(): void {
    for (const buffer of this.#entries.keys()) this.#remove(buffer);
  }

  #remove(buffer: PixelBuffer): void {
    const found = this.#entries.get(buffer);
    this.#entries.delete(buffer);
    found?.stopWatching();
    found?.entry.destroy();
  }
}
