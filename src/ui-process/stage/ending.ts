import { Listeners } from "../../listeners.js";

/** The closing of one object: it happens once, and waits for whatever else is still ending. */
export class Ending {
  /** It has closed. The promise of `run` resolves next. */
  readonly onEnd = new Listeners();
  #outcome: Promise<void> | undefined;
  readonly #awaited = new Set<Promise<unknown>>();

  /** Calls `close` the first time. Every call, even one made from inside `close`, gets the same promise. */
  run(close: () => Promise<void>): Promise<void> {
    if (this.#outcome) return this.#outcome;
    let follow = (_closing: Promise<void>): void => {};
    const outcome = new Promise<void>((resolve) => {
      follow = resolve;
    });
    this.#outcome = outcome;
    follow(close().then(() => this.onEnd.emit()));
    return outcome;
  }

  /** Makes `settled` wait for something. Its failure is for its own caller to handle. */
  after(ending: Promise<unknown>): void {
    const forget = (): boolean => this.#awaited.delete(awaited);
    const awaited: Promise<unknown> = ending.then(forget, forget);
    this.#awaited.add(awaited);
  }

  async settled(): Promise<void> {
    while (this.#awaited.size > 0) await Promise.all(this.#awaited);
  }
}
