import { describe, expect, onTestFinished, test } from "vitest";
import { PIXEL_FORMAT_NAMES } from "../../../src/pixel-format.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { PixelBuffer } from "../../../src/ui-process/buffers/pixel-buffer.js";
import {
  BLACK,
  BLUE,
  bytesOf,
  CLEAR,
  captureOf,
  frame,
  GREEN,
  group,
  layer,
  paint,
  pixelOf,
  RED,
  rect,
  shmBuffer,
  solid,
  WHITE,
} from "./frames.js";
import { RENDERERS, useRenderer } from "./renderers.js";

const near = (color: readonly number[]) =>
  color.map((value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= 1));

describe("the GLES renderer's textures", async () => {
  const renderer = await useRenderer("gles");

  test("a surface past its view's allowance is black, and its neighbour is drawn", () => {
    const side = 16384;
    const memory = new SharedMemory("test", side * side * 4);
    onTestFinished(() => memory.close());
    new Uint32Array(memory.mapping.bytes())[0] = 0xffffffff;
    const pixels = {
      kind: "shm",
      format: "xrgb8888",
      memory: memory.mapping,
      offset: 0,
      stride: side * 4,
      fd: undefined,
    } as const;
    const dot = rect(0, 0, 1, 1);
    const huge = layer(new PixelBuffer({ width: side, height: side }, pixels), { source: dot, target: dot });
    const small = layer(
      shmBuffer(1, 1, "xrgb8888", () => RED),
      { target: rect(1, 0, 1, 1) },
    );
    const image = captureOf(renderer, frame(2, 1, [group([huge]), group([small])], BLUE));
    expect([pixelOf(image, 0, 0), pixelOf(image, 1, 0)]).toEqual([BLACK, RED]);
  });
});

