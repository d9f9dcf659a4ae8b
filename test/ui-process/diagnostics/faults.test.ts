import { once } from "node:events";
import { createTest, expect } from "mullion/testing/vitest";
import { TestClient } from "../../support/client.js";
import { isRunning } from "../../support/processes.js";
import { BLUE, SOLID } from "../../support/scenes.js";

const test = createTest({ width: 40, height: 30, clock: "manual" });

test("a paused page is named, goes on afterwards, and can be killed", async ({ ui, view, faults }) => {
  const page = await view.load(SOLID, { props: { animate: true } });
  const pause = faults.pause(view);
  await expect
    .poll(() => ui.clock.step(1, { timeout: 100 }).catch(({ message }) => message))
    .toContain("is stopped by a signal");
  pause.end();
  await page.call("fill", BLUE);
  await expect(view).toHaveColor(BLUE);
  const crashed = once(view, "crash");
  faults.kill(view);
  expect(await crashed).toMatchObject([{ signal: "SIGKILL" }]);
});

test("a paused program does not outlive the UI process", async ({ ui, view, faults }) => {
  const app = await view.run("sleep", ["infinity"]);
  expect(() => faults.pause(view)).toThrow("No other process draws in view 1");
  faults.pause(app);
  await ui.close();
  expect(isRunning(app.pid)).toBe(false);
});

test("frames are withheld until every such fault has ended", async ({ ui, view, faults }) => {
  const page = await view.load(SOLID, { props: { animate: true } });
  const framesAfterStep = () => ui.clock.step(2).then(async () => (await page.call("times")).length);
  const both = [faults.withholdFrames(view), faults.withholdFrames(view)];
  both[0].end();
  expect(await framesAfterStep()).toBe(1);
  await expect(view.nextFrame({ timeout: 10 })).rejects.toThrow("frame callbacks are being withheld");
  both[1].end();
  expect(await framesAfterStep()).toBe(3);
});

test("releases are withheld, and then all sent", async ({ ui, view, faults }) => {
  const client = await TestClient.connect(ui);
  const surface = await client.surfaceIn(view);
  const buffers = [1, 2, 3].map((fill) => client.buffer(4, 4, fill));
  const releases = () => client.roundtrip().then(() => buffers.map((buffer) => buffer.releases));
  client.draw(surface, buffers[0]);
  await client.roundtrip();
  faults.withholdReleases(view);
  for (const buffer of buffers.slice(1)) client.draw(surface, buffer);
  expect(await releases()).toEqual([0, 0, 0]);
  faults.endAll();
  expect(await releases()).toEqual([1, 1, 0]);
});

test("a page comes through storms of resizes and a change of scale", async ({ ui, window, view, faults }) => {
  const page = await view.load(SOLID);
  const lastSize = () => ui.clock.step().then(async () => (await page.call("sizes")).at(-1));
  const seen = new Set();
  view.on("layout", () => seen.add(JSON.stringify(view.bounds)));
  await faults.resizeStorm(view, { count: 20 });
  await faults.resizeStorm(window, { count: 40 });
  expect(seen.size).toBeGreaterThan(35);
  expect(view.tiled).toBe(true);
  const scaled = faults.changeScale(window, 1.5);
  expect(await lastSize()).toEqual([60, 45]);
  scaled.end();
  expect(await lastSize()).toEqual([40, 30]);
  await expect(window).toHaveColor("red");
});

test("a refused transport is passed over, and cannot be forced", async ({ ui, view, faults }) => {
  faults.refuseTransport("dmabuf");
  const refusal = faults.refuseTransport("direct");
  const { process: web } = await view.load(SOLID);
  expect(web.transport).toBe("readback");
  expect(web.passedOver).toContainEqual({ transport: "direct", reason: expect.stringContaining("refused") });
  await expect(view).toHaveColor("red");
  await expect(ui.spawnWebProcess({ transport: "direct" })).rejects.toMatchObject({ code: "ERR_TRANSPORT" });
  refusal.end();
  expect((await ui.spawnWebProcess()).transport).toBe("direct");
  expect(() => faults.refuseTransport("pigeon")).toThrow('one of "dmabuf", "direct", "readback"');
});
