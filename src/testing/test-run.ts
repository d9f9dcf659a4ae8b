// One test's UI process, from its start to the verdict and the report.

import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { checkBoolean, checkOptions, invalid } from "../check.js";
import { messageOf } from "../errors.js";
import { type App, UIProcess, type UIProcessOptions, type Window, type WindowOptions } from "../index.js";
import { warnOfUnknown } from "../unknown-options.js";
import { WAIT_NAMES } from "../wait.js";
import { watchForCrashes } from "./crashes.js";
import { describePerturbation } from "./problems.js";
import { fileNameOf } from "./reference-names.js";
import { Evidence, followViews } from "./report/evidence.js";
import type { RunningTest } from "./runner.js";

/** The host is "headless" by default, and the window 320 by 240. */
export interface FixtureOptions extends UIProcessOptions, WindowOptions {
  /** Whether a program's crash or protocol error fails the test. True by default. */
  failOnCrash?: boolean | undefined;
  /** The folder for a failed test's report, or false for none. By default MULLION_REPORTS, or "mullion-reports". */
  report?: string | false | undefined;
}

/** The reports that this process has written, which a later test of the same name must leave alone. */
const written = new Set<string>();

export class TestRun {
  readonly #evidence: Evidence | undefined;
  readonly #folder: string | false;
  readonly #judged: (() => Promise<unknown>) | undefined;
  readonly #perturbed: App[] = [];
  #crash: { readonly error: Error; readonly isReported: boolean } | undefined;
  #completing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  static async start(options: FixtureOptions, test: RunningTest): Promise<TestRun> {
    warnOfUnknown(options, {
      title: true,
      width: true,
      height: true,
      x: true,
      y: true,
      fullscreen: true,
      scale: true,
      background: true,
      failOnCrash: true,
      report: true,
      host: true,
      clock: true,
      renderer: true,
      device: true,
      passThrough: true,
      env: true,
      trace: true,
      strict: true,
      history: true,
      perturb: true,
      seed: true,
      ...WAIT_NAMES,
    });
    checkOptions(options);
    const {
      title,
      width,
      height,
      x,
      y,
      fullscreen,
      scale,
      background,
      failOnCrash = true,
      ...rest
    } = options;
    const { host = "headless", report = process.env.MULLION_REPORTS || "mullion-reports", ...others } = rest;
    checkBoolean("failOnCrash", failOnCrash);
    if (report !== false && (typeof report !== "string" || report === ""))
      throw invalid("report", "the path of a folder, or false", report);
    const ui = await UIProcess.start({ host, history: report !== false, ...others });
    return new TestRun(ui, { ...options, report, failOnCrash }, test);
  }

  private constructor(
    readonly ui: UIProcess,
    options: FixtureOptions,
    private readonly test: RunningTest,
  ) {
    this.#folder = options.report ? resolve(options.report) : false;
    this.#evidence = this.#folder ? new Evidence(ui) : undefined;
    this.#judged = options.failOnCrash ? watchForCrashes(ui, (error) => this.#crashed(error)) : undefined;
    followViews(ui, (view) => view.on("run", (app) => app.perturbation && this.#perturbed.push(app)));
  }

  /** Rejects with a crash that the runner could not be told of. */
  close(): Promise<void> {
    const isFirst = !this.#closing;
    this.#closing ??= this.#close();
    return isFirst ? this.#closing : this.#closing.catch(() => {});
  }

  #crashed(error: Error): void {
    if (this.#crash) return;
    this.#crash = { error, isReported: !this.#closing && this.test.interrupt(error) };
    // Then all that we can do is to end whatever the test is waiting for.
    if (!this.#crash.isReported) void this.#complete().then(() => this.ui.close());
  }

  #complete(): Promise<void> {
    this.#completing ??= Promise.resolve(this.#evidence?.complete());
    return this.#completing;
  }

  async #close(): Promise<void> {
    await this.#judged?.();
    const crash = this.#crash?.error.message;
    const errors = this.test.errors();
    const isUntold = crash !== undefined && !errors.some((error) => error.includes(crash));
    const thrown = isUntold && !this.#crash?.isReported ? this.#crash?.error : undefined;
    const failures = isUntold ? [crash, ...errors] : errors;
    const schedules =
      failures.length > 0
        ? this.#perturbed.map((app) => describePerturbation(app, (seed) => `{ seed: ${seed} }`))
        : [];
    for (const schedule of schedules) this.test.announce(schedule);
    try {
      await this.#report([...failures, ...schedules]);
    } finally {
      await this.ui.close();
    }
    if (thrown) throw thrown;
  }

  async #report(errors: readonly string[]): Promise<void> {
    const { test } = this;
    if (!this.#folder || !this.#evidence) return;
    const stem = join(this.#folder, test.file, fileNameOf(test.titles));
    let path = `${stem}.html`;
    try {
      if (errors.length === 0) return written.has(path) ? undefined : rmSync(path, { force: true });
      for (let count = 2; written.has(path); count++) path = `${stem}-${count}.html`;
      written.add(path);
      await this.#complete();
      const { writeReport } = await import("./report/page.js");
      await writeReport(path, this.#evidence, {
        title: test.titles.join(" › "),
        outcome: "Failed",
        failed: true,
        errors,
      });
      test.announce(`The report is ${path}`);
    } catch (error) {
      // The test's own failure matters more.
      if (errors.length > 0) test.announce(messageOf(error));
    }
  }
}

export function createTestWindow(ui: UIProcess, options: FixtureOptions): Promise<Window> {
  const { title, width = 320, height = 240, x, y, fullscreen, scale, background } = options;
  return ui.createWindow({ title, width, height, x, y, fullscreen, scale, background });
}
