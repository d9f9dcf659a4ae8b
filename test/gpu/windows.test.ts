// The GLES renderer on a host's window, under the habits of real drivers.
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { untilEmpty } from "../support/display-server.js";
import { SOLID } from "../support/scenes.js";
import { startSway } from "../support/sway.js";
import { startXvfb } from "../support/xvfb.js";
import { startOnStandIn } from "./stand-in.js";

const DISPLAYS = {
  x11: () => startXvfb({ width: 320, height: 240 }),
  wayland: () => startSway({ width: 320, height: 240, floating: true }),
};
const BLUE = [0, 0, 255];

describe.each(["x11", "wayland"])("on a %s host", (host) => {
  let display;
  beforeAll(async () => {
    display = await DISPLAYS[host]();
  });
  beforeEach(() => untilEmpty(display));
  afterAll(() => display.stop());

  const start = (quirks) => startOnStandIn(quirks, { display, host, renderer: "gles", passThrough: false });
  const shown = (x, y) => expect.poll(async () => (await display.screenshot()).pixel(x, y));

  test("a context that starts by drawing to GL_NONE still draws the window", async () => {
    await start("draws-to-none");
    await shown(100, 75).toEqual(BLUE);
  });

  test("where no window surface can be made, frames are read back, and a warning says why", async () => {
    const { run } = await start("no-window-surface");
    await shown(100, 75).toEqual(BLUE);
    expect(await run(({ warnings }) => warnings)).toEqual([
      expect.stringMatching(/reads frames back: eglCreatePlatformWindowSurface/),
    ]);
  });

  test.each(["", "no-window-surface"])(
    "after a reset of the GPU, all is painted again (%s)",
    async (quirks) => {
      const { run, resetGpu, close } = await start(quirks);
      await run(async (scope) => {
        const bounds = { x: 0, y: 0, width: 60, height: 60 };
        scope.label = new scope.Label(scope.window, { ...bounds, text: "", background: "#ff0000" });
        scope.small = scope.window.createView({ x: 70, y: 0, width: 6, height: 6 });
        scope.small.mirror(scope.label.view);
      });
      await shown(73, 3).toEqual([255, 0, 0]);
      for (const [background, color] of [
        ["#00ff00", [0, 255, 0]],
        ["#0000ff", BLUE],
      ]) {
        resetGpu();
        await run(({ window }, background) => void Object.assign(window, { background }), background);
        await shown(100, 75).toEqual(color);
        await shown(30, 30).toEqual([255, 0, 0]);
        await shown(73, 3).toEqual([255, 0, 0]);
      }
      resetGpu();
      expect(await run(async ({ window }) => (await window.screenshot()).pixel(30, 30))).toEqual([
        255, 0, 0, 255,
      ]);
      expect(await close()).toBe(0);
    },
  );

  if (host !== "wayland") return;

  test("the first frame after a resize has the new size, on a driver that resizes late", async () => {
    const { run } = await start("late-resize");
    await shown(199, 149).toEqual(BLUE);
    await run(({ window }) => window.resize(300, 220));
    await shown(299, 219).toEqual(BLUE);
  });

  test("frames keep coming while a thread of the driver's reads the connection", async () => {
    const { run, close } = await start("reader-thread");
    await run(async ({ view }, scene) => {
      const page = await view.load(scene);
      for (let level = 1; level <= 60; level++)
        await Promise.all([view.nextFrame(), page.call("fill", [level, 0, 0, 255])]);
    }, SOLID);
    await shown(100, 75).toEqual([60, 0, 0]);
    expect(await close()).toBe(0);
  });
});
