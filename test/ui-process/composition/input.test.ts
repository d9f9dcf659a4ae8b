import { InvalidStateError } from "mullion";
import { expect, test } from "vitest";
import { BUTTON_CODES } from "../../../src/keyboard/buttons.js";
import { inputOf } from "../../support/cores.js";
import { writeScene } from "../../support/scenes.js";
import { startView } from "../../support/ui.js";

const BOUNDS = { x: 30, y: 40, width: 40, height: 20 };

async function start() {
  const { ui, window, view: below } = await startView({ clock: "manual", width: 100, height: 100 });
  const view = window.createView({ ...BOUNDS, name: "turned" });
  const heard = [];
  view.on("pointerdown", ({ x, y }) => heard.push([x, y]));
  below.on("pointerdown", () => heard.push("below"));
  return { ui, window, view, heard };
}

test("a page hears the host, the window and its own view at the point that is drawn under the pointer", async () => {
  const { window, view } = await start();
  const page = await view.load(
    writeScene(`fill(255, 0, 0);
      const seen = [];
      page.canvas.addEventListener("pointerdown", (event) => seen.push([event.offsetX, event.offsetY]));
      return { seen: () => seen };`),
  );
  view.transform = { rotate: 90, scale: 2 };
  const host = inputOf(window);
  host.pointerMotion(60, 20);
  host.pointerButton(BUTTON_CODES.left, true);
  host.pointerButton(BUTTON_CODES.left, false);
  await window.mouse.click(40, 80);
  await window.touch.tap(50, 12);
  view.transform = { rotate: 33, rotateY: 50, perspective: 90 };
  await view.mouse.click(0, 0);
  await view.touch.tap(39, 7);
  expect(await page.call("seen")).toEqual([
    [5, 5],
    [35, 15],
    [1, 10],
    [0, 0],
    [39, 7],
  ]);
});

test("a click misses a cut corner, a shadow, the place that a view has left, and what a group clips", async () => {
  const { window, view, heard } = await start();
  Object.assign(view, { cornerRadius: 10, shadow: { y: 10 } });
  for (const point of [
    [32, 42],
    [34, 44],
    [50, 65],
  ])
    await window.mouse.click(...point);
  view.transform = { y: -30 };
  await window.mouse.click(50, 50);
  window.createGroup([view], { x: 5, y: 0, width: 50, height: 100 });
  for (const point of [
    [54, 20],
    [56, 20],
  ])
    await window.mouse.click(...point);
  expect(heard).toEqual(["below", [4, 4], "below", "below", [19, 10], "below"]);
});

test("a view that moves under a still pointer gets it", async () => {
  const { ui, window, view, heard } = await start();
  await window.mouse.move(10, 50);
  void view.animate({ transform: { x: -30 } }, { duration: 50 });
  await ui.clock.step(3);
  await window.mouse.down();
  expect(heard).toEqual([[10, 10]]);
});

test("a drag goes on with finite points past the horizon, and when its view is turned edge-on", async () => {
  const { window, view } = await start();
  const points = [];
  view.on("pointermove", ({ x, y }) => points.push(x, y));
  view.transform = { rotateX: 80, perspective: 20 };
  await window.mouse.down();
  await window.mouse.move(50, 0);
  view.transform = { rotateX: 90 };
  await window.mouse.move(50, 10);
  await window.mouse.up();
  expect(points.map(Number.isFinite)).toEqual(Array(6).fill(true));
  await expect(view.mouse.click(1, 1)).rejects.toThrow(InvalidStateError);
  await expect(view.touch.tap(1, 1)).rejects.toThrow(/turned is seen edge-on/);
});
