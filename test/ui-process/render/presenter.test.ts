import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  BLUE,
  captureOf,
  dropBuffers,
  GREEN,
  group,
  layer,
  RED,
  rect,
  shmBuffer,
  solid,
  viewpoint,
} from "./frames.js";
import { anyChange, RandomScene } from "./random-scene.js";
import { BACKGROUND, presenterOn, RecordingOutput } from "./recording-output.js";
import { RENDERERS, useRenderer } from "./renderers.js";

const SIZE = { width: 64, height: 48 };

describe.each([...RENDERERS, "egl"] as const)("the %s presenter", async (name) => {
  const renderer = await useRenderer(name === "egl" ? "software" : name);

  test.each([1, 2, 3])("with %i buffers, a damage-tracked frame always equals a full repaint", (buffers) => {
    const step = fc.record({
      changes: fc.array(anyChange, { maxLength: 3 }),
      event: fc.noBias(
        fc.constantFrom("full", "full", "toggle planes", "expose", "resize", ...Array(20).fill("none")),
      ),
    });
    const seen = { planes: 0, partial: 0, busy: 0 };
    const property = fc.property(fc.array(step, { minLength: 30, maxLength: 40 }), (steps) => {
      const output = new RecordingOutput(SIZE, buffers);
      const { graph, presenter } = presenterOn(output, renderer, { swaps: name === "egl" });
      const scene = new RandomScene(graph.root);
      let width = SIZE.width;
      for (const [index, { changes, event }] of steps.entries()) {
        for (const change of changes) scene.apply(change);
        output.full = event === "full";
        if (event === "toggle planes") output.accepts = !output.accepts;
        if (event === "resize") output.resize({ width: --width, height: SIZE.height });
        if (event === "expose") {
          output.screen.fill(0x77);
          presenter.invalidate();
        }
        const next = { root: graph.root, viewpoint: viewpoint(width, SIZE.height, BACKGROUND) };
        if (event === "resize") graph.viewpoint = next.viewpoint;
        if (!presenter.repaint()) {
          seen.busy++;
          continue;
        }
        if (output.last?.planes.length) seen.planes++;
        if (output.last?.painted?.[0]?.width < width) seen.partial++;
        expect(output.screen.equals(captureOf(renderer, next).data), `frame ${index}`).toBe(true);
      }
      presenter.close();
    });
    fc.assert(property.afterEach(dropBuffers), {
      seed: 1000 + buffers,
      numRuns: { software: 100, gles: 15, egl: 30 }[name],
    });
    expect(Math.min(seen.planes, seen.partial)).toBeGreaterThan(10);
    if (name === "egl") expect(seen.busy).toBe(0);
    else expect(seen.busy).toBeGreaterThan(10);
  });
});

describe("presenting", async () => {
  const renderer = await useRenderer("software");

  function start({ format = "xrgb8888", passThrough = true } = {}) {
    const output = new RecordingOutput(SIZE, 2);
    const { graph, presenter, draw } = presenterOn(output, renderer, { passThrough });
    onTestFinished(() => presenter.close());
    const buffer = shmBuffer(20, 10, format, () => RED);
    const base = layer(buffer, { target: rect(4, 6, 20, 10) });
    const own = group([base]);
    const show = ({ damage, buffer: next = buffer, ...changes } = {}, view = {}, above = []) => {
      if (damage) base.picture.show(next, damage);
      base.set(changes);
      graph.root.children = [own.set(view), ...above];
      const before = output.frames;
      if (!presenter.repaint()) return "busy";
      return output.frames > before ? "shown" : "unchanged";
    };
    show();
    return { output, show, buffer, draw };
  }
  const damage = [rect(1, 2, 3, 4)];

  test("an unchanged frame is not sent", () => {
    expect(start().show()).toBe("unchanged");
  });

  test("nothing is painted when only a plane changes, even while the host holds every buffer", () => {
    const { output, show, buffer } = start();
    const [{ key }] = output.last.planes;
    output.full = true;
    expect(show({ damage })).toBe("shown");
    expect(output.last.painted).toBeUndefined();
    expect(output.last.planes).toMatchObject([
      { buffer, position: { x: 4, y: 6 }, damage: [rect(1, 2, 3, 4)] },
    ]);
    expect(output.last.planes[0].key).toBe(key);
  });

  test("a plane is not read, and so not uploaded, when the picture around it is painted", () => {
    const { output, show, buffer, draw } = start();
    const corners = [rect(0, 0, 2, 2), rect(60, 40, 2, 2)].map((target) => layer(solid(BLUE), { target }));
    show({ damage }, {}, [group(corners)]);
    expect(output.last).toMatchObject({ painted: { length: 2 }, planes: [{ buffer }] });
    expect(draw).toHaveBeenLastCalledWith(expect.anything(), 0);
  });

  test("a plane gets a new buffer even if no pixel changed, so that the old one is released", () => {
    const { output, show } = start();
    const buffer = shmBuffer(20, 10, "xrgb8888", () => RED);
    expect(show({ buffer, damage: [] })).toBe("shown");
    expect(output.last.planes[0].buffer).toBe(buffer);
  });

  test("without pass-through, only a layer's damage is painted", () => {
    const { output, show } = start({ passThrough: false });
    show({ damage });
    expect(output.last).toEqual({ painted: [rect(5, 8, 3, 4)], planes: [] });
  });

  test.each([
    ["scaled", { target: rect(4, 6, 21, 10) }],
    ["cropped", { source: rect(1, 0, 19, 10) }],
    ["flipped", { transform: 4 }],
    ["partly outside the window", { target: rect(-1, 6, 20, 10) }],
    ["clipped", {}, { clip: rect(5, 0, 99, 99) }],
    ["translucent", {}, { opacity: 0.9 }],
    ["covered", {}, {}, [rect(23, 15, 5, 5)]],
  ])("a layer that is %s is painted", (_, changes, view = {}, covers = []) => {
    const { output, show } = start();
    expect(output.last.planes).toHaveLength(1);
    show(changes, view, [group(covers.map((target) => layer(solid(BLUE), { target })))]);
    expect(output.last.planes).toEqual([]);
  });

  test("a buffer with alpha is a plane only if the client promises that all of it is opaque", () => {
    const { output, show } = start({ format: "argb8888" });
    expect(output.last.planes).toEqual([]);
    show({ opaque: [rect(4, 6, 20, 10)] });
    expect(output.last.planes).toHaveLength(1);
  });

  test("damage behind an opaque layer is not painted", () => {
    const { show } = start();
    const cover = [group([layer(solid(GREEN), { target: rect(0, 0, 10, 20) })])];
    show({}, {}, cover);
    expect(show({ damage }, {}, cover)).toBe("unchanged");
  });

  test("a flood of damage reaches the host as a few rectangles", () => {
    const { output, show } = start({ passThrough: false });
    const flood = Array.from({ length: 100_000 }, (_, index) => rect(index % 20, index % 7, 1, 1));
    show({ damage: flood });
    expect(output.last.painted).toEqual([rect(4, 6, 20, 7)]);
  });
});
