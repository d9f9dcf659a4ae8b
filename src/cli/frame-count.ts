import { setTimeout as sleep } from "node:timers/promises";
import type { View, Window } from "../index.js";
import { isAtWork } from "../testing/subject.js";

const LOOK_INTERVAL_MS = 250;
/** A view whose processes sleep through this many looks is taken to have no more frames to give. */
const LOOKS_UNTIL_IDLE = 4;
/** One whose processes are at work may be drawing a slow frame, or may never draw again. */
const LOOKS_UNTIL_BUSY = 120;

interface Progress {
  frames: number;
  /** Since its last frame: all looks, and the latest run of those that found it asleep. */
  looks: number;
  asleep: number;
}

/** Waits for --frames: until every view that draws has shown that many, or has gone still. */
export class FrameCount {
  readonly #views = new Map<View, Progress>();
  #check = (): void => {};

  constructor(private readonly wanted: number) {}

  watch(window: Window): void {
    window.on("view", (view) =>
      view.on("frame", () => {
        // A label changes now and then for as long as the run lasts.
        if (view.contentKind === "drawing") return;
        this.#views.set(view, { frames: (this.#views.get(view)?.frames ?? 0) + 1, looks: 0, asleep: 0 });
        this.#check();
      }),
    );
  }

  reached(signal: AbortSignal): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.#check = () => this.#isReached() && resolve();
      this.#check();
      this.#keepLooking(signal).catch(reject);
    });
  }

  async #keepLooking(signal: AbortSignal): Promise<void> {
    for (;;) {
      await sleep(LOOK_INTERVAL_MS, undefined, { signal });
      for (const [view, progress] of this.#views) {
        // While frames keep coming there is no need to ask.
        if (progress.looks++ === 0) continue;
        const info = (await view.ui.inspect()).views.find(({ id }) => id === view.id);
        progress.asleep = info && isAtWork(info) ? 0 : progress.asleep + 1;
      }
      this.#check();
    }
  }

  #isReached(): boolean {
    const isDone = ({ frames, looks, asleep }: Progress): boolean =>
      frames >= this.wanted || asleep >= LOOKS_UNTIL_IDLE || looks >= LOOKS_UNTIL_BUSY;
    return this.#views.size > 0 && [...this.#views.values()].every(isDone);
  }
}
