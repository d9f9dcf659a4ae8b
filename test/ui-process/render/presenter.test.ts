import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { DrawList } from "../../../src/ui-process/render/draw-list.js";
import { eglPresenterOn } from "./egl-stand-in.js";
import { BLUE, dropBuffers, frame, GREEN, group, layer, RED, rect, shmBuffer, solid } from "./frames.js";
import { anyChange, RandomScene } from "./random-scene.js";
import { RecordingOutput } from "./recording-output.js";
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
      const scene = new RandomScene();
      const output = new RecordingOutput(SIZE, buffers);
      const presenter = name === "egl" ? eglPresenterOn(output) : renderer.createPresenter(output.window);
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
        const next = scene.frame(width, SIZE.height, [30, 60, 90, 255]);
        if (presenter.present(next) === "busy") {
          seen.busy++;
          continue;
        }
        if (output.last?.planes.length) seen.planes++;
        if (output.last?.painted?.[0]?.width < width) seen.partial++;
        expect(output.screen.equals(renderer.capture(next).data), `frame ${index}`).toBe(true);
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
  const copying = await useRenderer("software", false);

  function start(using = renderer, format = "xrgb8888" as const) {
    const output = new RecordingOutput(SIZE, 2);
    const presenter = using.createPresenter(output.window);
    const buffer = shmBuffer(20, 10, format, () => RED);
    const base = layer(buffer, {
      target: rect(4, 6, 20, 10),
      owner: { damageSince: () => [rect(1, 2, 3, 4)] },
    });
    const key = {};
    const show = (changes = {}, view = {}, above = []) =>
      presenter.present(
        frame(SIZE.width, SIZE.height, [group([{ ...base, ...changes }], { key, ...view }), ...above]),
      );
    show();
    return { output, show, buffer };
  }

  test("an unchanged frame is not sent", () => {
    expect(start().show()).toBe("unchanged");
  });

  test("nothing is painted when only a plane changes, even while the host holds every buffer", () => {
    const { output, show, buffer } = start();
    const [{ key }] = output.last.planes;
    output.full = true;
    expect(show({ serial: 1 })).toBe("shown");
    expect(output.last.painted).toBeUndefined();
    expect(output.last.planes).toMatchObject([
      { buffer, position: { x: 4, y: 6 }, damage: [rect(1, 2, 3, 4)] },
    ]);
    expect(output.last.planes[0].key).toBe(key);
  });

  test("a plane is not read, and so not uploaded, when the picture around it is painted", () => {
    const { output, show, buffer } = start();
    const encode = vi.spyOn(DrawList.prototype, "encode");
    const corners = [rect(0, 0, 2, 2), rect(60, 40, 2, 2)].map((target) => layer(solid(BLUE), { target }));
    show({ serial: 1 }, {}, [group(corners)]);
    const [shown, layers, damage] = encode.mock.lastCall;
    encode.mockRestore();
    const sourceOf = vi.fn(() => 0);
    new DrawList().encode(shown, layers, damage, sourceOf);
    expect(output.last).toMatchObject({ painted: { length: 2 }, planes: [{ buffer }] });
    expect(sourceOf).not.toHaveBeenCalled();
  });

  test("a plane gets a new buffer even if no pixel changed, so that the old one is released", () => {
    const { output, show } = start();
    const buffer = shmBuffer(20, 10, "xrgb8888", () => RED);
    expect(show({ buffer })).toBe("shown");
    expect(output.last.planes[0].buffer).toBe(buffer);
  });

  test("without pass-through, only a layer's damage is painted", () => {
    const { output, show } = start(copying);
    show({ serial: 1 });
    expect(output.last).toEqual({ painted: [rect(5, 8, 3, 4)], planes: [] });
  });

  test.each([
    ["scaled", { target: rect(4, 6, 21, 10) }],
    ["cropped", { source: rect(1, 0, 19, 10) }],
    ["flipped", { transform: 4 }],
    ["partly outside the window", { target: rect(-1, 6, 20, 10) }],
    ["clipped", {}, { clip: rect(5, 0, 99, 99) }],
    ["translucent", {}, { opacity: 0.9 }],
    ["covered", {}, {}, [group([layer(solid(BLUE), { target: rect(23, 15, 5, 5) })])]],
  ])("a layer that is %s is painted", (_, ...changes) => {
    const { output, show } = start();
    expect(output.last.planes).toHaveLength(1);
    show(...changes);
    expect(output.last.planes).toEqual([]);
  });

  test("a buffer with alpha is a plane only if the client promises that all of it is opaque", () => {
    const { output, show } = start(renderer, "argb8888");
    expect(output.last.planes).toEqual([]);
    show({ opaque: [rect(4, 6, 20, 10)] });
    expect(output.last.planes).toHaveLength(1);
  });

  test("damage behind an opaque layer is not painted", () => {
    const { show } = start();
    const cover = [group([layer(solid(GREEN), { target: rect(0, 0, 10, 20) })])];
    show({}, {}, cover);
    expect(show({ serial: 1 }, {}, cover)).toBe("unchanged");
  });

  test("a flood of damage reaches the host as a few rectangles", () => {
    const { output, show } = start(copying);
    const flood = Array.from({ length: 100_000 }, (_, index) => rect(index % 20, index % 7, 1, 1));
    const owner = { damageSince: () => flood };
    show({ owner });
    show({ owner, serial: 1 });
    expect(output.last.painted).toEqual([rect(4, 6, 20, 7)]);
  });
});
