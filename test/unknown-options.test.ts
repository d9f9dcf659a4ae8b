import { Label, Overlay } from "mullion";
import { assertColor } from "mullion/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { SOLID } from "./support/scenes.js";
import { startView } from "./support/ui.js";

/** Gives each warning so far as "name nearest". */
function listen() {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([text]) => text.match(/(?<=")\w+(?=")/g).join(" "));
}

test("each unknown option is warned of once, with the nearest name", async () => {
  const warnings = listen();
  const { ui, window, view } = await startView({ clok: "manual" });
  await ui.createWindow({ widht: 10, fullScreen: true });
  await ui.createWindow({ widht: 10 });
  window.createView({ hidden: undefined, opactiy: 1, x: 900 }).setBounds({ heigth: 1 });
  const page = await view.load(SOLID, { source: {}, restart: { limits: 1 } });
  await page.invoke("times", [], { timeOut: 1 });
  await view.mouse.click(1, 1, { buton: "left" });
  await view.keyboard.press("a", { signals: 1 });
  await assertColor(view, "red", { tolerence: 1 });
  new Label(window, { text: "", colour: "red" });
  view.frames({ queueSize: 1 }).close();
  expect(warnings()).toEqual([
    ...["clok clock", "widht width", "fullScreen fullscreen", "opactiy opacity", "heigth height"],
    ...["source sources", "limits limit", "timeOut timeout", "buton button", "signals signal"],
    ...["tolerence tolerance", "colour color", "queueSize queue"],
  ]);
});

test("known options draw no warning on their way through the library", async () => {
  const warnings = listen();
  const { ui, window, view } = await startView({ x: 1, failOnCrash: false, seed: 1, perturb: false });
  const process = await ui.spawnWebProcess({ unresponsiveAfter: 9000, timeout: 60_000 });
  await view.load(SOLID, { process, props: {}, restart: { limit: 1 }, timeout: 60_000 });
  await expect(view).toHaveColor("red", { tolerance: 1 });
  await expect(view).toBeStable({ quiet: 1, mask: [] });
  await view.mouse.drag(1, 1, 2, 2, { steps: 1, button: "right" });
  await view.touch.tap(1, 1, { finger: 1 });
  await view.animate({ bounds: { x: 1 } }, { duration: 0 });
  new Overlay(window, { text: "", corner: "top-left", margin: 1, bold: true });
  await view.reload({ timeout: 60_000 });
  await view.run("true", [], { layout: "floating" });
  expect(warnings()).toEqual([]);
});
