import { expect, test } from "vitest";
import { WpViewporter } from "../../../src/wayland/generated/client.js";
import { stageOf } from "../../support/cores.js";
import { startShell } from "../../support/shell-client.js";
import { programIn, textField } from "../tools/program-client.js";
import { startUnwatched } from "./steady.js";

const RED = 0xffff0000;
const FRAMES = 30;

async function start() {
  const { ui, view } = await startUnwatched({ width: 200, height: 100 });
  const program = await programIn(view, RED);
  const { client, window } = program;
  const buffer = client.buffer(200, 100, RED);
  const frame = () =>
    new Promise((done) => {
      window.surface.frame().listen({ done });
      client.draw(window.surface, buffer);
    });
  /** How often JavaScript handles requests, in frames that each begin with `requests`. */
  async function wakes(requests) {
    let count = 0;
    const stop = stageOf(ui).compositor.server.onHandled.add(() => count++);
    for (let index = -3; index < FRAMES; index++) {
      if (index === 0) count = 0;
      requests(index + 3);
      await frame();
    }
    stop();
    return count;
  }
  return { view, program, client, window, frame, wakes };
}

function setRegion(client, set, ...rects) {
  const region = client.compositor.createRegion();
  for (const rect of rects) region.add(...rect);
  set(region);
  region.destroy();
}

test("settings that a program repeats with every frame wake no JavaScript", async () => {
  const { client, window, wakes } = await start();
  const viewport = client.bind(WpViewporter).getViewport(window.surface);
  const count = await wakes(() => {
    window.surface.setBufferScale(1);
    window.surface.setBufferTransform(0);
    window.surface.setInputRegion(null);
    viewport.setSource(0, 0, 200, 100);
    viewport.setDestination(200, 100);
    window.xdg.setWindowGeometry(0, 0, 200, 100);
    window.role.setMinSize(10, 10);
    window.role.setMaxSize(0, 0);
  });
  expect(count).toBe(0);
  expect(await wakes((index) => window.role.setMinSize(index, 10))).toBeGreaterThanOrEqual(FRAMES);
});

test("a new region for every frame is handled in bulk, unless it differs", async () => {
  const { client, window, wakes } = await start();
  const opaque = (width) => setRegion(client, (it) => window.surface.setOpaqueRegion(it), [0, 0, width, 100]);
  expect(await wakes(() => opaque(200))).toBeLessThan(FRAMES / 3);
  expect(await wakes((index) => opaque(100 + (index % 2)))).toBeGreaterThanOrEqual(FRAMES);
});

test("a region that has changed since it was last set takes effect with that commit", async () => {
  const { view, program, client, window, frame } = await start();
  const region = client.compositor.createRegion();
  const takesInput = async () => {
    window.surface.setInputRegion(region);
    await frame();
    window.surface.setInputRegion(region);
    await frame();
    await program.events();
    await view.mouse.click(50, 50);
    return (await program.events()).some((event) => event.includes("press"));
  };
  expect(await takesInput()).toBe(false);
  region.add(0, 0, 200, 100);
  expect(await takesInput()).toBe(true);
  region.subtract(0, 0, 200, 100);
  expect(await takesInput()).toBe(false);
});

test("a setting that unmapping has reset can be set to the same value again", async () => {
  const { client } = await startShell();
  const window = await client.window(RED);
  window.role.setMaxSize(120, 0);
  window.surface.attach(null, 0, 0);
  window.surface.commit();
  window.role.setMaxSize(120, 0);
  expect((await window.commit()).last()).toMatchObject({ width: 120 });
});

test("a caret that nobody follows is handled in bulk, and text still finds the latest commit", async () => {
  const { view, program, wakes } = await start();
  const { input, log } = await textField(program);
  let commits = 1;
  const count = await wakes((index) => {
    input.setCursorRectangle(index, 0, 1, 12);
    input.commit();
    commits++;
  });
  expect(count).toBeLessThan(FRAMES / 3);
  await view.keyboard.insertText("世");
  expect(log.slice(-2)).toEqual(["commitString 世", `done ${commits}`]);
});
