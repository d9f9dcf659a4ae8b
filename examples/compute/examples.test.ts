import { UIProcess } from "mullion";
import { afterAll, beforeAll, expect, test } from "vitest";
import { BLUR, convolve, EMBOSS } from "./convolve.js";
import { multiply } from "./product.js";
import { sum } from "./sum.js";

let ui;
let web;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless" });
  web = await ui.spawnWebProcess();
});
afterAll(() => ui.close());

// Small whole numbers, so that sums of floats are exact in any order.
const scattered = (index) => ((index * 7919 + 13) % 23) - 9;

test.each([1, 513, 300_001])("sums %i values", async (length) => {
  const values = await web.createBuffer(Float32Array, length);
  values.array.set(Float32Array.from({ length }, (_, index) => scattered(index)));
  expect(await sum(web, values)).toBe(values.array.reduce((total, value) => total + value));
});

test("multiplies matrices that are not square", async () => {
  const matrix = (rows, columns) => ({
    rows,
    columns,
    values: Float32Array.from({ length: rows * columns }, (_, index) => scattered(index + rows)),
  });
  const [a, b] = [matrix(37, 50), matrix(50, 21)];
  const expected = Float32Array.from({ length: 37 * 21 }, (_, index) => {
    let total = 0;
    for (let k = 0; k < 50; k++)
      total += a.values[Math.floor(index / 21) * 50 + k] * b.values[k * 21 + (index % 21)];
    return total;
  });
  expect((await multiply(web, a, b)).values).toEqual(expected);
});

test.each([
  ["blurs", BLUR],
  ["embosses", EMBOSS],
])("%s an image", async (_, weights) => {
  const [width, height] = [29, 19];
  const data = Uint8Array.from({ length: width * height * 4 }, (_, index) => (index * index) % 251);
  const clamp = (value, most) => Math.min(Math.max(value, 0), most);
  const at = (x, y, channel) => data[(clamp(y, height - 1) * width + clamp(x, width - 1)) * 4 + channel];
  const filtered = await convolve(web, { width, height, data }, weights);
  const errors = Array.from(filtered.data, (actual, index) => {
    const [x, y, channel] = [(index >> 2) % width, Math.floor(index / 4 / width), index % 4];
    const taps = weights.map(
      (weight, tap) => weight * at(x + (tap % 3) - 1, y + Math.floor(tap / 3) - 1, channel),
    );
    const exact =
      channel === 3
        ? data[index]
        : clamp(
            taps.reduce((total, tap) => total + tap),
            255,
          );
    return Math.abs(actual - exact);
  });
  expect(Math.max(...errors)).toBeLessThanOrEqual(0.5);
});
