import { type FdWatch, system } from "./system.js";

/** A timer that, unlike Node's, keeps to fractions of a millisecond and allocates nothing. */
export class Timer {
  readonly #fd = system().tieToThread(system().createTimer());
  readonly #watch: FdWatch;
  #closed = false;

  /** @param onTime Is called on every turn of the loop until the timer is stopped or set again. */
  constructor(onTime: () => void) {
    this.#watch = new (system().FdWatch)(this.#fd, onTime);
  }

  /** Replaces any earlier time. A monotonic time that has passed fires on the next turn of the loop. */
  set(time: number): void {
    if (!this.#closed) system().setTimer(this.#fd, time);
  }

  stop(): void {
    this.set(0);
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#watch.close();
    system().close(this.#fd);
  }
}
