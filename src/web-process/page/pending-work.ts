import { clearTimeout } from "node:timers";
import { setImmediate as endOfTask } from "node:timers/promises";

/** What a page has started and not finished: `load` waits for some of it, and closing ends it. */
export class PendingWork {
  /** Each with its delay. */
  readonly timers = new Map<NodeJS.Timeout, number>();
  /** Called when the page closes, to end its workers. */
  readonly endings = new Set<() => void>();
  readonly #loads = new Set<Promise<unknown>>();

  get loading(): boolean {
    return this.#loads.size > 0;
  }

  /** Notes the loading of an image or a file. */
  track<Result>(load: Promise<Result>): Promise<Result> {
    const tracked = load.finally(() => this.#loads.delete(load));
    this.#loads.add(load);
    return tracked;
  }

  /** Resolves when the loads that are under way now have ended, well or badly, and their owners have heard. */
  async loaded(): Promise<void> {
    await Promise.allSettled(this.#loads);
    await endOfTask();
  }

  hasTimerWithin(milliseconds: number): boolean {
    return [...this.timers.values()].some((delay) => delay <= milliseconds);
  }

  close(): void {
    for (const timer of this.timers.keys()) clearTimeout(timer);
    this.timers.clear();
    for (const end of this.endings) end();
  }
}
