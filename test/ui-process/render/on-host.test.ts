import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { DrawList } from "../../../src/ui-process/render/draw-list.js";
import { openRenderer } from "../../../src/ui-process/render/index.js";
import { startSway } from "../../support/sway.js";
import { startXvfb } from "../../support/xvfb.js";
import { clientBuffer } from "../hosts/probe-window.js";
import {
  BLUE,
  draw,
  dropBuffers,
  frame,
  GREEN,
  group,
  layer,
  noise,
  pixelOf,
  rect,
  solid,
} from "./frames.js";
import { RENDERERS } from "./renderers.js";

const DISPLAYS = { x11: () => startXvfb(), wayland: () => startSway({ floating: true }) };

afterEach(dropBuffers);

/** A window that shows one changing buffer, and perhaps a translucent veil over it. */
async function open(
  display,
  hostName,
  rendererName,
  { passThrough = true, place = rect(10, 20, 100, 80) } = {},
) {
  const host = await openHost(hostName, display.env);
  const renderer = await openRenderer({ renderer: rendererName, device: "software", passThrough }, host);
  const buffer = clientBuffer(place, [0, 0, 0]);
  onTestFinished(() => buffer.drop());
  draw(buffer, rect(0, 0, place.width, place.height), noise(1));
  const changes = [];
  const content = layer(buffer, {
    target: place,
    owner: { damageSince: (serial) => changes.slice(serial) },
  });
  const key = {};
  const veil = group([layer(solid(GREEN), { target: rect(0, 0, 50, 50) })], { opacity: 0.5 });
  const state = { veiled: false, outdated: true };
  const current = () => {
    const groups = [
      group([{ ...content, serial: changes.length }], { key }),
      ...(state.veiled ? [veil] : []),
    ];
    return frame(window.pixelSize.width, window.pixelSize.height, groups, BLUE);
  };
  const present = () => {
    if (state.outdated && !window.busy) state.outdated = presenter.present(current()) === "busy";
  };
  const update = () => {
    state.outdated = true;
    present();
  };
  // Frames must keep coming by the host's word alone, so the timer for hidden windows never fires.
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const window = await host
    .createWindow(
      { title: "Renderer", width: 200, height: 150, scale: undefined },
      {
        input: new Proxy({}, { get: () => () => {} }),
        resized: update,
        ready: present,
        exposed() {
          presenter.invalidate();
          update();
        },
        closeRequested() {},
      },
    )
    .finally(() => vi.useRealTimers());
  const sent = vi.spyOn(rendererName === "gles" ? window.eglOutput : window.shmOutput, "present");
  const acquire = vi.spyOn(window.shmOutput, "acquire");
  const presenter = renderer.createPresenter(window);
  return {
    host,
    window,
    state,
    acquire,
    buffer,
    sent,
    update,
    change(area) {
      draw(buffer, area, noise(changes.push(area) + 1));
    },
    async expectShown() {
      update();
      const image = renderer.capture(current());
      const wrongPixels = async () => {
        const screen = await display.screenshot();
        let wrong = 0;
        for (let y = 0; y < image.height; y++) {
          for (let x = 0; x < image.width; x++) {
            const expected = pixelOf(image, x, y);
            if (screen.pixel(x, y).some((value, channel) => value !== expected[channel])) wrong++;
          }
        }
        return wrong;
      };
      await expect.poll(wrongPixels).toBe(0);
    },
    [Symbol.dispose]() {
      for (const part of [presenter, window, renderer, host]) part.close();
    },
  };
}

