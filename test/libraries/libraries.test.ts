// Each scene runs unchanged here and in Chromium, and must give the same picture.
import { join } from "node:path";
import { UIProcess } from "mullion";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { writeAssets } from "./assets.js";
import { startChromium } from "./chromium.js";

const SIZE = { width: 256, height: 192 };
let ui;
let chromium;

beforeAll(async () => {
  await writeAssets();
  [ui, chromium] = await Promise.all([UIProcess.start({ host: "headless" }), startChromium()]);
});
afterAll(() => Promise.all([ui?.close(), chromium?.close()]));

/** The percentage of pixels with a channel more than `levels` outside the range of `theirs` within `reach`. */
function percentUnlike(ours, theirs, levels, reach) {
  const { width, height } = SIZE;
  const clamp = (value, length) => Math.max(0, Math.min(value, length - 1));
  const steps = Array.from({ length: 2 * reach + 1 }, (_, step) => step - reach);
  let unlike = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const near = steps.flatMap((dy) =>
        steps.map((dx) => theirs.pixel(clamp(x + dx, width), clamp(y + dy, height))),
      );
      const isApart = (level, channel) =>
        near.every((each) => level > each[channel] + levels) ||
        near.every((each) => level < each[channel] - levels);
      if (ours.pixel(x, y).some(isApart)) unlike++;
    }
  }
  return (100 * unlike) / (width * height);
}

test.for([
  { scene: "pixi.js", clicks: true },
  { scene: "phaser.js", clicks: true },
  { scene: "p5-2d.js", clicks: true },
  { scene: "p5-webgl.js" },
  { scene: "deck.js", clicks: true },
  { scene: "babylon.js", clicks: true },
  { scene: "three.html" },
  { scene: "maplibre.js" },
  { scene: "playcanvas.js" },
  { scene: "regl.js" },
  { scene: "ogl.js" },
  { scene: "gpu.js" },
  { scene: "tensorflow.js" },
])("$scene looks as it does in Chromium", { timeout: 300_000 }, async ({ scene, clicks }) => {
  const window = await ui.createWindow({ ...SIZE, background: "#ffffff" });
  onTestFinished(() => window.close());
  const view = window.createView();
  const logged = [];
  const problems = [];
  view.on("console", ({ level, text }) => (/warn|error/.test(level) ? problems : logged).push(text));
  view.on("pageerror", (error) => problems.push(error.stack));
  await view.load(join(import.meta.dirname, "scenes", scene), { timeout: 120_000 });
  await expect.poll(() => [...logged, ...problems]).toContain("drawn");
  const theirs = await chromium.screenshot(scene, SIZE);
  const ours = await window.screenshot();
  await ours.save(join(import.meta.dirname, "generated", `${scene}.mullion.png`));
  await theirs.save(join(import.meta.dirname, "generated", `${scene}.chromium.png`));

  // Two rasterisers smooth the edges of shapes and letters differently, and must agree closely on the rest.
  const [anywhere, offEdges] = [percentUnlike(ours, theirs, 24, 0), percentUnlike(ours, theirs, 8, 1)];
  console.log(
    `${scene}: ${anywhere.toFixed(2)}% of the pixels differ, and ${offEdges.toFixed(2)}% off edges`,
  );
  expect(anywhere).toBeLessThan(2);
  expect(offEdges).toBeLessThan(0.25);
  expect(percentUnlike({ pixel: () => theirs.pixel(255, 0) }, theirs, 24, 0)).toBeGreaterThan(10);
  if (clicks) {
    // deck.gl takes a click for a long press if picking is slow, as it is the first time.
    const click = () => view.mouse.click(40, 40).then(() => logged);
    await expect.poll(click, { interval: 1000 }).toContain("clicked");
  }
  expect(problems).toEqual([]);
});
