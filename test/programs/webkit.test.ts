import { expect, test } from "vitest";
import { boundsOf, seen, startProgram } from "./looking.js";

const CANVAS = { x: 220, y: 50, width: 160, height: 200 };

test("cog shows 3D CSS and WebGL, and a click changes both", async () => {
  const page = new URL("page.html", import.meta.url).href;
  const { view } = await startProgram("cog", ["-P", "wl", page], { width: 400, height: 300 });
  await seen(view, (image) => boundsOf(image, 0x0000ff)).toEqual(CANVAS);
  // Turned away in perspective, the card is narrower, and its near edge is taller.
  const card = boundsOf(await view.screenshot(), 0xff0000);
  expect(card.width).toBeLessThan(130);
  expect(card.height).toBeGreaterThan(230);

  await view.mouse.click(100, 150);
  await seen(view, (image) => boundsOf(image, 0x00ff00)).toEqual(CANVAS);
  await seen(view, (image) => boundsOf(image, 0xff0000)).toEqual({ ...CANVAS, x: 20 });
});
