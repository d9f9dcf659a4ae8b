import { UIProcess } from "mullion";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { encodePngSync } from "../../../src/png.js";

let ui;
let web;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless" });
  web = await ui.spawnWebProcess();
});
afterAll(() => ui.close());

async function show(scene, props) {
  const window = await ui.createWindow({ width: 64, height: 64, background: "#000000" });
  onTestFinished(() => window.close());
  const view = window.createView();
  const complaints = [];
  view.on("console", (message) => complaints.push(message));
  view.on("pageerror", (error) => complaints.push(error));
  const page = await view.load(new URL(scene, import.meta.url), { process: web, props, timeout: 80_000 });
  const colorsAt = async (...points) => {
    const image = await view.screenshot();
    return points.map(([x, y]) => [...image.pixel(x, y)].slice(0, 3));
  };
  return { view, page, complaints, colorsAt };
}

/** Lighting is arithmetic on floats, and a standard material has a faint highlight. */
const near = (colors, margin = 2) =>
  colors.map((color) =>
    color.map((value) => expect.toSatisfy((found) => Math.abs(found - value) <= margin, `${value}`)),
  );

test.each([false, true])(
  "three.js draws lights, shadows, a texture, instances and a post-process (antialias %s)",
  async (antialias) => {
    const floor = encodePngSync({ width: 1, height: 2, data: Buffer.of(255, 0, 0, 255, 0, 255, 0, 255) });
    const { view, page, complaints, colorsAt } = await show("scenes/three.js", {
      floor: new Uint8Array(floor),
      antialias,
    });
    const floorPoints = [
      [56, 16],
      [56, 48],
      [36, 16],
      [36, 48],
    ];
    expect(await colorsAt(...floorPoints)).toEqual(
      near([
        [255, 0, 0],
        [0, 255, 0],
        [0, 0, 0],
        [0, 0, 0],
      ]),
    );
    expect(await colorsAt([24, 16], [24, 48])).toEqual(
      near(
        [
          [0, 0, 255],
          [255, 255, 0],
        ],
        40,
      ),
    );

    await page.call("drawInGrey");
    await expect
      .poll(() => colorsAt(...floorPoints.slice(0, 3)))
      .toEqual(
        near([
          [127, 127, 127],
          [220, 220, 220],
          [0, 0, 0],
        ]),
      );

    // A drag across half the height turns the camera half way round.
    await view.mouse.move(16, 32);
    await view.mouse.down();
    await view.mouse.move(48, 32);
    await view.mouse.up();
    await expect
      .poll(() => colorsAt([8, 16], [8, 48], [28, 16]))
      .toEqual(
        near([
          [0, 255, 0],
          [255, 0, 0],
          [0, 0, 0],
        ]),
      );
    expect([await page.call("error"), complaints]).toEqual([0, []]);
  },
);

test("three.js draws a BatchedMesh in one call, with a reversed depth buffer", async () => {
  const { page, complaints, colorsAt } = await show("scenes/three-batched.js");
  expect(await colorsAt([8, 32], [32, 32], [56, 32])).toEqual([
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
  ]);
  expect([await page.call("facts"), complaints]).toEqual([{ calls: 1, reversed: true }, []]);
});

test.each(["webgl", "webgl2"])("twgl.js draws through a framebuffer on %s", async (kind) => {
  const { page, complaints, colorsAt } = await show("scenes/twgl.js", { kind });
  expect(await colorsAt([8, 8], [56, 8], [8, 56], [56, 56])).toEqual([
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 51],
    [255, 255, 51],
  ]);
  expect([await page.call("facts"), complaints]).toEqual([{ isWebGL2: kind === "webgl2", error: 0 }, []]);
});

test("the tessellation example draws a globe on a dark ground", async () => {
  const { complaints, colorsAt } = await show("../../../examples/scenes/tessellation.ts");
  const [corner, ...globe] = await colorsAt([0, 0], [28, 28], [32, 32], [36, 30]);
  expect([corner]).toEqual(near([[7, 9, 25]]));
  expect(Math.max(...globe.flat())).toBeGreaterThan(100);
  expect(complaints).toEqual([]);
});
