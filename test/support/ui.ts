// The test kit's fixture, for tests that start several UI processes or choose options as they run.
// Importing this also gives `expect` the kit's matchers.
import "mullion/testing/vitest";
import { UIProcess } from "mullion";
import { startFixture } from "mullion/testing";
import { onTestFinished } from "vitest";

/** A headless UI process that is closed when the test ends. */
export async function startUI(options = {}) {
  const ui = await UIProcess.start({ host: "headless", ...options });
  onTestFinished(() => ui.close());
  return ui;
}

/** The same, with `faults`, one small window and one view that fills it. */
export function startView({ width = 64, height = 48, ...options } = {}) {
  return startFixture({ width, height, ...options }, { onTestFinished });
}
