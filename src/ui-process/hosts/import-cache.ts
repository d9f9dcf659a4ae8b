import type { PixelBuffer } from "../buffers/pixel-buffer.js";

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
  readonly #entries = new Map<PixelBuffer, { entry: Entry; lastUse: number; stopWatching(): void }>();
  #uses = 0;

  get(buffer: PixelBuffer): Entry | undefined {
    const found = this.#entries.get(buffer);
    if (found) found.lastUse = ++this.#uses;
    return found?.entry;
  }

  /** If it is full, drops the idle import that was used longest ago. False if all are in use. */
  makeRoom(): boolean {
    if (this.#entries.size < CAPACITY) return true;
    const idle = [...this.#entries].filter(([, { entry }]) => !entry.inUse);
    const [oldest] = idle.sort(([, a], [, b]) => a.lastUse - b.lastUse);
    if (oldest) this.#remove(oldest[0]);
    return oldest !== undefined;
  }

  add(buffer: PixelBuffer, entry: Entry): Entry {
    const stopWatching = buffer.onDispose.add(() => this.#remove(buffer));
    this.#entries.set(buffer, { entry, lastUse: ++this.#uses, stopWatching });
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
