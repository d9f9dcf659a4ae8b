import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { untilEmpty } from "../../support/display-server.js";
import { SOLID, writeScene } from "../../support/scenes.js";
import { startXvfb } from "../../support/xvfb.js";
import { startUnwatched, steadily } from "./steady.js";

let xvfb;
beforeAll(async () => {
  xvfb = await startXvfb({ width: 320, height: 200 });
});
beforeEach(() => untilEmpty(xvfb));
afterAll(() => xvfb.stop());

const open = () =>
  startUnwatched({ host: "x11", env: { ...process.env, ...xvfb.env }, width: 200, height: 100 });
const onScreen = async (x = 50) => (await xvfb.screenshot()).pixel(x, 50);

/** Posts the time of each frame. */
const ticking = () =>
  writeScene(`
  page.requestAnimationFrame(function draw(time) {
    fill(10, 20, 30);
    page.postMessage(time);
    page.requestAnimationFrame(draw);
  });`);

test.each(["direct", "readback"])(
  "over %s, a page's frames are planes for as long as they are opaque",
  async (transport) => {
    const { ui, view } = await open();
    const page = await view.load(SOLID, { transport, props: { animate: true, color: [200, 100, 50, 255] } });
    const format = async () => (await ui.inspect()).views[0].surfaces[0].buffer.format;
    const lent = async () => {
      await view.nextFrame();
      return (await ui.inspect()).views[0].surfaces[0].buffer.holder === "host";
    };
    for (const [color, expected] of [
      [[200, 100, 50, 255], "xrgb8888"],
      [[100, 50, 25, 128], "abgr8888"],
      [[1, 2, 3, 255], "xrgb8888"],
    ]) {
      await page.call("fill", color);
      if (color[3] === 255) await expect.poll(lent).toBe(true);
      await expect.poll(onScreen).toEqual(color.slice(0, 3));
      expect(await format()).toBe(expected);
    }
  },
);

test("a page's clock runs on whether or not JavaScript follows its frames", async () => {
  const { ui, view } = await open();
  const times = [];
  view.on("message", (time) => times.push(time));
  const frames = async (count) => {
    const from = times.length;
    await expect.poll(() => times.length).toBeGreaterThan(from + count);
  };
  const started = performance.now();
  await view.load(ticking());
  await steadily(ui, () => frames(20));
  await view.nextFrame();
  await frames(3);
  expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
  expect(times.at(-1)).toBeLessThan(performance.now() - started);
  // Never faster than the display.
  expect(times.at(-1)).toBeGreaterThan((times.length - 5) * 16);
});

test("two windows that share a web process both need no JavaScript", async () => {
  const { ui, view } = await open();
  const process = await ui.spawnWebProcess();
  const other = (await ui.createWindow({ width: 200, height: 100 })).createView();
  for (const each of [view, other]) await each.load(ticking(), { process });
  const tick = async (each) => {
    for (let count = 0; count < 10; count++) await once(each, "message");
  };
  await steadily(ui, () => Promise.all([tick(view), tick(other)]));
  expect(await onScreen()).toEqual([10, 20, 30]);
});

test("a page that hangs is reported, although its neighbour keeps the window busy", async () => {
  const { ui, window, view } = await open();
  const neighbour = window.createView();
  await neighbour.load(ticking());
  const page = await view.load(ticking(), { unresponsiveAfter: 400 });
  // Until the watchdog has had its last answer, and has nothing more to ask.
  await steadily(ui, () => sleep(500));
  const reported = once(view, "unresponsive");
  page.process.kill("SIGSTOP");
  await reported;
  page.process.kill("SIGKILL");
  await once(view, "crash");
  await steadily(ui, () => once(neighbour, "message"));
  expect(await onScreen(150)).toEqual([10, 20, 30]);
});
