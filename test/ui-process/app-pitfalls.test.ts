// Cases that break other nested compositors. Pixels are read from a real host, which is repainted only
// where there is damage.

import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { WlSubcompositor } from "../../src/wayland/generated/client.js";
import { coreOf } from "../support/cores.js";
import { untilEmpty } from "../support/display-server.js";
import { isRunning } from "../support/processes.js";
import { startShell } from "../support/shell-client.js";
import { startView } from "../support/ui.js";
import { startXvfb } from "../support/xvfb.js";

let xvfb;
beforeAll(async () => {
  xvfb = await startXvfb();
});
beforeEach(() => untilEmpty(xvfb));
afterAll(() => xvfb.stop());

const onHost = (x, y) => expect.poll(async () => (await xvfb.screenshot()).pixel(x, y));
const awaitsFrame = (view) => coreOf(view).nodes.surfaces.some((surface) => surface.wantsFrame);

test("a client is killed with a frame callback pending", async () => {
  const { ui, window, view } = await startView({ clock: "manual" });
  const neighbour = window.createView();
  const apps = await Promise.all([view, neighbour].map((each) => each.run("weston-simple-shm")));
  await Promise.all(apps.map((app) => app.firstFrame()));
  expect(awaitsFrame(view)).toBe(true);
  const waiting = expect(view.nextFrame()).rejects.toThrow("killed by SIGKILL");
  apps[0].kill("SIGKILL");
  await waiting;
  await Promise.all([neighbour.nextFrame(), ui.clock.step(3)]);
  expect((await view.screenshot()).pixel(1, 1)).toEqual([0, 0, 0, 0]);
});

test("a view is hidden while its client waits in eglSwapBuffers, shown, hidden and closed", async () => {
  const { view } = await startView();
  // With SIGTERM ignored, nothing but SIGKILL gets it out of the call.
  const app = await view.run("sh", ["-c", 'trap "" TERM; exec weston-simple-egl']);
  await app.firstFrame();
  view.visible = false;
  await expect.poll(() => awaitsFrame(view)).toBe(true);
  view.visible = true;
  await view.nextFrame();
  view.visible = false;
  await expect.poll(() => awaitsFrame(view)).toBe(true);
  await view.close();
  expect([await app.exited, isRunning(app.pid)]).toEqual([{ code: null, signal: "SIGKILL" }, false]);
});

test.each([true, false])("a destroyed subsurface leaves no pixels (pass-through %s)", async (passThrough) => {
  const { client } = await startShell({ host: "x11", env: { ...process.env, ...xvfb.env }, passThrough });
  const window = await client.window(0xffff0000);
  const child = client.compositor.createSurface();
  const subsurface = client.bind(WlSubcompositor).getSubsurface(child, window.surface);
  subsurface.setPosition(20, 20);
  client.draw(child, client.buffer(30, 30, 0xff00ff00, { format: "xrgb8888" }));
  await window.commit();
  await onHost(49, 49).toEqual([0, 255, 0]);
  subsurface.destroy();
  await onHost(49, 49).toEqual([255, 0, 0]);
  await onHost(20, 20).toEqual([255, 0, 0]);
});

test.each([true, false])(
  "video 498 wide with padded rows is not sheared (pass-through %s)",
  async (passThrough) => {
    const env = { ...process.env, ...xvfb.env };
    const { client } = await startShell({ host: "x11", env, passThrough, width: 498, height: 280 });
    const window = await client.window(0xff000000);
    const expected = (x, y) => [x >> 1, y & 255, (x * 7) & 255];
    const word = (x, y) => expected(x, y).reduce((bits, channel) => (bits << 8) | channel);
    client.draw(window.surface, client.buffer(498, 280, word, { format: "xrgb8888", stride: 2048 }));
    await onHost(497, 279).toEqual(expected(497, 279));
    const screen = await xvfb.screenshot();
    let wrong = 0;
    for (let y = 0; y < 280; y++) {
      for (let x = 0; x < 498; x++) wrong += String(screen.pixel(x, y)) === String(expected(x, y)) ? 0 : 1;
    }
    expect(wrong).toBe(0);
  },
);
