// The painters on small graphs: against pixman, against each other, and against their own full repaints.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pixelsAddon } from "../../../src/system/pixels-addon.js";
import { Graph } from "../../../src/ui-process/graph/graph.js";
import { Presenter } from "../../../src/ui-process/render/presenter.js";
import { SoftwareRenderer } from "../../../src/ui-process/render/software/software-renderer.js";
import { applyLook, PLAIN_LOOK } from "../../../src/ui-process/stage/look.js";
import { temporaryFolder } from "../../support/folder.js";
import { seams } from "../../support/seams.js";
import {
  BLUE,
  bytesOf,
  CLEAR,
  captureOf,
  dropBuffers,
  frame,
  group,
  largestDifference,
  layer,
  noise,
  paint,
  pixelOf,
  RED,
  rect,
  shmBuffer,
  viewpoint,
} from "../render/frames.js";
import { anyChange, RandomScene } from "../render/random-scene.js";
import { RecordingOutput } from "../render/recording-output.js";
import { useRenderer } from "../render/renderers.js";

const gles = await useRenderer("gles");
const software = pixelsAddon().instructionSets.map((name, instructionSet) => [
  name,
  new SoftwareRenderer({ gpu: gles.gpu, instructionSet }),
]);
const PAINTERS = [...software, ["gles", gles]];

function styled(node, look) {
  applyLook(node, { ...PLAIN_LOOK, ...look }, node.clip);
  return node;
}

test("a turned 1080p view has pixman's pixels", () => {
  const reference = join(temporaryFolder(), "pixman-projection");
  const flags = execFileSync("pkg-config", ["--cflags", "--libs", "pixman-1"], { encoding: "utf8" });
  const code = fileURLToPath(new URL("pixman-projection.c", import.meta.url));
  execFileSync("cc", [code, "-o", reference, ...flags.trim().split(/\s+/)]);

  const [width, height] = [1920, 1080];
  const source = shmBuffer(width, height, "argb8888");
  const { memory, offset, stride } = source.pixels;
  const words = new Uint32Array(memory.bytes(), offset);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      words[(y * stride) / 4 + x] = 0xff000000 | (Math.imul(x ^ (y << 11), 0x9e3779b1) >>> 8);
  }
  // pixman's matrix has 16 bits of fraction, which hold this turn of 22.6 degrees exactly.
  const [cos, sin] = [60 / 64, 25 / 64];
  const matrix = [cos, sin, 960 - 960 * cos - 540 * sin, -sin, cos, 540 + 960 * sin - 540 * cos, 0, 0, 1];
  const transform = { rotate: (Math.atan2(sin, cos) * 180) / Math.PI, scale: 1 / Math.hypot(cos, sin) };
  const expected = execFileSync(reference, [width, height, ...matrix].map(String), {
    input: bytesOf(source),
    maxBuffer: 2 ** 24,
  });

  const target = shmBuffer(width, height, "argb8888");
  const view = styled(group([layer(source)], { clip: source.bounds }), { transform });
  for (const [name, renderer] of PAINTERS) {
    paint(renderer, frame(width, height, [view], CLEAR), target.pixels);
    const actual = bytesOf(target);
    let [inside, edge] = [0, 0];
    for (let at = 0; at < actual.length; at++) {
      const difference = Math.abs(actual[at] - expected[at]);
      if (expected[at | 3] === 255) inside = Math.max(inside, difference);
      else edge = Math.max(edge, difference);
    }
    // pixman has 7 bits of weight and truncates. It fades an edge over a source pixel, and we over a window's.
    expect(inside, name).toBeLessThanOrEqual(4);
    expect(edge, name).toBeLessThanOrEqual(6);
  }
});

