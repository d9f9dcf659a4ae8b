import { expect, onTestFinished, test } from "vitest";
import { drawText, measureText } from "../../src/ui-process/buffers/text.js";
import { HostImage } from "../../src/ui-process/hosts/host-image.js";

const STYLE = { size: 20, scale: 1, color: [0, 128, 0, 128] } as const;

/** The pixels that the text touches when drawn at (10, 5). */
function inkOf(text: string, style = {}) {
  const image = new HostImage({ width: 300, height: 100 }, "argb8888");
  onTestFinished(() => image.close());
  drawText(image, { x: 10, y: 5 }, text, { ...STYLE, ...style });
  const pixels = [...new Uint32Array(image.memory.bytes())];
  return pixels.flatMap((value, index) =>
    value ? [{ x: index % 300, y: Math.floor(index / 300), value }] : [],
  );
}

test.each([
  ["Hill", {}],
  ["שלום", { maxWidth: 200 }],
  ["Much too long for its place", { maxWidth: 80 }],
  ["Two short lines", { maxWidth: 110, wrap: true }],
])("%s is drawn in its box, but for a glyph's overhang", (text, style) => {
  const { width, height } = measureText(text, { ...STYLE, ...style });
  const ink = inkOf(text, style);
  expect(width).toBeLessThanOrEqual(style.maxWidth ?? 300);
  expect(ink.length).toBeGreaterThan(50);
  expect(ink.filter(({ x, y }) => x < 9 || x > 10 + width || y < 5 || y >= 5 + height)).toEqual([]);
});

test("the colour is premultiplied", () => {
  expect(Math.max(...inkOf("H", { size: 60 }).map(({ value }) => value))).toBe(0x80008000);
});

test("scale and wrapping change the measure", () => {
  const line = measureText("Two short lines", STYLE);
  expect(measureText("Two short lines", { ...STYLE, scale: 2 }).width / line.width).toBeCloseTo(2, 0);
  expect(measureText("Two short lines", { ...STYLE, maxWidth: 110 }).height).toBe(line.height);
  expect(measureText("Two short lines", { ...STYLE, maxWidth: 110, wrap: true }).height).toBe(
    2 * line.height,
  );
});

test("a target that reaches outside its memory is refused", () => {
  const image = new HostImage({ width: 10, height: 10 }, "argb8888");
  onTestFinished(() => image.close());
  expect(() => drawText({ ...image, height: 11 }, { x: 0, y: 0 }, "x", STYLE)).toThrow(RangeError);
});
