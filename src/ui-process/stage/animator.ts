import { invalid } from "../../check.js";
import { type Pose, poseBetween } from "./between.js";
import type { Stacked } from "./stacking.js";

/** Times are milliseconds. */
export interface Timing {
  readonly duration: number;
  readonly delay: number;
  readonly ease: (time: number) => number;
  readonly signal: AbortSignal | undefined;
}

interface Run extends Timing {
  readonly from: Pose;
  /** The properties that it still has. */
  to: Partial<Pose>;
  /** Whether it has kept them all. */
  whole: boolean;
  readonly start: number;
  end(outcome: boolean | Error): void;
}

/** Sixtieths of a second do not add up exactly. */
const SLACK_MS = 1e-6;

/** The animations of one view or group. Each property belongs to at most one of them. */
export class Animator {
  readonly #runs = new Set<Run>();

  constructor(readonly subject: Stacked) {}

  /** Resolves to whether every property arrived. */
  start(to: Partial<Pose>, timing: Timing): Promise<boolean> {
    const { stage, window, pose } = this.subject;
    const { signal } = timing;
    if (signal?.aborted) return Promise.resolve(false);
    this.release(to);
    return new Promise((resolve, reject) => {
      const stop = (): void => run.end(false);
      const end = (outcome: boolean | Error): void => {
        signal?.removeEventListener("abort", stop);
        this.#runs.delete(run);
        if (this.#runs.size === 0) stage.animators.delete(this);
        if (typeof outcome === "boolean") resolve(outcome);
        else reject(outcome);
      };
      const run: Run = { ...timing, from: pose, to, whole: true, start: stage.clock.now(), end };
      signal?.addEventListener("abort", stop);
      this.#runs.add(run);
      stage.animators.add(this);
      if (timing.duration + timing.delay === 0) this.#move(run, run.start);
      else window.animationStarted();
    });
  }

  /** Somebody else sets these properties, so no animation moves them any more. */
  release(taken: Partial<Record<keyof Pose, unknown>>): void {
    for (const run of this.#runs) {
      const kept = Object.entries(run.to).filter(([key]) => !(key in taken));
      run.whole &&= kept.length === Object.keys(run.to).length;
      run.to = Object.fromEntries(kept);
      if (kept.length === 0 && !run.whole) run.end(false);
    }
  }

  /** The time is on the UI process's clock. */
  advance(time: number): void {
    // A listener for `layout` may start or end animations meanwhile.
    for (const run of [...this.#runs]) if (this.#runs.has(run)) this.#move(run, time);
  }

  /** Leaves every property where it is. */
  stop(): void {
    for (const run of this.#runs) run.end(false);
  }

  #move(run: Run, time: number): void {
    const passed = time - run.start - run.delay;
    if (passed >= run.duration - SLACK_MS) {
      run.end(run.whole);
      this.subject.setPose(run.to);
    } else if (passed > 0) {
      const part = partAt(run, passed / run.duration);
      if (part !== undefined) this.subject.setPose(poseBetween(run.from, run.to, part));
    }
  }
}

/** A user's easing that fails ends its own animation, and not the frame. */
function partAt(run: Run, time: number): number | undefined {
  try {
    const part = run.ease(time);
    if (Number.isFinite(part)) return part;
    throw invalid("What the easing function returns", "a finite number", part);
  } catch (error) {
    run.end(error instanceof Error ? error : new Error(String(error)));
    return undefined;
  }
}