describe.each(["x11", "wayland"] as const)("on a %s host", (hostName) => {
  let display;
  beforeAll(async () => {
    display = await DISPLAYS[hostName]();
  });
  afterAll(() => display.stop());

  test.each(RENDERERS.flatMap((name) => [true, false].map((on) => [name, on] as const)))(
    "the %s renderer's frames arrive exactly, through damage and resizes, with passThrough %s",
    async (name, passThrough) => {
      using shown = await open(display, hostName, name, { passThrough });
      const passes = passThrough && (hostName === "wayland" || name === "software");
      await shown.expectShown();
      for (let step = 0; step < 4; step++) {
        shown.change(rect(step * 20, step * 15, 12, 9));
        shown.state.veiled = step === 1 || step === 2;
        await shown.expectShown();
        expect(shown.sent.mock.lastCall[1]).toHaveLength(passes && !shown.state.veiled ? 1 : 0);
      }
      for (const size of [
        { width: 261, height: 203 },
        { width: 120, height: 110 },
      ]) {
        shown.window.resize(size);
        await expect.poll(() => shown.window.pixelSize).toEqual(size);
        await shown.expectShown();
        shown.change(rect(3, 3, 5, 5));
        await shown.expectShown();
      }
      // GLES draws on the window itself, and reads nothing back.
      expect(shown.acquire.mock.calls.length > 0).toBe(name === "software");
    },
  );

  if (hostName === "wayland") {
    test.each(RENDERERS)("%s draws nothing, and is paced, while a plane hides the window", async (name) => {
      using shown = await open(display, hostName, name, { place: rect(0, 0, 200, 150) });
      await shown.expectShown();
      const paced = vi.spyOn(shown.window, "beginFrame");
      shown.sent.mockClear();
      for (let step = 0; step < 3; step++) {
        shown.change(rect(step * 20, 7, 12, 9));
        await shown.expectShown();
      }
      expect(shown.sent.mock.calls).toMatchObject(Array(3).fill([undefined, [{ buffer: shown.buffer }]]));
      // Without EGL, such a plane goes on the window's own surface.
      const onWindow = paced.mock.calls.map(([surface]) => surface === shown.window.surface);
      expect(onWindow).toEqual(Array(3).fill(name === "software"));
      expect(shown.buffer.hostLocks).toBe(1);

      shown.state.veiled = true;
      await shown.expectShown();
      await expect.poll(() => [shown.buffer.hostLocks, shown.window.busy]).toEqual([0, false]);
    });

    test.each([
      { width: 120, height: 110 },
      { width: 261, height: 203 },
    ])(
      "GLES never swaps without drawing, as the window takes a plane's size of $width by $height",
      async (size) => {
        using shown = await open(display, hostName, "gles", { place: { x: 0, y: 0, ...size } });
        await shown.expectShown();
        const encode = vi.spyOn(DrawList.prototype, "encode");
        onTestFinished(() => encode.mockRestore());
        shown.window.resize(size);
        await expect.poll(() => shown.window.pixelSize).toEqual(size);
        await shown.expectShown();
        expect(encode.mock.calls.map(([, , damage]) => damage.length)).not.toContain(0);
        expect(shown.sent.mock.lastCall).toMatchObject([expect.any(Function), [{ buffer: shown.buffer }]]);
        const beside = async () => (await display.screenshot()).pixel(size.width + 1, size.height + 1);
        await expect.poll(beside).toEqual((await display.screenshot()).pixel(700, 500));
        shown.state.veiled = true;
        await shown.expectShown();
      },
    );

    test("a plane that leaves in a frame that the driver drops is still given back", async () => {
      using shown = await open(display, hostName, "gles");
      await shown.expectShown();
      await expect.poll(() => [shown.buffer.hostLocks, shown.window.busy]).toEqual([1, false]);
      const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
      const encode = vi.spyOn(DrawList.prototype, "encode").mockImplementation(() => {
        throw new Error("out of memory");
      });
      shown.state.veiled = true;
      shown.update();
      const warnings = [...warn.mock.calls];
      for (const spy of [warn, encode]) spy.mockRestore();
      expect(warnings).toEqual([["The GLES renderer dropped a frame: out of memory."]]);
      await expect.poll(() => shown.buffer.hostLocks).toBe(0);
    });
  }

  test("the GLES renderer outlives its host", async () => {
    const doomed = await DISPLAYS[hostName]();
    using shown = await open(doomed, hostName, "gles");
    await shown.expectShown();
    const lost = new Promise((resolve) => shown.host.onLost.add(resolve));
    await doomed.stop("SIGKILL");
    shown.change(rect(0, 0, 5, 5));
    shown.update();
    expect(await lost).toMatchObject({ code: "ERR_HOST" });
    shown.change(rect(0, 0, 5, 5));
    shown.update();
  });
});
