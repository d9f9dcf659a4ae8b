import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { coreOf } from "../../support/cores.js";
import { isRunning } from "../../support/processes.js";
import {
  BLUE,
  GREEN,
  RED,
  SOLID,
  sceneSource,
  sharedStage,
  writeFiles,
  writeScene,
} from "../../support/scenes.js";

const stage = sharedStage();

test("50 swaps all paint, and the view is never blank between them", async () => {
  const { view, pixel } = await stage.open();
  await view.load(SOLID, { process: stage.web, props: { color: [0, 200, 0, 255] } });
  const seen = [];
  onTestFinished(coreOf(view).onUpdate.add(() => view.closed || seen.push(pixel())));
  const pids = [];
  for (let red = 1; red <= 50; red++) {
    const process = red % 16 === 0 ? undefined : stage.web;
    const page = await view.load(SOLID, { process, props: { color: [red, 200, 0, 255], animate: true } });
    expect(await pixel(31, 23)).toEqual([red, 200, 0, 255]);
    if (!process) pids.push(page.process.pid);
  }
  const greens = (await Promise.all(seen)).map(([, green]) => green);
  expect(greens.length).toBeGreaterThanOrEqual(50);
  expect(new Set(greens)).toEqual(new Set([200]));
  await expect.poll(() => pids.filter(isRunning)).toEqual([]);
});

test("back, forward and reload walk the history, each with its props", async () => {
  const { view, load, pixel } = await stage.open();
  await expect(view.reload()).rejects.toMatchObject({ code: "ERR_INVALID_STATE" });
  for (const color of [RED, GREEN]) await load(SOLID, { props: { color } });
  await expect(view.forward()).rejects.toThrow("no page to go forward to");
  const page = await view.back();
  expect([await pixel(), view.canGoBack, view.canGoForward]).toEqual([RED, false, true]);
  await page.call("fill", BLUE);
  await view.reload();
  expect(await pixel()).toEqual(RED);
  await view.forward();
  expect(await pixel()).toEqual(GREEN);
  await view.back();
  await load(SOLID, { props: { color: BLUE } });
  expect(view.canGoForward).toBe(false);
  await view.back();
  expect(await pixel()).toEqual(RED);
});

test("a later load, or other content, takes the place of a load under way", async () => {
  const { window, view, load, pixel } = await stage.open();
  const slow = writeScene("page.postMessage(0); await new Promise(() => {});");
  const outcomes = [load(slow).catch(({ code }) => code)];
  await once(view, "message");
  outcomes.push(view.load(SOLID).catch(({ code }) => code));
  await load(SOLID, { props: { color: BLUE } });
  expect(await pixel()).toEqual(BLUE);
  outcomes.push(load(slow).catch(({ code }) => code));
  view.mirror(window.createView());
  expect(await Promise.all(outcomes)).toEqual(["ERR_ABORTED", "ERR_ABORTED", "ERR_ABORTED"]);
});

test("a page's own process can be shared, and ends with the last page in it", async () => {
  const { window, view } = await stage.open();
  const { process } = await view.load(SOLID);
  const guest = await window.createView().load(SOLID, { process });
  await view.close();
  expect(await guest.call("echo", 1)).toBe(1);
  await guest.view.close();
  expect(isRunning(process.pid)).toBe(false);
});

test("a resize during the load reaches the page", async () => {
  const { view, load } = await stage.open();
  view.once("message", () => view.setBounds({ width: 7, height: 9 }));
  const page = await load(
    writeScene(`page.postMessage(0);
      await new Promise((resized) => page.addEventListener("resize", resized));
      return { size: () => [page.canvas.width, page.canvas.height] };`),
  );
  expect(await page.call("size")).toEqual([7, 9]);
});

test("watch reloads for the scene and its imports, and keeps the last good frame through an error", async () => {
  const { view, load, pixel } = await stage.open();
  const scene = writeFiles({ "scene.mjs": "not a scene", "lib/color.mjs": "export default [255, 0, 0];" });
  const color = join(dirname(scene), "lib/color.mjs");
  await expect(load(scene, { watch: true })).rejects.toThrow(/scene\.mjs:1/);
  view.on("loaderror", () => {});
  writeFileSync(scene, sceneSource("fill(...color);", 'import color from "./lib/color.mjs";'));
  await expect.poll(pixel).toEqual(RED);

  writeFileSync(color, "export default [");
  const [error] = await once(view, "loaderror");
  expect(error.message).toMatch(/color\.mjs:1/);
  expect(await pixel()).toEqual(RED);

  writeFileSync(`${color}~`, "export default [0, 0, 255];");
  renameSync(`${color}~`, color);
  await expect.poll(pixel).toEqual(BLUE);
  expect(view.canGoBack).toBe(false);
});
