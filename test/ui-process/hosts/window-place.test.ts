// A window's x, y and fullscreen, on each host.
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { startSway } from "../../support/sway.js";
import { startUI } from "../../support/ui.js";
import { startXvfb } from "../../support/xvfb.js";

const SMALL = { width: 100, height: 80, background: "red", title: "Placed" };
const placeOf = ({ x, y, width, height, fullscreen }) => [x, y, width, height, fullscreen];

test("on a bare X server it lies where it is put, follows a move, and fills the screen", async () => {
  const xvfb = await startXvfb({ width: 400, height: 300 });
  onTestFinished(() => xvfb.stop());
  const ui = await startUI({ host: "x11", env: xvfb.env });
  const window = await ui.createWindow({ ...SMALL, x: 50, y: 60 });
  const red = async (x, y) => (await xvfb.screenshot()).pixel(x, y)[0];
  await expect
    .poll(async () => [await red(49, 60), await red(50, 60), await red(50, 59)])
    .toEqual([0, 255, 0]);
  const moved = once(window, "move");
  await xvfb.run("xdotool", "windowmove", await xvfb.findWindow("Placed"), 200, 10);
  expect(await moved).toEqual([{ x: 200, y: 10 }]);
  window.fullscreen = true;
  await expect.poll(async () => [await red(0, 0), await red(399, 299)]).toEqual([255, 255]);
  expect([placeOf(window), ui.screenSize]).toEqual([[0, 0, 400, 300, true], { width: 400, height: 300 }]);
  window.fullscreen = false;
  window.y = -20;
  await expect.poll(async () => [await red(200, 59), await red(200, 60)]).toEqual([255, 0]);
  expect(placeOf(window)).toEqual([200, -20, 100, 80, false]);
});

test("an X11 window manager is asked", async () => {
  const outer = await (await startUI()).createWindow({ width: 400, height: 300 });
  const app = await outer.createView().run("sleep", ["infinity"], { x11: true, layout: "floating" });
  const ui = await startUI({ host: "x11", env: app.x11 });
  const window = await ui.createWindow({ ...SMALL, x: 50, y: 60 });
  await expect(outer).toHavePixel(50, 60, "red");
  await expect(outer).not.toHavePixel(49, 60, "red");
  window.fullscreen = true;
  await expect.poll(() => placeOf(window)).toEqual([0, 0, 400, 300, true]);
  window.fullscreen = false;
  await expect.poll(() => placeOf(window)).toEqual([50, 60, 100, 80, false]);
  const full = await ui.createWindow({ ...SMALL, fullscreen: true });
  await expect.poll(() => placeOf(full)).toEqual([0, 0, 400, 300, true]);
});

test("on Wayland it has no position, and can fill the screen", async () => {
  const sway = await startSway({ width: 400, height: 300, floating: true });
  onTestFinished(() => sway.stop());
  const window = await (await startUI({ host: "wayland", env: sway.env })).createWindow({ ...SMALL, x: 5 });
  await expect.poll(async () => (await sway.screenshot()).pixel(0, 0)[0]).toBe(255);
  window.fullscreen = true;
  await expect.poll(() => placeOf(window)).toEqual([undefined, undefined, 400, 300, true]);
  window.fullscreen = false;
  await expect.poll(() => placeOf(window)).toEqual([undefined, undefined, 100, 80, false]);
});

test("a bad position is refused", async () => {
  const ui = await startUI();
  await expect(ui.createWindow({ x: Number.NaN })).rejects.toThrow("The window's x must be a number");
  const window = await ui.createWindow({ x: 3 });
  expect(() => window.move(0, 1e9)).toThrow("The window's y must be a number");
  expect([window.x, window.y]).toEqual([3, 0]);
});
