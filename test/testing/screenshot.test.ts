import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Image } from "mullion";
import { assertScreenshot } from "mullion/testing";
import { createTest, expect } from "mullion/testing/vitest";
import { writeFiles } from "../support/scenes.js";
import { failureOf, painterOf } from "./painter.js";

const test = createTest({ width: 10, height: 10 }).extend({
  reference: ({ task }, use) => use(join(dirname(writeFiles({ title: task.name })), "shots/a.png")),
});
const GREY = 0xff808080;
const NEW = { update: "new", quiet: 0 };
const CHECK = { update: "none", timeout: 20 };
const spot = (color) => (x, y) => (x === 3 && y === 4 ? color : GREY);

test("a mismatch saves the expected, actual and diff images, and a match removes them", async ({
  view,
  reference,
}) => {
  const paint = await painterOf(view);
  await paint(GREY);
  await assertScreenshot(view, reference, NEW);
  await paint(spot(0xff808081));
  const { message } = await failureOf(assertScreenshot(view, reference, { ...CHECK, update: "new" }));
  expect(message).toContain("1 of 100 pixels differ (0 may), by up to 1 in a channel.");
  expect(message).toContain("at (3, 4), is #808081 instead of #808080");
  const folder = join(dirname(reference), "failures");
  for (const [kind, color] of Object.entries({ expected: "#808080", actual: "#808081", diff: "red" })) {
    expect(message).toContain(join(folder, `a.${kind}.png`));
    await expect(await Image.load(join(folder, `a.${kind}.png`))).toHavePixel(3, 4, color);
  }
  await expect(await Image.load(join(folder, "a.diff.png"))).not.toHavePixel(4, 4, "red");

  await Promise.all([assertScreenshot(view, reference, { update: "none" }), paint(GREY)]);
  expect(readdirSync(folder)).toEqual([]);
});

test.for([
  [{ tolerance: 3 }, true],
  [{ tolerance: 2 }, false],
  [{ threshold: 0.05 }, true],
  [{ threshold: 0.001 }, false],
  [{ maxDiffPixels: 1 }, true],
  [{ maxDiffPixelRatio: 0.01 }, true],
  [{ maxDiffPixelRatio: 0.009 }, false],
  [{ maxDiffPixels: 0, maxDiffPixelRatio: 1 }, false],
  [{ mask: [{ x: 3, y: 4, width: 100, height: 1 }] }, true],
  [{ mask: [{ x: 4, y: 4, width: 1, height: 1 }] }, false],
  [{ not: true }, true],
  [{ not: true, tolerance: 3 }, false],
])("one pixel that is off by three, with %j, passes: %s", async ([options, passes], { view, reference }) => {
  const paint = await painterOf(view);
  await paint(GREY);
  await (await view.screenshot()).save(reference);
  await paint(spot(0xff838383));
  const outcome = await assertScreenshot(view, reference, { ...CHECK, ...options }).catch(({ code }) => code);
  expect(outcome).toBe(passes ? undefined : "ERR_ASSERTION");
});

test("a view masks the pixels that it covers at any scale", async ({ window, reference }) => {
  window.scale = 1.5;
  const clock = window.createView({ x: 1, y: 1, width: 4, height: 3 });
  const paint = await painterOf(clock);
  await paint(GREY);
  await assertScreenshot(window, reference, { ...NEW, mask: [clock] });
  await expect(await Image.load(reference)).toHavePixel(3, 3, "magenta");
  await paint(0xffffffff);
  await assertScreenshot(window, reference, { ...CHECK, mask: [clock] });
  await expect(assertScreenshot(window, reference, CHECK)).rejects.toThrow("pixels differ");
});

test("a view masks where it is drawn, however it is turned and grouped", async ({ window, reference }) => {
  const clock = window.createView({ x: 0, y: 2, width: 6, height: 2, transform: { rotate: 90 } });
  window.createGroup([clock], { transform: { x: 1 } });
  const paint = await painterOf(clock);
  await paint(GREY);
  await assertScreenshot(window, reference, { ...NEW, mask: [clock] });
  await paint(0xffffffff);
  await assertScreenshot(window, reference, { ...CHECK, mask: [clock] });
  await expect(await Image.load(reference)).not.toHavePixel(1, 2, "magenta");
});

test("an update rewrites what differs or is broken, and nothing else", async ({
  view,
  window,
  reference,
}) => {
  const paint = await painterOf(view);
  await paint(GREY);
  await expect(assertScreenshot(view, reference, CHECK)).rejects.toThrow("There is no reference");
  await expect(assertScreenshot(view, reference, { ...NEW, not: true })).rejects.toThrow("no reference");
  expect(existsSync(reference)).toBe(false);
  await assertScreenshot(view, reference, NEW);
  const before = readFileSync(reference);
  await paint(0xff818181);
  await assertScreenshot(view, reference, { update: "all", quiet: 0, tolerance: 1 });
  expect(readFileSync(reference)).toEqual(before);

  writeFileSync(reference, "version https://git-lfs");
  await expect(assertScreenshot(view, reference, NEW)).rejects.toThrow("it is not a PNG");
  await assertScreenshot(view, reference, { update: "all", quiet: 0 });
  await expect(await Image.load(reference)).toHaveColor("#818181");
  window.resize(12, 10);
  await expect(assertScreenshot(view, reference, CHECK)).rejects.toThrow("12x10 and the reference is 10x10");
});
