import { UIProcess } from "mullion";
import { onTestFinished } from "vitest";

/** A headless UI process that is closed when the test ends. */
export async function startUI(options = {}) {
  const ui = await UIProcess.start({ host: "headless", ...options });
  onTestFinished(() => ui.close());
  return ui;
}

/** The same, with one window and one view that fills it. */
export async function startView({ width = 64, height = 48, scale, background, ...options } = {}) {
  const ui = await startUI(options);
  const window = await ui.createWindow({ width, height, scale, background });
  return { ui, window, view: window.createView() };
}
