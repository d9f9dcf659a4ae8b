import { Image, Label, Overlay, Tabs, UIProcess } from "mullion";
import { assertColor, assertPixel, assertScreenshot, stableImage, startFixture } from "mullion/testing";
import { expect, test } from "vitest";
import { SOLID } from "./support/scenes.js";
import { startView } from "./support/ui.js";

const refused = (call, message) =>
  expect((async () => call())(), String(call)).rejects.toMatchObject({
    code: "ERR_INVALID_ARGUMENT",
    message: expect.stringContaining(message),
  });

test("every wait refuses options that are no object, and a signal that is none", async () => {
  const { ui, view, faults } = await startView({ clock: "manual" });
  const page = await view.load(SOLID);
  const waits = [
    (options) => ui.createWindow(options),
    (options) => ui.spawnWebProcess(options),
    (options) => ui.prewarm(options),
    (options) => ui.clock.step(1, options),
    (options) => ui.clipboard.readText(options),
    (options) => view.nextFrame(options),
    (options) => view.reload(options),
    (options) => view.run("true", [], options),
    (options) => view.mouse.click(1, 1, options),
    (options) => view.keyboard.type("a", options),
    (options) => view.touch.tap(1, 1, options),
    (options) => page.invoke("times", [], options),
    (options) => faults.resizeStorm(view, options),
    (options) => startFixture(options),
    (options) => stableImage(view, options),
    (options) => assertPixel(view, 1, 1, "red", options),
    (options) => assertColor(view, "red", options),
  ];
  for (const wait of waits) {
    for (const options of ["right", 100, null, []]) await refused(() => wait(options), "must be an object");
    await refused(() => wait({ signal: new AbortController() }), "signal must be an AbortSignal");
  }
  await refused(() => expect(view).toHavePixel(1, 1, "red", 2), "must be an object");
  await refused(() => page.invoke("echo", 3), "must be an array");
});

test("other arguments of the wrong kind are named", async () => {
  const { ui, window, view } = await startView();
  const image = await window.screenshot();
  await refused(() => UIProcess.start({ env: "DISPLAY=" }), "env must be an object");
  await refused(() => view.setBounds([1, 2, 3, 4]), "x, y, width and height");
  await refused(() => image.crop(), "x, y, width and height");
  await refused(() => new Image(), "width, height and data");
  await refused(() => assertColor(image, "red", { region: 3 }), "region must be");
  await refused(() => assertScreenshot(image, new URL("data:,")), "a file URL; got the URL data:,.");
  await refused(() => new Tabs(view), "must be a Window");
  await refused(() => new Label(view, { text: "" }), "must be a Window");
  await refused(() => new Overlay(ui, { text: "" }), "must be a Window");
  expect(window.views).toEqual([view]);
});

test("an instance is named and not printed, and a long value is cut", async () => {
  const { ui, view } = await startView({ env: { SECRET: "hidden" } });
  expect(() => view.moveTo(ui)).toThrow(/^[^{]*; got an instance of UIProcess\.$/);
  expect(() => view.moveTo({ ui })).toThrow(/^(?!.*hidden).{0,400}$/s);
});
