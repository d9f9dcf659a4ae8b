import { system } from "../system/system.js";
import { Timer } from "../system/timer.js";
import type { HostWindow } from "./hosts/host.js";

/** "busy": the host had no room. "empty": there is nothing to show yet, so no refresh has been used up. */
export type RepaintOutcome = "painted" | "busy" | "empty";

/**
 * Decides when a window repaints: only after a change, as soon as the host can take a frame, and at most
 * once for each refresh. A change after a pause is painted at once, so a client that just misses a refresh
 * does not fall to half the rate.
 */
export class RepaintLoop {
  readonly #timer = new Timer(() => this.#onTime());
  #wanted = false;
  /** What the timer is set to. Counting on from this, a steady run does not drift by the timer's lateness. */
  #due: number | undefined;

  /** @param repaint Takes the monotonic time of the frame. */
  constructor(
    private readonly host: HostWindow,
    private readonly repaint: (time: number) => RepaintOutcome,
  ) {}

  get wanted(): boolean {
    return this.#wanted;
  }

  request(): void {
    if (this.#wanted) return;
    this.#wanted = true;
    // On the next turn of the loop, so that changes made together are shown together.
    if (this.#due === undefined && !this.host.busy) this.#setTimer(system().monotonicTime());
  }

  hostReady(): void {
    if (this.#due === undefined) this.flush();
  }

  /** Repaints now if that is wanted and the host can take it. */
  flush(): void {
    if (this.#wanted && !this.host.busy) this.#run(system().monotonicTime());
  }

  /** Someone else has been sending frames, and the last went out at this monotonic time. */
  resumeAfter(time: number): void {
    this.#setTimer(time + this.host.refreshInterval);
  }

  close(): void {
    this.#timer.close();
  }

  #setTimer(due: number | undefined): void {
    if (due === this.#due) return;
    this.#due = due;
    if (due === undefined) this.#timer.stop();
    else this.#timer.set(due);
  }

  #onTime(): void {
    const due = this.#due;
    const now = system().monotonicTime();
    // Something earlier in this turn of the loop may have set the timer again.
    if (due === undefined || now < due) return;
    if (this.#wanted && !this.host.busy) this.#run(now - due < this.host.refreshInterval / 2 ? due : now);
    else this.#setTimer(undefined);
  }

  #run(time: number): void {
    const { host } = this;
    this.#wanted = false;
    const outcome = this.repaint(time);
    if (outcome === "busy") this.#wanted = true;
    if (outcome === "empty" && !this.#wanted) {
      this.#setTimer(undefined);
      return;
    }
    // A host paces only the frames that it gets, and one with no new pixels is not sent.
    this.#setTimer(host.pacesFrames && host.busy ? undefined : time + host.refreshInterval);
  }
}
