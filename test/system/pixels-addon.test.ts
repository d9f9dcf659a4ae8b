import { expect, test } from "vitest";
import { pixelsAddon } from "../../src/system/pixels-addon.js";

const HEIGHT = 3;

/** Opaque rows with two pixels of padding, which is transparent. */
function picture(width) {
  const words = Uint32Array.from({ length: (width + 2) * HEIGHT }, (_, index) =>
    index % (width + 2) < width ? 0xff112200 + index : 0x00abcdef,
  );
  return { words, rows: { memory: new Uint8Array(words.buffer), offset: 0, stride: (width + 2) * 4 } };
}

test.each([1, 8, 21])("an opaque frame %i wide is reordered where it lies", (width) => {
  const { words, rows } = picture(width);
  const expected = words.map((word, index) => (word >>> 24 ? 0xff002211 + (index << 16) : word));
  expect(pixelsAddon().reorderOpaque(rows, width, HEIGHT, true)).toBe(true);
  expect(words).toEqual(expected);
});

test("a frame with one translucent pixel, wherever it is, stays as it was", () => {
  const width = 21;
  for (let pixel = 0; pixel < width * HEIGHT; pixel++) {
    const { words, rows } = picture(width);
    words[pixel + 2 * Math.floor(pixel / width)] = 0xfe010203;
    const before = words.slice();
    expect(pixelsAddon().reorderOpaque(rows, width, HEIGHT, true)).toBe(false);
    expect(words).toEqual(before);
    expect(pixelsAddon().reorderOpaque(rows, width, HEIGHT, false)).toBe(true);
  }
});

test("a fill ends with the last pixel, and never reaches outside its memory", () => {
  const { words, rows } = picture(5);
  pixelsAddon().fill(rows, 5, HEIGHT, 7);
  expect([...words]).toEqual([...Array(19).fill(7), 0x00abcdef, 0x00abcdef]);
  expect(() => pixelsAddon().fill(rows, 5, HEIGHT + 1, 7)).toThrow("outside their memory");
});
