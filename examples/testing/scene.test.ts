// A scene on the manual clock: every run sees the same frames.
import { once } from "node:events";
import { createTest, expect } from "mullion/testing/vitest";

const test = createTest({ clock: "manual", width: 320, height: 240 });
const SLIDER = new URL("slider.ts", import.meta.url);

test("the square moves 60 pixels in a second", async ({ ui, view }) => {
  await view.load(SLIDER);
  await ui.clock.step(60);
  await expect(view).toHaveColor("#ff9900", {
    region: { x: 60, y: 100, width: 40, height: 40 },
    tolerance: 1,
  });
  await expect(view).toMatchScreenshot("after-a-second", { tolerance: 1 });
});

test("a click turns it green, and its buffers are shared correctly", async ({ ui, view, sharing }) => {
  await view.load(SLIDER);
  await view.mouse.click(20, 120);
  await ui.clock.step(10);
  await expect(view).toHavePixel(20, 120, "lime");
  expect(sharing.problems()).toEqual([]);
});

test("it comes back after a crash", async ({ view, faults }) => {
  await view.load(SLIDER);
  faults.kill(view);
  await once(view, "crash");
  await view.reload();
  await expect(view).toHavePixel(20, 120, "#ff9900", { tolerance: 1 });
});
