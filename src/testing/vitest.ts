// `mullion/testing/vitest`: vitest's `test` with fixtures, and its `expect` with matchers for pixels.
import { test as baseTest, type TestAPI } from "vitest";
import type { Faults, SharingChecker, UIProcess, View, Window } from "../index.js";
import { addMatchers, type MullionMatchers } from "./matchers.js";
import { runningTest } from "./runner.js";
import { createTestWindow, type FixtureOptions, TestRun } from "./test-run.js";

export { expect } from "vitest";
export type { MullionMatchers };

declare module "vitest" {
  // biome-ignore lint/suspicious/noExplicitAny: it must repeat vitest's own declaration.
  interface Assertion<T = any> extends MullionMatchers {}
}

/** Each is made for the test that asks for it, and closed when that test ends. */
export interface Fixtures {
  /** The test's own UI process. */
  ui: UIProcess;
  /** A window of that UI process. */
  window: Window;
  /** It fills the window. */
  view: View;
  /** The same as `ui.faults()`. Every fault ends with the test. */
  faults: Faults;
  /** It watches from the start of the test. */
  sharing: SharingChecker;
}

addMatchers();

/** A `test` whose fixtures have these options, such as `{ clock: "manual", width: 640 }`. */
export function createTest(options: FixtureOptions): TestAPI<Fixtures> {
  return baseTest.extend<Fixtures>({
    ui: async ({ task, signal, onTestFinished }, use) => {
      const run = await TestRun.start(options, runningTest({ task, signal }));
      try {
        await use(run.ui);
      } finally {
        // An exception here would keep vitest from closing the other fixtures.
        await run.close().catch((error) => onTestFinished(() => Promise.reject(error)));
      }
    },
    window: async ({ ui }, use) => use(await createTestWindow(ui, options)),
    view: async ({ window }, use) => use(window.createView()),
    faults: async ({ ui }, use) => use(await ui.faults()),
    sharing: async ({ ui }, use) => use(await ui.checkSharing()),
  });
}

/** Vitest's `test` with a headless UI process, a 320 by 240 window and a view. */
export const test: TestAPI<Fixtures> = createTest({});