describe.each(RENDERERS)("the %s renderer", async (name) => {
  const renderer = await useRenderer(name);
  const row = (image, y = 0) => Array.from({ length: image.width }, (_, x) => pixelOf(image, x, y));
  const capture = (width, height, layers, background = BLACK) =>
    captureOf(renderer, frame(width, height, [group(layers)], background));

  test.each(PIXEL_FORMAT_NAMES)("shows %s with padded rows exactly", (format) => {
    const colorAt = (x, y) => [x * 6, y * 50, 200, format.startsWith("x") ? 17 : 255] as const;
    const image = capture(
      40,
      6,
      [layer(shmBuffer(37, 5, format, colorAt), { target: rect(2, 1, 37, 5) })],
      BLUE,
    );
    expect(row(image, 0)).toEqual(Array(40).fill(BLUE));
    for (let y = 0; y < 5; y++) {
      const expected = Array.from({ length: 37 }, (_, x) => [x * 6, y * 50, 200, 255]);
      expect(row(image, y + 1)).toEqual([BLUE, BLUE, ...expected, BLUE]);
    }
  });

  // The buffer holds "abc" over "def". Transform 1 says that the client turned its picture anticlockwise.
  test.each([
    [0, "abc def"],
    [1, "da eb fc"],
    [2, "fed cba"],
    [3, "cf be ad"],
    [4, "cba fed"],
    [5, "ad be cf"],
    [6, "def abc"],
    [7, "fc eb da"],
  ])("undoes transform %i", (transform, expected) => {
    const buffer = shmBuffer(3, 2, "xrgb8888", (x, y) => [97 + y * 3 + x, 0, 0, 255]);
    const [width, height] = transform % 2 ? [2, 3] : [3, 2];
    const image = capture(width, height, [layer(buffer, { transform, target: rect(0, 0, width, height) })]);
    const lines = Array.from({ length: height }, (_, y) =>
      String.fromCharCode(...row(image, y).map(([red]) => red)),
    );
    expect(lines.join(" ")).toBe(expected);
  });

  test("scales bilinearly, and never samples outside the source", () => {
    const buffer = shmBuffer(4, 3, "xbgr8888", (x, y) =>
      y !== 1 ? GREEN : [GREEN, BLACK, [200, 0, 0, 255], GREEN][x],
    );
    const image = capture(4, 3, [layer(buffer, { source: rect(1, 1, 2, 1), target: rect(0, 0, 4, 3) })]);
    for (const y of [0, 1, 2])
      expect(row(image, y)).toEqual([0, 50, 150, 200].map((red) => near([red, 0, 0, 255])));
  });

  test("a fractional source falls between pixels", () => {
    const buffer = shmBuffer(3, 1, "xrgb8888", (x) => [x * 100, 0, 0, 255]);
    const image = capture(2, 1, [layer(buffer, { source: rect(0.25, 0, 2, 1), target: rect(0, 0, 2, 1) })]);
    expect(row(image)).toEqual([near([25, 0, 0, 255]), near([125, 0, 0, 255])]);
  });

  test("targets and scales far past 16 bits are drawn in the right place", () => {
    const halves = shmBuffer(4, 1, "xrgb8888", (x) => (x < 2 ? RED : BLUE));
    const far = 2 ** 30;
    expect(row(capture(2, 1, [layer(halves, { target: rect(-far / 4, -far, 2 * far, 2 * far) })]))).toEqual([
      RED,
      RED,
    ]);
    expect(row(capture(2, 1, [layer(halves, { target: rect(1 - 2 * far, 0, 2 * far, 1) })]))).toEqual([
      BLUE,
      BLACK,
    ]);
    const long = shmBuffer(16384, 1, "xrgb8888", (x) => (x < 8192 ? RED : BLUE));
    expect(row(capture(2, 1, [layer(long, { target: rect(0, 0, 2, 1) })]))).toEqual([RED, BLUE]);
  });

  test("blends premultiplied alpha over the background and over other layers", () => {
    const veil = layer(shmBuffer(2, 1, "abgr8888", () => [100, 0, 0, 128]));
    const image = capture(2, 1, [layer(solid(GREEN)), veil], BLUE);
    expect(row(image)).toEqual([near([100, 127, 0, 255]), near([100, 0, 127, 255])]);
  });

  test("a group's layers are blended together before its opacity applies", () => {
    const layers = [
      layer(solid(RED), { target: rect(0, 0, 2, 70) }),
      layer(solid(GREEN), { target: rect(1, 0, 2, 70) }),
    ];
    const image = captureOf(renderer, frame(4, 70, [group(layers, { opacity: 0.4 })], BLUE));
    for (const y of [0, 69]) {
      expect(row(image, y)).toEqual(
        [[102, 0, 153, 255], [0, 102, 153, 255], [0, 102, 153, 255], BLUE].map(near),
      );
    }
  });

  test("a group is clipped, and later groups lie above", () => {
    const wide = (color) => [layer(solid(color), { target: rect(-5, 0, 20, 1) })];
    const groups = [
      group(wide(RED), { clip: rect(1, 0, 2, 1) }),
      group(wide(GREEN), { clip: rect(2, 0, 2, 1) }),
    ];
    expect(row(captureOf(renderer, frame(5, 1, groups, WHITE)))).toEqual([WHITE, RED, GREEN, GREEN, WHITE]);
  });

  test("a capture has straight alpha, and a painting premultiplied", () => {
    const scene = frame(2, 1, [group([layer(solid([20, 40, 0, 51]))])], CLEAR);
    expect(row(captureOf(renderer, scene))).toEqual([[100, 200, 0, 51], CLEAR]);
    const target = shmBuffer(2, 1, "argb8888");
    paint(renderer, scene, target.pixels);
    expect([...bytesOf(target)]).toEqual([0, 40, 20, 51, 0, 0, 0, 0]);
  });

  test("thousands of scattered layers are all drawn", () => {
    const dots = Array.from({ length: 3000 }, (_, index) =>
      layer(solid(index % 2 ? RED : [0, 128, 0, 128]), {
        target: rect((index % 60) * 2, Math.floor(index / 60) * 2, 1, 1),
      }),
    );
    const image = capture(120, 100, dots, BLUE);
    const period = [near([0, 128, 127, 255]), BLUE, RED, BLUE];
    for (const y of [0, 50, 98]) expect(row(image, y)).toEqual(Array(30).fill(period).flat());
    expect(row(image, 51)).toEqual(Array(120).fill(BLUE));
  });

  test("a view's layers past 16 windows' worth of pixels are left out", () => {
    const whole = { target: rect(0, 0, 1920, 1080) };
    const under = (count) => [
      layer(solid(RED), whole),
      ...Array.from({ length: count }, () => layer(solid(CLEAR), whole)),
    ];
    expect(pixelOf(capture(1920, 1080, under(15)), 0, 0)).toEqual(RED);
    expect(pixelOf(capture(1920, 1080, under(1000)), 0, 0)).toEqual(BLACK);
  });

  test.each([
    ["too tall", { height: 5 }, {}],
    ["too wide", { width: 8 }, {}],
    ["at too large an offset", {}, { offset: 24 }],
    ["at a negative offset", {}, { offset: -4 }],
    ["of an overflowing stride", {}, { stride: 2 ** 62 }],
  ])("refuses a buffer %s for its memory", (_, size, place) => {
    const { pixels } = shmBuffer(4, 4, "xrgb8888");
    const buffer = new PixelBuffer({ width: 4, height: 4, ...size }, { ...pixels, ...place });
    expect(() => capture(4, 4, [layer(buffer)])).toThrow(/outside their memory/);
    expect(() => paint(renderer, frame(buffer.width, buffer.height, []), buffer.pixels)).toThrow(
      /outside their memory/,
    );
  });
});
