import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { openRenderer } from "../../../src/ui-process/render/index.js";
import { startSway } from "../../support/sway.js";
import { startXvfb } from "../../support/xvfb.js";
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
  shmBuffer,
  solid,
} from "./frames.js";
import { RENDERERS } from "./renderers.js";

const DISPLAYS = { x11: () => startXvfb(), wayland: () => startSway({ floating: true }) };

afterEach(dropBuffers);

/** A window that shows one changing buffer, and perhaps a translucent veil over it. */
async function open(display, hostName, rendererName) {
  const host = await openHost(hostName, display.env);
  const renderer = await openRenderer(
    { renderer: rendererName, device: "software", passThrough: true },
    host,
  );
  const buffer = shmBuffer(100, 80, "xrgb8888", noise(1));
  const changes = [];
  const content = layer(buffer, {
    target: rect(10, 20, 100, 80),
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
  const window = await host.createWindow(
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
  );
  const acquire = vi.spyOn(window.shmOutput, "acquire");
  const presenter = renderer.createPresenter(window);
  return {
    host,
    window,
    state,
    acquire,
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

  test.each(RENDERERS)(
    "the %s renderer's frames arrive exactly, through damage and resizes",
    async (name) => {
      using shown = await open(display, hostName, name);
      await shown.expectShown();
      for (let step = 0; step < 4; step++) {
        shown.change(rect(step * 20, step * 15, 12, 9));
        shown.state.veiled = step === 1 || step === 2;
        await shown.expectShown();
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
