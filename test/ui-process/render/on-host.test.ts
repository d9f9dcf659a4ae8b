import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Graph } from "../../../src/ui-process/graph/graph.js";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { openRenderer } from "../../../src/ui-process/render/index.js";
import { Presenter } from "../../../src/ui-process/render/presenter.js";
import { seams, watchSink } from "../../support/seams.js";
import { startSway } from "../../support/sway.js";
import { startXvfb } from "../../support/xvfb.js";
import { clientBuffer } from "../hosts/probe-window.js";
import {
  BLUE,
  captureOf,
  draw,
  dropBuffers,
  GREEN,
  group,
  layer,
  noise,
  pixelOf,
  rect,
  solid,
  viewpoint,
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
  const renderer = await openRenderer({ renderer: rendererName, device: "software" }, host);
  const buffer = clientBuffer(place, [0, 0, 0]);
  onTestFinished(() => buffer.drop());
  draw(buffer, rect(0, 0, place.width, place.height), noise(1));
  const content = layer(buffer, { target: place });
  const veil = group([layer(solid(GREEN), { target: rect(0, 0, 50, 50) })], { opacity: 0.5 });
  veil.visible = false;
  const current = () => viewpoint(window.pixelSize.width, window.pixelSize.height, BLUE);
  const { window, seen } = watchSink(
    await host.createWindow(
      { title: "Renderer", width: 200, height: 150, scale: undefined },
      {
        input: new Proxy({}, { get: () => () => {} }),
        resized: () => Object.assign(graph, { viewpoint: current() }),
        exposed: () => presenter.invalidate(),
        closeRequested() {},
      },
    ),
  );
  const graph = new Graph(current(), () => presenter.request());
  const drawn = vi.fn();
  const openWindow = () => {
    const real = renderer.openWindow(window);
    return real && { ...real, native: seams.watchPainter(undefined, real.native, { draw: drawn })[1] };
  };
  const presenter = new Presenter(
    graph,
    { name: renderer.name, painter: renderer.painter, openWindow },
    window,
    {
      passThrough,
      sendsFrames: false,
      onDue: () => presenter.repaint(),
    },
  );
  graph.root.children = [group([content]), veil];
  let seed = 1;
  return {
    host,
    window,
    presenter,
    veil,
    buffer,
    seen,
    drawn,
    change(area) {
      draw(buffer, area, noise(++seed));
      content.picture.show(buffer, [area]);
    },
    async expectShown() {
      const image = captureOf(renderer, { root: graph.root, viewpoint: current() });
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
        shown.veil.visible = step === 1 || step === 2;
        await shown.expectShown();
        expect(shown.seen.frames.at(-1).planes).toHaveLength(passes && !shown.veil.visible ? 1 : 0);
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
      expect(shown.seen.acquired > 0).toBe(name === "software");
    },
  );

  if (hostName === "wayland") {
    test.each(RENDERERS)("%s draws nothing, and is paced, while a plane hides the window", async (name) => {
      using shown = await open(display, hostName, name, { place: rect(0, 0, 200, 150) });
      await shown.expectShown();
      shown.seen.frames = [];
      for (let step = 0; step < 3; step++) {
        shown.change(rect(step * 20, 7, 12, 9));
        await shown.expectShown();
      }
      const planeAlone = { painted: undefined, planes: [{ buffer: shown.buffer }] };
      expect(shown.seen.frames).toMatchObject(Array(3).fill(planeAlone));
      // The host itself calls for the next frame, although the plane may hide the window's own surface.
      await expect.poll(() => shown.presenter.busy).toBe(false);
      expect(shown.buffer.hostLocks).toBe(1);

      shown.veil.visible = true;
      await shown.expectShown();
      await expect.poll(() => [shown.buffer.hostLocks, shown.presenter.busy]).toEqual([0, false]);
    });

    test.each([
      { width: 120, height: 110 },
      { width: 261, height: 203 },
    ])(
      "GLES never swaps without drawing, as the window takes a plane's size of $width by $height",
      async (size) => {
        using shown = await open(display, hostName, "gles", { place: { x: 0, y: 0, ...size } });
        await shown.expectShown();
        shown.drawn.mockClear();
        shown.window.resize(size);
        await expect.poll(() => shown.window.pixelSize).toEqual(size);
        await shown.expectShown();
        expect(shown.drawn.mock.calls.map(([damage]) => damage.length)).not.toContain(0);
        expect(shown.seen.frames.at(-1)).toMatchObject({
          painted: { length: 1 },
          planes: [{ buffer: shown.buffer }],
        });
        const beside = async () => (await display.screenshot()).pixel(size.width + 1, size.height + 1);
        await expect.poll(beside).toEqual((await display.screenshot()).pixel(700, 500));
        shown.veil.visible = true;
        await shown.expectShown();
      },
    );

    test("a plane that leaves in a frame that the driver drops is still given back", async () => {
      using shown = await open(display, hostName, "gles");
      await shown.expectShown();
      await expect.poll(() => [shown.buffer.hostLocks, shown.presenter.busy]).toEqual([1, false]);
      const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
      onTestFinished(() => warn.mockRestore());
      shown.drawn.mockImplementationOnce(() => {
        throw new Error("out of memory");
      });
      shown.veil.visible = true;
      await expect
        .poll(() => warn.mock.calls)
        .toEqual([["The GLES renderer dropped a frame: out of memory."]]);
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
    shown.presenter.repaint();
    expect(await lost).toMatchObject({ code: "ERR_HOST" });
    shown.change(rect(0, 0, 5, 5));
    shown.presenter.repaint();
  });
});
