import { system } from "../system/system.js";
import { Timer } from "../system/timer.js";
import type { HostWindow } from "./hosts/host.js";

/**
 * Decides when a window repaints: only after a change, as soon as the host can take a frame, and at most
 * once for each refresh. A change after a pause is painted at once, so a client that just misses a refresh
 * does not fall to half the rate.
 */
export class RepaintLoop {
  readonly #timer = new Timer(() => this.#onTime());
  #wanted = false;
  #timerSet = false;
  /** When the last repaint was due, which keeps a steady run from drifting by the timer's lateness. */
  #last = Number.NEGATIVE_INFINITY;
  #due = 0;

  /** @param repaint Takes the monotonic time of the frame, and returns false if the host had no room. */
  constructor(
    private readonly host: HostWindow,
    private readonly repaint: (time: number) => boolean,
  ) {}

  request(): void {
    if (this.#wanted) return;
    this.#wanted = true;
    if (!this.host.busy) this.#setTimer();
  }

  hostReady(): void {
    if (!this.#wanted || this.host.busy) return;
    if (this.host.pacesFrames) this.flush();
    else this.#setTimer();
  }

  /** Repaints now if that is wanted and the host can take it. */
  flush(): void {
    if (this.#wanted && !this.host.busy) this.#run(system().monotonicTime());
  }

  close(): void {
    this.#timer.close();
  }

  #setTimer(): void {
    if (this.#timerSet) return;
    this.#timerSet = true;
    this.#due = Math.max(system().monotonicTime(), this.#last + this.host.refreshInterval);
    this.#timer.set(this.#due);
  }

  #onTime(): void {
    this.#timerSet = false;
    if (this.#wanted && !this.host.busy) this.#run(this.#due);
  }

  #run(time: number): void {
    if (this.#timerSet) this.#timer.stop();
    this.#timerSet = false;
    this.#wanted = false;
    this.#last = time;
    if (!this.repaint(time)) this.#wanted = true;
  }
}
