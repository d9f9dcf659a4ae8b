// Through the public interface, with pixels read back from the host.
import type { Window } from "mullion";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { TestClient } from "../../support/client.js";
import { stageOf } from "../../support/cores.js";
import { untilEmpty } from "../../support/display-server.js";
import { watchSink } from "../../support/seams.js";
import { startUI } from "../../support/ui.js";
import { RENDERERS } from "../render/renderers.js";
import { DESKTOPS, type Desktop } from "./desktops.js";
import { BLUE, boxOf, RED, solid } from "./probe-window.js";

const pattern = (seed: number) => (x: number, y: number) => 0xff000000 | (x << 16) | (y << 8) | seed;

describe.each(DESKTOPS)("on %s", (host, startDesktop) => {
  let desktop: Desktop;
  beforeAll(async () => {
    desktop = await startDesktop();
  });
  beforeEach(() => untilEmpty(desktop.xvfb));
  afterAll(() => desktop.stop());
  const start = (options = {}) => startUI({ host, env: desktop.server.env, ...options });
  const box = async (color = RED) => boxOf(await desktop.xvfb.screenshot(), color);

  /** How many pixels of the host's screen are not as in the window's own screenshot. */
  async function mismatches(window: Window) {
    const [screen, image] = await Promise.all([desktop.xvfb.screenshot(), window.screenshot()]);
    let count = 0;
    for (let at = 0; at < image.width * image.height; at++) {
      const pixel = screen.pixel(at % image.width, Math.floor(at / image.width));
      if (pixel.some((value, channel) => value !== image.data[at * 4 + channel])) count++;
    }
    return count;
  }

  /** Opens a window, and records the frames that go to the host. */
  async function watchedWindow(ui, options) {
    const { host } = stageOf(ui);
    const create = host.createWindow.bind(host);
    let watched;
    vi.spyOn(host, "createWindow").mockImplementationOnce(async (...args) => {
      watched = watchSink(await create(...args));
      return watched.window;
    });
    return { window: await ui.createWindow(options), frames: watched.seen.frames };
  }
  const hasPlanes = (renderer: string) => host === "wayland" || renderer === "software";

  test("the user resizes one window and closes another, and the rest go on", async () => {
    const ui = await start();
    const first = await ui.createWindow({ title: "First", width: 200, height: 150, background: "#c80a14" });
    const view = first.createView();
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    const second = await ui.createWindow({ title: "Second", width: 90, height: 80, background: "#0a14c8" });
    await expect.poll(() => box(BLUE)).toEqual(solid(0, 0, 90, 80));

    await desktop.close("Second");
    await expect.poll(() => second.closed).toBe(true);
    await desktop.resize("First", 333, 111);
    await expect.poll(box).toEqual(solid(0, 0, 333, 111));
    expect(view.bounds).toEqual({ x: 0, y: 0, width: 333, height: 111 });
    expect(ui.windows).toEqual([first]);
  });

  test.each(RENDERERS.flatMap((renderer) => [true, false].map((on) => [renderer, on] as const)))(
    "with the %s renderer and passThrough %s, overlays, opacity and clipping stay right",
    async (renderer, passThrough) => {
      const ui = await start({ renderer, device: "software", passThrough });
      const { window, frames } = await watchedWindow(ui, { width: 240, height: 180, background: "#203040" });
      const passes = passThrough && hasPlanes(renderer);
      const shows = async (planes: number) => {
        await expect.poll(() => frames.at(-1)?.planes.length).toBe(passes ? planes : 0);
        await expect.poll(() => mismatches(window)).toBe(0);
      };
      const view = window.createView({ x: 20, y: 10, width: 161, height: 121 });
      const client = await TestClient.connect(ui);
      const surface = await client.surfaceIn(view);
      const buffers = [1, 2].map((seed) =>
        client.buffer(161, 121, pattern(seed), { format: "xrgb8888", stride: 700 }),
      );
      for (const [index, buffer] of buffers.entries()) {
        client.draw(surface, buffer);
        await expect
          .poll(async () => (await desktop.xvfb.screenshot()).pixel(180, 130))
          .toEqual([160, 120, index + 1]);
        await shows(1);
      }
      await expect.poll(() => buffers.map(({ releases }) => releases)).toEqual([1, 0]);

      const overlay = window.createView({ x: 50, y: 50, width: 30, height: 30 });
      client.draw(await client.surfaceIn(overlay), client.buffer(30, 30, 0x80800000));
      await shows(0);
      await overlay.close();
      await shows(1);
      view.opacity = 0.5;
      await shows(0);
      view.opacity = 1;
      view.setBounds({ x: 70, y: 55 });
      await shows(1);
      view.setBounds({ x: 100 });
      await shows(0);
      view.setBounds({ x: 0 });
      window.createView({ x: 79, y: 0, width: 161, height: 50 }).mirror(view);
      await shows(1);
      client.connection.close();
      await shows(0);
    },
  );

  test.each(RENDERERS.filter(hasPlanes))(
    "nothing flickers while a view goes between %s and the host",
    async (renderer) => {
      const ui = await start({ renderer, device: "software" });
      const { window, frames } = await watchedWindow(ui, { width: 200, height: 150, background: "#0a14c8" });
      const client = await TestClient.connect(ui);
      const [view, overlay] = [window.createView(), window.createView({ x: 9, y: 9, width: 9, height: 9 })];
      overlay.visible = false;
      client.draw(await client.surfaceIn(view), client.buffer(200, 150, 0xffc80a14, { format: "xrgb8888" }));
      client.draw(await client.surfaceIn(overlay), client.buffer(9, 9, 0xffc80a14));
      await expect.poll(box).toEqual(solid(0, 0, 200, 150));

      frames.length = 0;
      window.on("frame", () => {
        overlay.visible = !overlay.visible;
      });
      overlay.visible = true;
      while (frames.length < 20) {
        expect((await desktop.xvfb.screenshot()).pixel(100, 100)).toEqual(RED);
        await new Promise(setImmediate);
      }
      expect(new Set(frames.map(({ planes }) => planes.length))).toEqual(new Set([0, 1]));
    },
  );

  test.each(RENDERERS.filter(hasPlanes))(
    "a new buffer for each commit does not cost %s the host",
    async (renderer) => {
      const ui = await start({ renderer, device: "software" });
      const { window, frames } = await watchedWindow(ui, { width: 80, height: 64 });
      const client = await TestClient.connect(ui);
      const surface = await client.surfaceIn(window.createView());
      for (let frame = 0; frame < 600; frame++) {
        const buffer = client.buffer(80, 64, frame < 599 ? frame : 0xc80a14, { format: "xrgb8888" });
        client.draw(surface, buffer);
        buffer.destroy();
        await client.roundtrip();
      }
      await expect.poll(box).toEqual(solid(0, 0, 80, 64));
      expect(frames.some(({ planes }) => planes.length > 0)).toBe(true);
    },
  );

  test("when the host dies, the UI process says so and closes", async () => {
    const ui = await start();
    const window = await ui.createWindow({ width: 200, height: 150 });
    const client = await TestClient.connect(ui);
    client.draw(
      await client.surfaceIn(window.createView()),
      client.buffer(200, 150, 0xc80a14, { format: "xrgb8888" }),
    );
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    const events = [];
    ui.on("hostlost", (error) => events.push(error.code)).on("close", () => events.push("close"));
    await desktop.server.stop();
    await expect.poll(() => events).toEqual(["ERR_HOST", "close"]);
    expect(window.closed).toBe(true);
  });
});
