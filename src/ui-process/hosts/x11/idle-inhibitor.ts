import type { X11Connection } from "./connection.js";

const RESET = 0;
/** Desktops offer no delay under a minute. */
const INTERVAL_MS = 20_000;

/** Keeps the screen on by resetting the server's idle time, which its screen saver and desktops go by. */
export class X11IdleInhibitor {
  #timer: NodeJS.Timeout | undefined;
  #lastReset = Number.NEGATIVE_INFINITY;

  constructor(private readonly x: X11Connection) {}

  set(wanted: boolean): void {
    if (!wanted) this.close();
    if (!wanted || this.#timer) return;
    this.#timer = setInterval(() => this.#reset(), INTERVAL_MS).unref();
    // A client can ask and withdraw in a loop.
    if (performance.now() - this.#lastReset >= INTERVAL_MS) this.#reset();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #reset(): void {
    this.#lastReset = performance.now();
    this.x.send.forceScreenSaver(RESET);
  }
}
