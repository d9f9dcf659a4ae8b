/** The listeners of one internal event. Public classes use EventEmitter instead. */
export class Listeners<Args extends unknown[] = []> {
  // Replaced, never changed in place, so that a listener may add or remove others.
  #listeners: readonly ((...args: Args) => void)[] = [];

  /** Returns a function that removes the listener. */
  add(listener: (...args: Args) => void): () => void {
    let active = true;
    const entry = (...args: Args): void => {
      if (active) listener(...args);
    };
    this.#listeners = [...this.#listeners, entry];
    return () => {
      active = false;
      this.#listeners = this.#listeners.filter((other) => other !== entry);
    };
  }

  get isEmpty(): boolean {
    return this.#listeners.length === 0;
  }

  emit(...args: Args): void {
    for (const listener of this.#listeners) listener(...args);
  }
}
