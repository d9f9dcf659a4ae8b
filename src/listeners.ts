/** The listeners of one internal event. Public classes use EventEmitter instead. */
export class Listeners<Args extends unknown[] = []> {
  // A client decides how many there are, so adding and removing must not depend on their number.
  #entries: Set<{ readonly order: number; readonly listener: (...args: Args) => void }> | undefined;
  #added = 0;

  /** Returns a function that removes the listener. */
  add(listener: (...args: Args) => void): () => void {
    const entry = { order: this.#added++, listener };
    this.#entries ??= new Set();
    this.#entries.add(entry);
    return () => void this.#entries?.delete(entry);
  }

  get isEmpty(): boolean {
    return !this.#entries?.size;
  }

  /** A listener that is added meanwhile waits for the next event. */
  emit(...args: Args): void {
    if (!this.#entries) return;
    const end = this.#added;
    for (const { order, listener } of this.#entries) if (order < end) listener(...args);
  }
}
