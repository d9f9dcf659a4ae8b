import type { Faults, UIProcess, View, Window } from "../index.js";
import { type RunnerContext, runningTest } from "./runner.js";
import { createTestWindow, type FixtureOptions, TestRun } from "./test-run.js";

/** A UI process with one window, and one view that fills it. */
export interface Fixture extends AsyncDisposable {
  /** Headless, unless the options name a host. */
  readonly ui: UIProcess;
  /** 320 by 240, unless the options say otherwise. */
  readonly window: Window;
  /** It fills the window. */
  readonly view: View;
  /** The same as `ui.faults()`. */
  readonly faults: Faults;
  /** Ends every fault and every process. Without the runner's context, it rejects if a program has crashed. */
  close(): Promise<void>;
}

/**
 * Starts a fixture. Given the runner's context, it closes when the test ends, whichever way that happens, and
 * leaves a report if the test has failed.
 */
export async function startFixture(options: FixtureOptions = {}, context?: RunnerContext): Promise<Fixture> {
  const starting = TestRun.start(options, runningTest(context));
  const close = (): Promise<void> =>
    starting.then(
      (run) => run.close(),
      () => {},
    );
  try {
    // Before the first wait, during which the test may time out.
    if (context && "after" in context) context.after(close);
    else context?.onTestFinished(close);
    const run = await starting;
    const window = await createTestWindow(run.ui, options);
    return {
      ui: run.ui,
      window,
      view: window.createView(),
      faults: await run.ui.faults(),
      close,
      [Symbol.asyncDispose]: close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
