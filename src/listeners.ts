/** The listeners of one internal event. Public classes use EventEmitter instead. */
export class Listeners<Args extends unknown[] = []> {
  // A client decides how many there are, so adding and removing must not depend on their number.
  #entries: Set<{ readonly order: number; readonly listener: (...args: Args) => void }> | undefined;
  #added = 0;
  #stop: (() => void) | undefined;

  /** @param start For an event that costs something to follow. It runs for the first listener, and returns what ends that. */
  constructor(private readonly start?: () => () => void) {}

  /** Returns a function that removes the listener. */
  add(listener: (...args: Args) => void): () => void {
    const entry = { order: this.#added++, listener };
    this.#entries ??= new Set();
    this.#entries.add(entry);
    if (this.#entries.size === 1) this.#stop = this.start?.();
    return () => {
      if (this.#entries?.delete(entry) && this.isEmpty) this.#stop?.();
    };
  }

  /** Resolves at the next event, or when the signal aborts. */
  next(givenUp?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        stop();
        givenUp?.removeEventListener("abort", finish);
        resolve();
      };
      const stop = this.add(finish);
      givenUp?.addEventListener("abort", finish);
    });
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

/** Joins functions that each remove a listener. */
export function stopAll(stops: readonly (() => void)[]): () => void {
  return () => {
    for (const stop of stops) stop();
  };
}
