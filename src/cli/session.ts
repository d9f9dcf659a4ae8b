// One run of a command with windows: from starting the UI process to the screenshot and the exit status.
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { checkNumber } from "../check.js";
import { type Image, type Recording, UIProcess, type Window, type WindowOptions } from "../index.js";
import { maskedAreas, paintOver } from "../testing/mask.js";
import type { Evidence } from "../testing/report/evidence.js";
import { FrameCount } from "./frame-count.js";
import { describeFailure, note, reportFailure } from "./report.js";
import { checkResultFiles, pathForWindow, reportPath } from "./result-files.js";
import type { SessionOptions } from "./session-options.js";
import type { Stability } from "./stability.js";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STABLE_PATIENCE_MS = 30_000;
const LONGEST_QUIET_SECONDS = 3600;
/** As timeout(1) exits. */
const TIMED_OUT = 124;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Session {
  /** Aborts when the run is over, whatever ended it. */
  readonly signal: AbortSignal;
  /** What a signal does. A command that forwards signals replaces it. */
  onSignal = (signal: NodeJS.Signals): void => this.end(128 + constants.signals[signal]);
  /** The screenshots that were saved at the end. */
  readonly saved: string[] = [];
  /** What went wrong, for the report. */
  readonly errors: string[] = [];
  /** Completes "waiting for ...", when no option says what the run waits for. */
  goal = "the windows to be closed";
  /** Each gives more lines for the message of --timeout. */
  readonly obstacles: (() => string[])[] = [];
  /** What --stable waits for before it looks at the picture. */
  beforeStable = async (): Promise<void> => {};
  /** Each is called in turn while the programs still run, and gives the exit status that it should be. */
  readonly beforeEnd: ((status: number) => number | Promise<number>)[] = [];
  /** What to close before the UI process. */
  readonly afterEnd: (() => Promise<void>)[] = [];
  /** With --control, the manual clock is the driver's to step. */
  readonly #stepsItself: boolean;
  #stability: Stability | undefined;
  readonly #ended = new AbortController();
  readonly #outcome: Promise<number>;
  #finish: (status: number) => void = () => {};
  #fail: (error: unknown) => void = () => {};
  /** Each window, with its last picture once it has closed. */
  readonly #windows = new Map<Window, Promise<Image> | undefined>();
  readonly #frames: FrameCount | undefined;
  readonly #recordings: Promise<Recording>[] = [];

  /**
   * Calls `start` to fill the windows, and sets the exit status when the run is over. --duration counts from
   * when `start` resolves, and --timeout from now.
   */
  static async run(options: SessionOptions, start: (session: Session) => Promise<void>): Promise<Session> {
    checkResultFiles(options);
    const { host, clock, renderer, device, passThrough, trace, report } = options;
    const deadline = process.uptime() + (options.timeout ?? Infinity);
    const history = report !== undefined;
    const ui = await UIProcess.start({ host, clock, renderer, device, passThrough, trace, history });
    const evidence = history ? new (await import("../testing/report/evidence.js")).Evidence(ui) : undefined;
    const session = new Session(ui, options, evidence);
    const onSignal = (signal: NodeJS.Signals): void => session.onSignal(signal);
    for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
    try {
      session.#timeOut(deadline).catch(session.#fail);
      start(session)
        .then(() => session.#runToLimits())
        .catch(session.#fail);
      await session.#conclude();
    } finally {
      session.#ended.abort();
      for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
      await Promise.all(session.afterEnd.map((close) => close()));
      await ui.close();
    }
    return session;
  }

  private constructor(
    readonly ui: UIProcess,
    readonly options: SessionOptions,
    private readonly evidence: Evidence | undefined,
  ) {
    this.signal = this.#ended.signal;
    this.#outcome = new Promise((resolve, reject) => {
      this.#finish = resolve;
      this.#fail = reject;
    });
    this.#stepsItself = options.clock === "manual" && options.control === undefined;
    const counted = this.#stepsItself ? undefined : options.frames;
    this.#frames = counted === undefined ? undefined : new FrameCount(counted);
    ui.on("hostlost", this.#fail);
    ui.on("traceerror", reportFailure);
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
    if (record) await this.#record(window, record);
    return window;
  }

  /** Ends the run. The first status counts. */
  end(status: number): void {
    this.#finish(status);
    this.#ended.abort();
  }

  /** Tells the user, and the report, of something that went wrong. */
  complain(message: string): void {
    note(message);
    this.errors.push(message);
  }

  /** Standard output has room for one window, and the run is over when its reader leaves. */
  async #record(window: Window, path: string): Promise<void> {
    const index = this.#recordings.length;
    if (path === "-" && index > 0) return note("--record - leaves out every window but the first");
    const starting = window.record(pathForWindow(path, index), { fps: this.options.recordFps });
    this.#recordings.push(starting);
    const { finished } = await starting;
    if (path === "-") finished.then(() => window.closed || this.end(0), this.#fail);
  }

  async #conclude(): Promise<void> {
    let status = 1;
    try {
      let settled = await this.#outcome;
      for (const revise of this.beforeEnd) settled = await revise(settled);
      process.exitCode = settled;
      await this.#saveResults();
      status = settled;
    } catch (error) {
      this.errors.push(describeFailure(error));
      throw error;
    } finally {
      await this.#saveReport(status);
    }
  }

  async #timeOut(deadline: number): Promise<void> {
    const left = (deadline - process.uptime()) * 1000;
    if (left > LONGEST_TIMER_MS) return;
    await sleep(Math.max(0, left), undefined, { signal: this.signal });
    const { timeout, frames } = this.options;
    const statuses = (await this.ui.inspect()).views.map(({ status }) => `\n${status}`).join("");
    const awaited =
      (await this.#stability?.explain()) ?? `${frames ? `${frames} frames` : this.goal}.${statuses}`;
    if (this.signal.aborted) return;
    const more = this.obstacles.flatMap((list) => list());
    this.complain([`timed out after ${timeout} s waiting for ${awaited}`, ...more].join("\n"));
    this.end(TIMED_OUT);
  }

  async #runToLimits(): Promise<void> {
    const { duration = Infinity, frames = Infinity } = this.options;
    const limits: Promise<unknown>[] = [];
    if (this.#stepsItself) limits.push(this.#step(Math.min(frames, Math.ceil(duration * 60))));
    else if (duration * 1000 <= LONGEST_TIMER_MS)
      limits.push(sleep(duration * 1000, 0, { signal: this.signal }));
    if (this.#frames) limits.push(this.#frames.reached(this.signal));
    const stable = this.options.stable ? this.#becomeStable() : undefined;
    const outcome = await Promise.race(stable ? [...limits, stable] : limits);
    if (outcome === "restless") {
      const awaited = await this.#stability?.explain();
      this.complain(`gave up waiting for ${awaited}\nAdd --duration or --timeout to wait for longer.`);
    } else if (stable && outcome !== "stable") note("the run ended before the picture was stable");
    this.end(outcome === "restless" ? 1 : 0);
  }

  /** It gives up only if no other limit will end the run. */
  async #becomeStable(): Promise<"stable" | "restless"> {
    const { stableFor = 1, duration, frames, timeout, mask } = this.options;
    const { signal } = this;
    const quiet = checkNumber("--stable-for", stableFor, 0, LONGEST_QUIET_SECONDS) * 1000;
    const stability = new (await import("./stability.js")).Stability(this.ui.windows, quiet, mask);
    this.#stability = stability;
    const stable = this.beforeStable()
      .then(() => stability.reached(signal))
      .then(() => "stable" as const);
    if (duration ?? frames ?? timeout) return stable;
    return Promise.race([stable, sleep(quiet + STABLE_PATIENCE_MS, "restless" as const, { signal })]);
  }

  async #step(frames: number): Promise<void> {
    for (let frame = 0; frame < frames; frame++) {
      await this.ui.clock.step(1, { signal: this.signal });
      // With nothing to wait for, a step would never let signals and input in.
      await new Promise(setImmediate);
    }
  }

  /** One that fails does not cost the others. */
  async #saveResults(): Promise<void> {
    const recordings = this.#recordings.map(async (recording) => (await recording).stop());
    for (const result of await Promise.allSettled([this.#saveScreenshots(), ...recordings])) {
      if (result.status === "rejected") throw result.reason;
    }
  }

  async #saveScreenshots(): Promise<void> {
    const { screenshot, mask } = this.options;
    if (!screenshot) return;
    const images = await Promise.all(
      [...this.#windows].map(
        ([window, last]) => last ?? this.#stability?.pictures.get(window) ?? window.screenshot(),
      ),
    );
    const { views } = await this.ui.inspect();
    for (const [index, image] of images.entries()) {
      const path = pathForWindow(screenshot, index);
      await paintOver(image, await maskedAreas(image, image, { mask })).save(path);
      this.saved.push(path);
    }
    if (images.length === 0) note("no screenshot was saved, since no window had opened");
    for (const { blank, visible, status } of views) {
      if (blank && visible) note(`the screenshot shows nothing of ${status}`);
    }
  }

  async #saveReport(status: number): Promise<void> {
    const { evidence, errors, options } = this;
    if (!evidence || options.report === undefined) return;
    const path = reportPath(options.report);
    await evidence.complete();
    const title = ["mullion", ...process.argv.slice(2)].join(" ");
    const { writeReport } = await import("../testing/report/page.js");
    await writeReport(path, evidence, {
      title,
      outcome: `Exit status ${status}`,
      failed: status !== 0,
      errors,
    });
    note(`the report is ${path}`);
  }
}
