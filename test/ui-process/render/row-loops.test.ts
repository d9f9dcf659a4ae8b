import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { PIXEL_FORMAT_NAMES } from "../../../src/pixel-format.js";
import { pixelsAddon } from "../../../src/system/pixels-addon.js";
import { SoftwareRenderer } from "../../../src/ui-process/render/software/software-renderer.js";
import {
  bytesOf,
  CLEAR,
  dropBuffers,
  frame,
  group,
  largestDifference,
  layer,
  noise,
  paint,
  rect,
  shmBuffer,
} from "./frames.js";

const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
const reference = join(folder, "pixman-reference");
const { instructionSets } = pixelsAddon();

beforeAll(() => {
  const flags = execFileSync("pkg-config", ["--cflags", "--libs", "pixman-1"], { encoding: "utf8" });
  const source = fileURLToPath(new URL("pixman-reference.c", import.meta.url));
  execFileSync("cc", [source, "-o", reference, ...flags.trim().split(/\s+/)]);
});
afterEach(dropBuffers);
afterAll(() => rmSync(folder, { recursive: true }));

test("the fastest instruction set of this processor is used", () => {
  const hasAvx2 = /\bavx2\b/.test(readFileSync("/proc/cpuinfo", "utf8"));
  const others = { x64: ["sse2"], arm64: ["neon"] }[process.arch] ?? [expect.any(String)];
  expect(instructionSets).toEqual(hasAvx2 ? ["avx2", ...others] : others);
});

describe.each(instructionSets)("%s against pixman", (set) => {
  const renderer = new SoftwareRenderer({
    gpu: { node: undefined, obstacle: "none" },
    instructionSet: instructionSets.indexOf(set),
  });

  function difference(source, width, height, opacity) {
    const below = shmBuffer(width, height, "argb8888", noise(1));
    const target = shmBuffer(width, height, "argb8888");
    const above = group([layer(source, { target: rect(0, 0, width, height) })], { opacity: opacity / 255 });
    paint(renderer, frame(width, height, [group([layer(below)]), above], CLEAR), target.pixels);
    const sizes = [source.width, source.height, width, height, opacity].map(String);
    const input = Buffer.concat([bytesOf(source), bytesOf(below)]);
    return largestDifference(
      bytesOf(target),
      execFileSync(reference, [source.pixels.format, ...sizes], { input }),
    );
  }

  test.each(PIXEL_FORMAT_NAMES)("copies and blends of %s are identical", (format) => {
    for (const [width, opacity] of [
      [3, 255],
      [8, 255],
      [71, 255],
      [71, 1],
      [37, 128],
      [16, 254],
    ]) {
      expect(difference(shmBuffer(width, 40, format, noise(2)), width, 40, opacity)).toBe(0);
    }
  });

  test("every value at every alpha is identical, even colours brighter than their alpha", () => {
    const source = shmBuffer(256, 256, "abgr8888", (x, y) => [x, 255 - x, x ^ y, y]);
    for (const opacity of [255, 77]) expect(difference(source, 256, 256, opacity)).toBe(0);
  });

  test.each(["argb8888", "abgr8888"] as const)(
    "opaque runs of %s with one clear pixel in them are identical",
    (format) => {
      const source = shmBuffer(300, 300, format, (x, y) => (x === y ? CLEAR : [x % 256, y % 256, 7, 255]));
      expect(difference(source, 300, 300, 255)).toBe(0);
    },
  );

  // pixman has 7 bits of weight and truncates, where we have 8 and round.
  test.each(PIXEL_FORMAT_NAMES)("scaling %s is within pixman's precision", (format) => {
    const source = shmBuffer(30, 20, format, noise(3));
    for (const [width, height] of [
      [60, 40],
      [15, 10],
      [47, 13],
      [30, 33],
    ]) {
      expect(difference(source, width, height, 255)).toBeLessThanOrEqual(4);
    }
  });
});
