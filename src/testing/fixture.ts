import { checkOptions } from "../check.js";
import {
  type Faults,
  UIProcess,
  type UIProcessOptions,
  type View,
  type Window,
  type WindowOptions,
} from "../index.js";

/** The host is "headless" by default, and the window 320 by 240. */
export interface FixtureOptions extends UIProcessOptions, WindowOptions {}

/** A UI process with one window, and one view that fills it. */
export interface Fixture extends AsyncDisposable {
  readonly ui: UIProcess;
  readonly window: Window;
  readonly view: View;
  readonly faults: Faults;
  /** Ends every fault and every process. */
  close(): Promise<void>;
}

/** What a runner passes to a test: node:test's context has `after`, and vitest's has `onTestFinished`. */
export type RunnerContext =
  { after(cleanUp: () => Promise<void>): void } | { onTestFinished(cleanUp: () => Promise<void>): void };

/** Starts a fixture. Given the runner's context, it closes when the test ends, whichever way that happens. */
export async function startFixture(options: FixtureOptions = {}, context?: RunnerContext): Promise<Fixture> {
  const starting = startTestUI(options);
  const close = (): Promise<void> =>
    starting.then(
      (ui) => ui.close(),
      () => {},
    );
  try {
    // Before the first wait, during which the test may time out.
    if (context && "after" in context) context.after(close);
    else context?.onTestFinished(close);
    const ui = await starting;
    const window = await createTestWindow(ui, options);
    return {
      ui,
      window,
      view: window.createView(),
      faults: await ui.faults(),
      close,
      [Symbol.asyncDispose]: close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

export function startTestUI(options: FixtureOptions): Promise<UIProcess> {
  checkOptions(options);
  const { title, width, height, scale, background, host = "headless", ...rest } = options;
  return UIProcess.start({ host, ...rest });
}

export function createTestWindow(ui: UIProcess, options: FixtureOptions): Promise<Window> {
  const { title, width = 320, height = 240, scale, background } = options;
  return ui.createWindow({ title, width, height, scale, background });
}