describe.each(PAINTERS)("%s", (_, renderer) => {
  test("no seam opens between surfaces that touch, and one that ends inside its view has a soft edge", () => {
    const red = (x) =>
      layer(
        shmBuffer(20, 30, "xrgb8888", () => RED),
        { target: rect(x, 10, 20, 30) },
      );
    const view = styled(group([red(10), red(30)], { clip: rect(10, 10, 40, 40) }), {
      transform: { rotate: 10 },
    });
    const image = captureOf(renderer, frame(60, 60, [view], BLUE));
    for (let y = 16; y < 34; y++) for (let x = 20; x < 40; x++) expect(pixelOf(image, x, y)).toEqual(RED);
    const alongEdge = Array.from({ length: 24 }, (_, x) => pixelOf(image, 16 + x, 40)[0]);
    expect(new Set(alongEdge).size).toBeGreaterThan(5);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])(
    "half a turn of a cropped buffer with transform %i keeps every pixel",
    (turn) => {
      const buffer = shmBuffer(12, 9, "xbgr8888", noise(turn));
      const target = turn % 2 ? rect(0, 0, 5, 7) : rect(0, 0, 7, 5);
      const view = group([layer(buffer, { source: rect(2, 3, 7, 5), transform: turn, target })], {
        clip: target,
      });
      const words = () =>
        new Uint32Array(captureOf(renderer, frame(target.width, target.height, [view])).data.slice().buffer);
      const upright = [...words()];
      styled(view, { transform: { rotate: 180 } });
      expect([...words()]).toEqual(upright.toReversed());
    },
  );

  test.each([
    [1, 1],
    [1, 40],
    [40, 1],
  ])("a buffer of %ix%i is read no further than its end", (width, height) => {
    const shown = layer(
      shmBuffer(width, height, "xrgb8888", () => RED),
      { target: rect(0, 0, 16, 16) },
    );
    const view = styled(group([shown], { clip: rect(0, 0, 16, 16) }), {
      transform: { rotate: 7, scale: 1.3 },
    });
    const image = captureOf(renderer, frame(16, 16, [view]));
    expect(new Set(new Uint32Array(image.data.slice().buffer))).toEqual(new Set([0xff0000ff]));
  });
});

const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const tenths = (min, max) => between(min * 10, max * 10).map((value) => value / 10);
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const anyLook = some({
  opacity: fc.constantFrom(0.4, 1, 1),
  cornerRadius: tenths(0, 20),
  shadow: some({ blur: tenths(0, 12), x: tenths(-6, 6), color: fc.constantFrom("red", "#0008") }),
  transform: some({
    x: tenths(-9, 9),
    scale: fc.constantFrom(0.1, 0.3, 0.5, 0.9, 1.7, -1),
    rotate: between(-180, 180),
    rotateY: between(-80, 80),
    perspective: between(15, 200),
  }),
});
const anyStep = fc.record({
  changes: fc.array(anyChange, { maxLength: 3 }),
  restyle: fc.option(fc.record({ index: fc.nat(99), look: anyLook }), { freq: 2 }),
});

/** Gives `check` the graph after each step. The root stands in for a group of views. */
function forRandomScenes(numRuns, start) {
  const property = fc.property(fc.array(anyStep, { minLength: 25, maxLength: 25 }), (steps) => {
    const graph = new Graph(viewpoint(64, 48, BLUE), () => {});
    graph.root.clip = { width: 64, height: 48 };
    const scene = new RandomScene(graph.root);
    const { check, close } = start(graph);
    for (const { changes, restyle } of steps) {
      for (const change of changes) scene.apply(change);
      const nodes = [graph.root, ...graph.root.children];
      const node = restyle && nodes[restyle.index % nodes.length];
      if (node && node.clip.width > 64) node.set({ clip: rect(4, 3, 50, 38) });
      if (node) styled(node, restyle.look);
      check({ root: graph.root, viewpoint: viewpoint(64, 48, BLUE) });
    }
    close?.();
  });
  fc.assert(property.afterEach(dropBuffers), { seed: 7, numRuns, endOnFailure: true });
}

test.each([
  ["software", software[0][1], 40],
  ["gles", gles, 6],
])("a damage-tracked frame of the %s renderer always equals a full repaint", (_, renderer, runs) => {
  let partial = 0;
  forRandomScenes(runs, (graph) => {
    const output = new RecordingOutput({ width: 64, height: 48 }, 2);
    const [sink] = seams.scriptSink(output, renderer.painter);
    const options = { passThrough: true, sendsFrames: false, onDue() {} };
    const presenter = new Presenter(graph, renderer, { sink, refreshInterval: 16 }, options);
    presenter.attended = true;
    return {
      check(shown) {
        presenter.repaint();
        if (output.last?.painted?.[0]?.width < 30) partial++;
        expect(largestDifference(output.screen, captureOf(renderer, shown).data)).toBe(0);
      },
      close: () => presenter.close(),
    };
  });
  expect(partial).toBeGreaterThan(10);
});

test("every instruction set paints the same, and GLES differs by rounding alone", () => {
  forRandomScenes(8, () => ({
    check(shown) {
      const [first, ...others] = software.map(([, renderer]) => captureOf(renderer, shown).data);
      for (const other of others) expect(largestDifference(first, other)).toBe(0);
      expect(largestDifference(first, captureOf(gles, shown).data)).toBeLessThanOrEqual(4);
    },
  }));
});
