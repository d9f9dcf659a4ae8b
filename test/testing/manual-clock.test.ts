// What the manual clock promises.
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { createTest, expect } from "mullion/testing/vitest";
import { onTestFinished } from "vitest";
import { SOLID, writeScene } from "../support/scenes.js";
import { startView } from "../support/ui.js";
import { failureOf } from "./painter.js";

const test = createTest({ width: 64, height: 48, clock: "manual" });
const CUBE = fileURLToPath(new URL("../../examples/scenes/cube.ts", import.meta.url));
const ANIMATE = { props: { animate: true } };

const framesOf = async (view) =>
  (await view.ui.inspect()).views.find(({ id }) => id === view.id).surfaces[0].frames;

test("each visible page gets exactly n frames, and idle and hidden ones neither get any nor stall", async ({
  ui,
  window,
}) => {
  const process = await ui.spawnWebProcess();
  const [moving, hidden, idle] = [0, 1, 2].map(() => window.createView());
  const pages = [
    await moving.load(SOLID, { process, ...ANIMATE }),
    await hidden.load(SOLID, { process, ...ANIMATE }),
    await idle.load(SOLID, { process }),
  ];
  hidden.visible = false;
  await ui.clock.step(7);
  await Promise.all([ui.clock.step(2), ui.clock.step(0), ui.clock.step()]);
  const times = Array.from({ length: 11 }, (_, frame) => (frame * 1000) / 60);
  expect(await Promise.all(pages.map((page) => page.call("times")))).toEqual([times, [0], [0]]);
  expect(await framesOf(moving)).toEqual({ committed: 11, presented: 11, dropped: 0 });
  expect(ui.clock.now()).toBe(times[10]);
});

test("what a page posts and logs during a step has arrived when the step ends", async ({ ui, window }) => {
  // Enough for the UI process to throttle the page's messages, which its frames do not wait for.
  const scene = writeScene(`
    page.requestAnimationFrame(function draw(time) {
      page.requestAnimationFrame(draw);
      fill(0, 0, 255);
      if (time === 0) return;
      for (let count = 0; count < 300; count++) page.postMessage(count);
      console.log("drawn");
    });`);
  const page = await window.createView().load(scene);
  const heard = { message: 0, console: 0 };
  for (const event of Object.keys(heard)) page.on(event, () => heard[event]++);
  for (let frame = 1; frame <= 20; frame++) {
    await ui.clock.step();
    expect(heard).toEqual({ message: 300 * frame, console: frame });
  }
});

test("a script gives the same bytes on every run, also while processes are starved and held up", async () => {
  const run = async (disturb) => {
    const { ui, window, view, faults, close } = await startView({ clock: "manual", width: 96, height: 64 });
    await view.load(CUBE);
    const hashes = [];
    for (let round = 0; round < 6; round++) {
      if (round === 3) window.resize(80, 80);
      if (disturb) setTimeout(faults.pause(view).end, 17 * round);
      await ui.clock.step(5);
      hashes.push(
        createHash("sha1")
          .update((await window.screenshot()).data)
          .digest("hex"),
      );
    }
    await close();
    return hashes;
  };
  const calm = await run(false);
  expect(new Set(calm).size).toBe(6);
  const hog = execa("timeout", ["60", "sh", "-c", "while :; do :; done"], { reject: false });
  onTestFinished(() => void hog.kill());
  expect(await run(true)).toEqual(calm);
});

test("a page that hangs is named, and one that does not is not", async ({ ui, window }) => {
  const [sound, stuck] = ["sound", "stuck"].map((name) => window.createView({ name }));
  await sound.load(SOLID, ANIMATE);
  const page = await stuck.load(
    writeScene(
      `fill(0, 0, 0); page.requestAnimationFrame(() => page.requestAnimationFrame(() => { for (;;); }));`,
    ),
  );
  // On a slow machine the sound page may be late too, but not for ever.
  await expect
    .poll(async () => (await failureOf(ui.clock.step(1, { timeout: 300 }))).message)
    .toMatch(new RegExp(`waiting for frame \\d+: stuck \\([^;]*scene\\.mjs.*${page.process.pid}`));
  await stuck.close();
  await ui.clock.step();
});

test("a program draws one frame for each step, and none between", async ({ ui, view }) => {
  await (await view.run("weston-simple-shm")).firstFrame();
  await ui.clock.step();
  const before = (await framesOf(view)).committed;
  const picture = await view.screenshot();
  await expect(view).toBeStable({ quiet: 120 });
  await ui.clock.step(30);
  expect((await framesOf(view)).committed).toBe(before + 30);
  expect((await view.screenshot()).data).not.toEqual(picture.data);
});

test("a signal ends a step that has no client to wait for", async ({ ui }) => {
  const stop = new AbortController();
  const step = ui.clock.step(100_000, { signal: stop.signal });
  setImmediate(() => stop.abort());
  await expect(step).rejects.toMatchObject({ code: "ERR_ABORTED" });
});

test("a signal ends a step that waits its turn, and later steps keep theirs", async ({
  ui,
  view,
  faults,
}) => {
  await view.load(SOLID, { props: { animate: true } });
  const pause = faults.pause(view);
  const stop = new AbortController();
  const first = ui.clock.step(2, { timeout: Infinity }).then(() => ui.clock.now());
  const second = ui.clock.step(5, { signal: stop.signal });
  const third = ui.clock.step(1, { timeout: Infinity });
  stop.abort();
  await expect(second).rejects.toMatchObject({ code: "ERR_ABORTED" });
  pause.end();
  await third;
  expect([await first, ui.clock.now()]).toEqual([2000 / 60, 3000 / 60]);
});
