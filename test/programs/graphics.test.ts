import { expect, test } from "vitest";
import { seen, startProgram } from "./looking.js";

/** Which of red, green and blue is the strongest. */
const hue = ([red, green, blue]) =>
  ["red", "green", "blue"][[red, green, blue].indexOf(Math.max(red, green, blue))];
const differ = (a, b) => Buffer.compare(a.data, b.data) !== 0;

test.each(["wlshm", "gpu"])("mpv --vo=%s plays video 498 wide, and obeys keys", async (output) => {
  const video = "av://lavfi:color=red:size=498x280,drawbox=x=250:w=248:h=280:color=blue:t=fill";
  const args = [
    "--no-config",
    "--no-osc",
    `--vo=${output}`,
    "--gpu-sw",
    "--gpu-dumb-mode=yes",
    "--gpu-api=opengl",
    video,
  ];
  const { window, view, app } = await startProgram("mpv", args, { width: 498, height: 280 });
  // Rows read with the wrong stride would slant the edge between the colours.
  const edge = (image) => [0, 140, 279].flatMap((y) => [0, 246, 253, 497].map((x) => hue(image.pixel(x, y))));
  await seen(view, edge).toEqual(Array(3).fill(["red", "red", "blue", "blue"]).flat());
  window.resize(600, 400);
  await expect.poll(() => app.windows[0].bounds).toEqual({ x: 0, y: 0, width: 600, height: 400 });
  await view.keyboard.press("q");
  expect(await app.exited).toEqual({ code: 0, signal: null });
});

test("vkcube-wayland spins a cube, and Escape ends it", async () => {
  const { view, app } = await startProgram("vkcube-wayland", [], { width: 300, height: 300 });
  await seen(view, (image) => image.pixel(2, 2)).toEqual([51, 51, 51, 255]);
  const first = await view.screenshot();
  expect(first.pixel(150, 150)).not.toEqual(first.pixel(2, 2));
  await seen(view, (image) => differ(image, first)).toBe(true);
  await view.keyboard.press("Escape");
  expect(await app.exited).toEqual({ code: 0, signal: null });
});

test("weston-subsurfaces animates its subsurfaces, and lays them out again at a new size", async () => {
  const { window, view, app } = await startProgram("weston-subsurfaces", []);
  const hues = (image) => [hue(image.pixel(30, 60)), hue(image.pixel(image.width - 20, 40))];
  await seen(view, hues).toEqual(["green", "red"]);
  const triangleOf = (image) => image.crop({ x: 480, y: 240, width: 140, height: 140 });
  const first = triangleOf(await view.screenshot());
  await seen(view, (image) => differ(triangleOf(image), first)).toBe(true);
  window.resize(900, 400);
  await seen(view, (image) => [hue(image.pixel(620, 40)), ...hues(image)]).toEqual(["green", "green", "red"]);
  await view.keyboard.press("Escape");
  expect(await app.exited).toEqual({ code: 0, signal: null });
});

test.each([[["--fs"]], [[]]])("mpv %j fills a view that is larger than its video", async (more) => {
  const args = ["--no-config", "--no-osc", "--vo=wlshm", ...more, "av://lavfi:color=red:size=480x270"];
  const { view, app } = await startProgram("mpv", args, { width: 800, height: 450 });
  await seen(view, (image) => [image.pixel(2, 2), image.pixel(797, 447)].map(hue)).toEqual(["red", "red"]);
  await expect.poll(() => app.windows[0].bounds).toEqual({ x: 0, y: 0, width: 800, height: 450 });
});
