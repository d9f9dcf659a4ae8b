import { expect, test } from "vitest";
import { BLUE, RED, writeScene } from "../support/scenes.js";
import { startUI } from "../support/ui.js";

// Red at an even width, and blue at an odd one.
const FILL = "const draw = () => (page.canvas.width % 2 ? fill(0, 0, 255) : fill(255, 0, 0));";
const LOOP = "page.requestAnimationFrame(function loop() { draw(); page.requestAnimationFrame(loop); });";
const ON_RESIZE = 'draw(); page.addEventListener("resize", () => page.requestAnimationFrame(draw));';
const IDLE_LOOP =
  "draw(); page.requestAnimationFrame(function loop() { page.requestAnimationFrame(loop); });";

test("nextFrame after a resize gives the frame at the new size, or the old one if no other comes", async () => {
  const ui = await startUI();
  const process = await ui.spawnWebProcess();
  const window = await ui.createWindow({ width: 64, height: 32 });
  const view = window.createView({ width: 20 });
  const mirror = window.createView({ x: 32 });
  mirror.mirror(view);
  for (const [name, body, odd] of [
    ["animated", LOOP, BLUE],
    ["drawn on demand", ON_RESIZE, BLUE],
    ["drawn once", "draw();", RED],
    ["asking for frames but not drawing", IDLE_LOOP, RED],
    ["of a fixed size", `page.canvas.width = 8; ${LOOP}`, RED],
  ]) {
    await view.load(writeScene(FILL + body), { process });
    for (const [width, watched] of [21, 22, 23, 20].flatMap((width) => [
      [width + 5, mirror],
      [width, view],
    ])) {
      view.setBounds({ width });
      await watched.nextFrame();
      expect((await watched.screenshot()).pixel(5, 5), `${name}, ${width} wide`).toEqual(
        width % 2 ? odd : RED,
      );
    }
  }
});
