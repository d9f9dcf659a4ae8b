import type { PageOptions } from "./page-options.js";

const LONGEST_DELAY_MS = 30_000;
const STABLE_MS = 60_000;

/** Counts a view's crashes, and times its restarts. */
export class Restarts {
  #count = 0;
  #lastRestart = 0;
  #timer: NodeJS.Timeout | undefined;

  /** Calls `restart` after the policy's delay, unless its limit is reached. */
  schedule(policy: PageOptions["restart"], restart: () => void): void {
    if (!policy) return;
    const { limit = 3, delay = 250 } = policy === true ? {} : policy;
    if (performance.now() - this.#lastRestart > STABLE_MS) this.#count = 0;
    if (this.#count >= limit) return;
    const wait = Math.min(delay * 2 ** Math.min(this.#count++, 30), Math.max(delay, LONGEST_DELAY_MS));
    this.#lastRestart = performance.now() + wait;
    this.#timer = setTimeout(restart, wait);
  }

  /** Somebody has asked for something else. */
  reset(): void {
    clearTimeout(this.#timer);
    this.#count = 0;
  }
}
