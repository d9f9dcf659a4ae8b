import { setImmediate } from "node:timers/promises";
import { checkInteger } from "../../check.js";
import { ClosedError, InvalidStateError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import { system } from "../../system/system.js";
import { checkWaitOptions, type WaitOptions, waitFor } from "../../wait.js";
import type { Stage } from "./stage.js";
import type { StageView } from "./stage-view.js";
import type { ViewContent } from "./view-content.js";

/** "display" follows the host's refreshes. "manual" moves only when it is stepped. */
export type ClockKind = "display" | "manual";

/** The source of frame callbacks, page timestamps and presentation times. */
export interface Clock {
  /** Which of the two clocks this is. */
  readonly kind: ClockKind;
  /** Milliseconds. The manual clock starts at zero; the display clock is the system's monotonic one. */
  now(): number;
  /**
   * Manual clock only. Gives every visible view `frames` frames, 1/60 s apart, and resolves when they are
   * composited and their pages' messages have arrived. The timeout is for each frame.
   */
  step(frames?: number, options?: WaitOptions): Promise<void>;
}

/** Each window's presenter lets its views draw, at the pace of that window's display. */
export class DisplayClock implements Clock {
  readonly kind = "display";

  now(): number {
    return system().monotonicTime();
  }

  async step(): Promise<void> {
    throw new InvalidStateError(
      'Only the manual clock can step. Start the UI process with { clock: "manual" }.',
    );
  }
}

/** Takes part in each step of the manual clock. */
export interface StepFollower {
  /** The clock is about to move. */
  before?(givenUp: AbortSignal): Promise<void>;
  /** The views that their windows pace have drawn the frame. */
  drawn?(time: number, interval: number, givenUp: AbortSignal): Promise<void>;
  /** The frame has been composited. */
  after?(): void;
  /** Says what it is waiting for. */
  explain(): string;
}

const STEP_INTERVAL = 1000 / 60;
/** With no client to wait for, steps would never let timers, signals and input in. */
const FRAMES_PER_TURN = 64;

/** Windows still show every change, but nobody is told to draw except by `step`. */
export class ManualClock implements Clock {
  readonly kind = "manual";
  /** The time has moved on by a frame, and the frame callbacks are about to go out. */
  readonly onStep = new Listeners();
  readonly #followers = new Set<StepFollower>();
  #frames = 0;
  #lastStep: Promise<unknown> = Promise.resolve();

  constructor(private readonly stage: Stage) {}

  now(): number {
    return (this.#frames * 1000) / 60;
  }

  /** Returns a function that ends this. */
  follow(follower: StepFollower): () => void {
    this.#followers.add(follower);
    return () => void this.#followers.delete(follower);
  }

  async step(frames = 1, options?: WaitOptions): Promise<void> {
    checkInteger("The number of frames", frames, 0, Number.MAX_SAFE_INTEGER);
    const { signal } = checkWaitOptions(options);
    const earlier = this.#lastStep;
    // The earlier steps have their own timeouts.
    const turn = waitFor("earlier steps of the clock", { timeout: Infinity, signal }, () => earlier);
    const step = turn.then(() => this.#step(frames, options));
    this.#lastStep = Promise.allSettled([earlier, step]).then(() => {});
    return step;
  }

  async #step(frames: number, options: WaitOptions | undefined): Promise<void> {
    // A request for a frame may still be on its way here.
    await this.#settle(options);
    for (let frame = 0; frame < frames; frame++) {
      await this.#awaitFollowers(options, (follower, givenUp) => follower.before?.(givenUp));
      this.#frames++;
      this.onStep.emit();
      for (const animator of [...this.stage.animators]) animator.advance(this.now());
      for (const window of this.stage.windows) window.sendFrame(this.now(), STEP_INTERVAL);
      await this.#settle(options);
      await this.#awaitFollowers(options, (follower, givenUp) =>
        follower.drawn?.(this.now(), STEP_INTERVAL, givenUp),
      );
      for (const window of this.stage.windows) window.repaintNow();
      for (const follower of this.#followers) follower.after?.();
      if ((frame + 1) % FRAMES_PER_TURN === 0) await setImmediate();
    }
    await this.#awaitEach(options, (content) => content.awaitMessages?.());
  }

  #settle(options: WaitOptions | undefined): Promise<void> {
    return this.#awaitEach(options, (content, givenUp) => content.settle?.(givenUp));
  }

  async #awaitFollowers(
    options: WaitOptions | undefined,
    wait: (follower: StepFollower, givenUp: AbortSignal) => Promise<void> | undefined,
  ): Promise<void> {
    for (const follower of this.#followers) {
      const awaited = (): string => `frame ${this.#frames}: ${follower.explain()}.`;
      await waitFor(awaited, options, async (givenUp) => wait(follower, givenUp));
    }
  }

  /** Waits for what each view that is awake shows. A timeout names those that are late. */
  async #awaitEach(
    options: WaitOptions | undefined,
    wait: (content: ViewContent, givenUp: AbortSignal) => Promise<void> | undefined,
  ): Promise<void> {
    const late = new Set<StageView>(this.stage.views.filter((view) => view.awake));
    const awaited = (): string =>
      `frame ${this.#frames}: ${[...late].map((view) => view.explain()).join("; ")}`;
    await waitFor(awaited, options, (givenUp) =>
      Promise.all(
        [...late].map(async (view) => {
          if (view.content) await wait(view.content, givenUp);
          late.delete(view);
        }),
      ),
    );
    if (this.stage.closed) throw new ClosedError("The UI process was closed, so its clock cannot step.");
  }
}
