import { once } from "node:events";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { WlSurfaceError } from "../../../src/wayland/generated/enums.js";
import { TestClient } from "../../support/client.js";
import { stageOf } from "../../support/cores.js";
import { untilEmpty } from "../../support/display-server.js";
import { startSway } from "../../support/sway.js";
import { startXvfb } from "../../support/xvfb.js";
import { Animator } from "./animator.js";
import { amidFrames, startUnwatched, steadily } from "./steady.js";

const SCREEN = { width: 320, height: 320 };
const sway = (subsurfaces) => () => startSway({ ...SCREEN, floating: true, subsurfaces });

describe.each([
  { name: "X11", host: "x11", start: () => startXvfb(SCREEN), lends: true },
  { name: "Wayland, on subsurfaces", host: "wayland", start: sway(true), lends: true },
  { name: "Wayland, by copying", host: "wayland", start: sway(false), lends: false },
])("frames on $name", ({ host, start, lends }) => {
  let display;
  beforeAll(async () => {
    display = await start();
  });
  beforeEach(() => untilEmpty(display));
  afterAll(() => display.stop());

  /** One animated view, a little inside its window. */
  async function open({ env = display.env, ...options } = {}) {
    const fixture = await startUnwatched({
      host,
      env,
      width: 120,
      height: 100,
      background: "#00ff00",
      ...options,
    });
    fixture.view.setBounds({ x: 10, y: 20, width: 90, height: 70 });
    const client = await TestClient.connect(fixture.ui);
    return { ...fixture, client, animator: await Animator.in(fixture.view, client, options.scale) };
  }

  /** The picture must get there by the damage of steady frames alone. */
  async function expectShownExactly(ui, places) {
    const { animator: first } = places[0];
    const { wrong } = await steadily(ui, async () => {
      for (const { animator } of places) animator.changing = true;
      await first.frames(12);
      for (const { animator } of places) animator.changing = false;
      let wrong;
      for (let look = 0; look < 20 && wrong !== 0; look++) {
        await first.frames(3);
        const screen = await display.screenshot();
        wrong = places.reduce((sum, { animator, x, y }) => sum + animator.mismatches(screen, x, y), 0);
      }
      return { wrong };
    });
    expect(wrong).toBe(0);
  }

  test.each([
    { scale: 1, renderer: "software" },
    { scale: 2, renderer: "software" },
    ...(host === "wayland" && lends ? [{ scale: 1, renderer: "gles" }] : []),
  ])("shows exact pixels with no JavaScript, at scale $scale with $renderer", async (options) => {
    const { ui, animator } = await open(options);
    await expectShownExactly(ui, [{ animator, x: 10 * options.scale, y: 20 * options.scale }]);
    expect((await display.screenshot()).pixel(5, 5)).toEqual([0, 255, 0]);
    await animator.expectBooksToBalance();
  });

  test.each([1, 2])("shows %i views that fill the window", async (count) => {
    const { ui, window, view } = await startUnwatched({ host, env: display.env, width: 200, height: 80 });
    const places = [];
    for (const each of [view, ...(count > 1 ? [window.createView()] : [])]) {
      places.push({ animator: await Animator.in(each, await TestClient.connect(ui)), ...each.bounds });
    }
    await expectShownExactly(ui, places);
    for (const { animator } of places) await animator.expectBooksToBalance();
  });

  test("the window's own pixels are freed while a view fills it, and painted again when they show", async () => {
    const { ui, view } = await startUnwatched({ host, env: display.env, width: 200, height: 80 });
    const canvases = () => readFileSync("/proc/self/maps", "utf8").includes("mullion-host");
    await expect.poll(canvases).toBe(true);
    const animator = await Animator.in(view, await TestClient.connect(ui));
    await expect.poll(canvases).toBe(false);
    animator.changing = false;
    await animator.frames(2);
    view.setBounds({ x: 7, y: 0, width: 193, height: 80 });
    const shown = async () => {
      const screen = await display.screenshot();
      return [screen.pixel(3, 3), screen.pixel(199, 79)];
    };
    const image = await view.window.screenshot();
    await expect.poll(shown).toEqual([image.pixel(3, 3).slice(0, 3), image.pixel(199, 79).slice(0, 3)]);
  });

  test("whoever looks sees the latest frame, and every frame counted", async () => {
    const { ui, window, view, animator } = await open();
    const looks = [
      async () => (await window.screenshot()).pixel(10, 20),
      async () => (await view.screenshot()).pixel(0, 0),
    ];
    for (const [index, look] of looks.entries()) {
      animator.changing = false;
      animator.picture[0] = index + 1;
      expect(await amidFrames(ui, animator, look)).toEqual([0, 0, index + 1, 255]);
    }
    const answered = await amidFrames(ui, animator, () => animator.times.length);
    const [{ frames, damage, buffer }] = (await ui.inspect()).views[0].surfaces;
    expect(frames.presented).toBeGreaterThanOrEqual(answered);
    expect(frames.committed).toBeLessThanOrEqual(animator.commits);
    expect(frames.dropped).toBe(0);
    expect(damage).toEqual([{ x: 0, y: 0, width: 1, height: 1 }]);
    if (!lends) expect(buffer.holder).toBe("compositor");
    await animator.expectBooksToBalance();
  });

  test("a screenshot has the commit that has been read, and not yet shown", async () => {
    const { ui, window, client, animator } = await open();
    const image = await amidFrames(ui, animator, async () => {
      animator.running = false;
      await expect.poll(() => animator.times.length).toBe(animator.commits);
      animator.draw({ callback: false });
      client.connection.flush();
      stageOf(ui).compositor.server.dispatch();
      return window.screenshot();
    });
    expect(animator.mismatches(image, 10, 20)).toBe(0);
  });

  test.each([false, true])(
    "a real program with two buffers runs on, with keepLastFrame %s",
    async (keepLastFrame) => {
      const { ui, view } = await startUnwatched({
        host,
        env: { ...process.env, ...display.env },
        width: 300,
        height: 300,
      });
      const app = await view.run("weston-simple-shm", [], { keepLastFrame });
      await app.firstFrame();
      const presented = async () => (await ui.inspect()).views[0].surfaces[0].frames.presented;
      await steadily(ui, async () => expect.poll(presented).toBeGreaterThan((await presented()) + 20));
      await view.nextFrame();
    },
  );

  test("whoever starts to follow frames gets them", async () => {
    const { ui, window, view, animator, faults } = await open();
    const frames = async (emitter) => {
      for (let count = 0; count < 20; count++) await once(emitter, "frame");
    };
    const followers = [
      () => view.nextFrame(),
      () => frames(view),
      () => frames(window),
      async () => {
        using checker = await ui.checkSharing();
        await expect.poll(() => checker.frames).toBeGreaterThan(20);
      },
      async () => {
        const other = (await ui.createWindow({ width: 20, height: 20 })).createView();
        other.mirror(view);
        await frames(other);
        await other.window.close();
      },
      async () => {
        animator.mostBuffers = Number.POSITIVE_INFINITY;
        using _withheld = faults.withholdReleases(view);
        await expect.poll(() => animator.held).toBeGreaterThan(5);
      },
      () => frames(view.removeAllListeners()),
    ];
    for (const follow of followers) {
      await amidFrames(ui, animator, follow);
      if (follow !== followers.at(-1)) await steadily(ui, () => animator.frames(5));
    }
    await animator.expectBooksToBalance();
  });

  test("listeners hear of frames that JavaScript takes no part in, once for each", async () => {
    const { ui, window, view, animator } = await open();
    const heard = { view: 0, window: 0 };
    view.on("frame", () => heard.view++);
    window.on("frame", () => heard.window++);
    const { picture } = animator.surface.served;
    const [shown, counts] = await steadily(ui, async () => {
      const before = picture.counts.presented;
      Object.assign(heard, { view: 0, window: 0 });
      await animator.frames(10);
      return [picture.counts.presented - before, { ...heard }];
    });
    expect(shown).toBeGreaterThanOrEqual(9);
    expect(counts).toEqual({ view: shown, window: shown });
  });

  test("a view that is copied early takes the place of the window's own pixels, and loses none", async () => {
    const { ui, view } = await startUnwatched({ host, env: display.env, width: 200, height: 80 });
    const canvases = () => readFileSync("/proc/self/maps", "utf8").includes("mullion-host");
    await expect.poll(canvases).toBe(true);
    const animator = await Animator.in(view, await TestClient.connect(ui));
    animator.surface.served.earlyRelease.insist();
    await expect.poll(canvases).toBe(false);
    await expectShownExactly(ui, [{ animator, x: 0, y: 0 }]);
    animator.running = false;
    await expect.poll(() => animator.held).toBe(0);
  });

  test("the host shows a change to the window", async () => {
    const { ui, view, animator } = await open();
    await amidFrames(ui, animator, () => view.setBounds({ x: 25, y: 5 }));
    await expectShownExactly(ui, [{ animator, x: 25, y: 5 }]);
    expect((await display.screenshot()).pixel(12, 85)).toEqual([0, 255, 0]);
    await amidFrames(ui, animator, () => {
      view.visible = false;
    });
    await expect.poll(async () => (await display.screenshot()).pixel(50, 50)).toEqual([0, 255, 0]);
    await animator.expectBooksToBalance();
  });

  test.each([
    ["a second commit", ({ animator }) => animator.draw({ callback: false })],
    ["a commit with no buffer", ({ animator }) => animator.surface.commit()],
    ["a round trip", ({ client }) => client.roundtrip()],
    ["another object", ({ client }) => client.compositor.createRegion()],
    ["new state", ({ animator }) => animator.surface.setInputRegion(null)],
    [
      "endless damage",
      ({ animator }) => Array.from({ length: 99 }, () => animator.surface.damage(0, 0, 1, 1)),
    ],
    ["a destroyed buffer", ({ animator }) => animator.buffers.shift()?.proxy.destroy()],
  ])("nothing is lost by %s", async (_what, interrupt) => {
    const opened = await open();
    const { ui, animator } = opened;
    animator.mostBuffers = 5;
    await amidFrames(ui, animator, () => {
      for (const _ of [1, 2]) void interrupt(opened);
      opened.client.connection.flush();
      stageOf(ui).compositor.server.dispatch();
    });
    await expectShownExactly(ui, [{ animator, x: 10, y: 20 }]);
    await animator.expectBooksToBalance();
  });

  test("a protocol error is still one, and the window goes on", async () => {
    const { ui, client, animator } = await open();
    await amidFrames(ui, animator, () => animator.surface.attach(animator.current.proxy, 1, 1));
    expect(await client.error()).toMatchObject({ code: WlSurfaceError.invalidOffset });
    await expect.poll(async () => (await display.screenshot()).pixel(50, 50)).toEqual([0, 255, 0]);
  });

  test("when frames stop, the last one stays", async () => {
    const { ui, window, animator } = await open();
    await amidFrames(ui, animator, () => Object.assign(animator, { running: false }));
    await expect.poll(async () => animator.mismatches(await display.screenshot(), 10, 20)).toBe(0);
    expect(animator.mismatches(await window.screenshot(), 10, 20)).toBe(0);
    await expect.poll(() => animator.times.length).toBe(animator.commits);
  });

  test("closing the window gives every buffer back", async () => {
    const { ui, window, animator } = await open();
    await amidFrames(ui, animator, () => window.close());
    await animator.expectBooksToBalance();
  });

  test("the host may go away", async () => {
    const doomed = await start();
    const { ui, animator } = await open({ env: doomed.env });
    const ended = Promise.all([once(ui, "hostlost"), once(ui, "close")]);
    await amidFrames(ui, animator, () => doomed.stop("SIGKILL"));
    expect((await ended)[0]).toMatchObject([{ code: "ERR_HOST" }]);
  });

  test("frames that are copied for the host need no JavaScript either", async () => {
    const { ui, animator } = await open({ passThrough: false });
    await expectShownExactly(ui, [{ animator, x: 10, y: 20 }]);
  });

  test("a mirror, a translucent view and settings that are repeated add no JavaScript", async () => {
    const { ui, window, view, client, animator } = await open();
    const mirror = window.createView({ x: 100, y: 0, width: 20, height: 15 });
    mirror.mirror(view);
    mirror.opacity = 0.5;
    animator.beforeCommit = () => {
      const region = client.compositor.createRegion();
      region.add(0, 0, 90, 70);
      animator.surface.setOpaqueRegion(region);
      region.destroy();
      animator.surface.setBufferScale(1);
    };
    await expectShownExactly(ui, [{ animator, x: 10, y: 20 }]);
  });
});
