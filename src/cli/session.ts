// One run of a command with windows: from starting the UI process to the screenshot and the exit status.
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type Image, TimeoutError, UIProcess, type Window, type WindowOptions } from "../index.js";
import { FrameCount } from "./frame-count.js";
import { checkOutputs, pathForWindow } from "./outputs.js";
import type { Recorder } from "./recorder.js";
import { note } from "./report.js";
import type { SessionOptions } from "./session-options.js";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STABLE_PATIENCE_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Session {
  /** Aborts when the run is over, whatever ended it. */
  readonly signal: AbortSignal;
  /** What a signal does. A command that forwards signals replaces it. */
  onSignal = (signal: NodeJS.Signals): void => this.end(128 + constants.signals[signal]);
  /** The screenshots that were saved at the end. */
  readonly saved: string[] = [];
  readonly #ended = new AbortController();
  readonly #outcome: Promise<number>;
  #finish: (status: number) => void = () => {};
  #fail: (error: unknown) => void = () => {};
  /** Each window, with its last picture once it has closed. */
  readonly #windows = new Map<Window, Promise<Image> | undefined>();
  readonly #frames: FrameCount | undefined;
  readonly #recorders: Promise<Recorder>[] = [];

  /**
   * Calls `start` to fill the windows, and sets the exit status when the run is over. --duration counts from
   * when `start` resolves.
   */
  static async run(options: SessionOptions, start: (session: Session) => Promise<void>): Promise<Session> {
    checkOutputs(options);
    const { host, clock, renderer, device, passThrough, trace } = options;
    const session = new Session(
      await UIProcess.start({ host, clock, renderer, device, passThrough, trace }),
      options,
    );
    const onSignal = (signal: NodeJS.Signals): void => session.onSignal(signal);
    for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
    try {
      start(session)
        .then(() => session.#runToLimits())
        .catch(session.#fail);
      process.exitCode = await session.#outcome;
      await session.#saveOutputs();
    } finally {
      session.#ended.abort();
      for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
      await session.ui.close();
      await Promise.allSettled(session.#recorders.map(async (recorder) => (await recorder).finish()));
    }
    return session;
  }

  private constructor(
    readonly ui: UIProcess,
    readonly options: SessionOptions,
  ) {
    this.signal = this.#ended.signal;
    this.#outcome = new Promise((resolve, reject) => {
      this.#finish = resolve;
      this.#fail = reject;
    });
    const counted = options.clock === "display" ? options.frames : undefined;
    this.#frames = counted === undefined ? undefined : new FrameCount(counted);
    ui.on("hostlost", this.#fail);
  }

  /** The command line's size and scale take precedence over these options. */
  async createWindow(options: WindowOptions): Promise<Window> {
    const window = await this.ui.createWindow({
      ...options,
      ...this.options.size,
      scale: this.options.scale,
    });
    this.#windows.set(window, undefined);
    this.#frames?.watch(window);
    window.on("closing", () => {
      if (this.options.screenshot && !this.signal.aborted) this.#windows.set(window, window.screenshot());
      if (this.ui.windows.length === 1) this.end(0);
    });
    const { hud, record } = this.options;
    if (hud) (await import("./hud.js")).showHud(window);
    if (record) {
      const path = pathForWindow(record, this.#recorders.length);
      const starting = import("./recorder.js").then(({ Recorder }) => Recorder.start(window, path));
      this.#recorders.push(starting);
      await starting;
    }
    return window;
  }

  /** Ends the run. The first status counts. */
  end(status: number): void {
    this.#finish(status);
    this.#ended.abort();
  }

  async #runToLimits(): Promise<void> {
    const { duration = Infinity, frames = Infinity, clock } = this.options;
    const limits: Promise<unknown>[] = [];
    if (clock === "manual") limits.push(this.#step(Math.min(frames, Math.ceil(duration * 60))));
    else if (duration * 1000 <= LONGEST_TIMER_MS)
      limits.push(sleep(duration * 1000, 0, { signal: this.signal }));
    if (this.#frames) limits.push(this.#frames.reached(this.signal));
    const stable = this.options.stable ? this.#becomeStable() : undefined;
    const outcome = await Promise.race(stable ? [...limits, stable] : limits);
    if (outcome instanceof TimeoutError) note(`${outcome.message}\nAdd --duration to wait for longer.`);
    else if (stable && outcome !== "stable") note("the run ended before the picture was stable");
    this.end(outcome instanceof TimeoutError ? 1 : 0);
  }

  /** It gives up only if no other limit will end the run. */
  async #becomeStable(): Promise<"stable" | TimeoutError> {
    const { stableFor = 1, duration, frames } = this.options;
    const quiet = stableFor * 1000;
    const timeout = (duration ?? frames) ? Infinity : quiet + STABLE_PATIENCE_MS;
    const { stableImage } = await import("../testing/stable.js");
    const watch = (window: Window): Promise<unknown> =>
      stableImage(window, { quiet, timeout, signal: this.signal }).catch((error) => {
        if (!window.closed) throw error;
      });
    try {
      await Promise.all(this.ui.windows.map(watch));
      return "stable";
    } catch (error) {
      if (error instanceof TimeoutError) return error;
      throw error;
    }
  }

  async #step(frames: number): Promise<void> {
    const recorders = await Promise.all(this.#recorders);
    for (let frame = 0; frame < frames; frame++) {
      await Promise.all(recorders.map((recorder) => recorder.capture()));
      await this.ui.clock.step(1, { signal: this.signal });
      // With nothing to wait for, a step would never let signals and input in.
      await new Promise(setImmediate);
    }
  }

  /** One that fails does not cost the others. */
  async #saveOutputs(): Promise<void> {
    const recordings = this.#recorders.map(async (recorder) => (await recorder).finish());
    for (const result of await Promise.allSettled([this.#saveScreenshots(), ...recordings])) {
      if (result.status === "rejected") throw result.reason;
    }
  }

  async #saveScreenshots(): Promise<void> {
    const { screenshot } = this.options;
    if (!screenshot) return;
    const images = await Promise.all([...this.#windows].map(([window, last]) => last ?? window.screenshot()));
    const { views } = await this.ui.inspect();
    for (const [index, image] of images.entries()) {
      const path = pathForWindow(screenshot, index);
      await image.save(path);
      this.saved.push(path);
    }
    if (images.length === 0) note("no screenshot was saved, since no window had opened");
    for (const { blank, visible, status } of views) {
      if (blank && visible) note(`the screenshot shows nothing of ${status}`);
    }
  }
}
