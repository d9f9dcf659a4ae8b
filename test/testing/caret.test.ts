// A caret in real toolkits is in test/programs/locators.test.ts.
import { Image } from "mullion";
import { afterEach, expect, test, vi } from "vitest";
import { changedArea } from "../../src/changed-area.js";
import { Caret } from "../../src/testing/caret.js";

afterEach(() => vi.useRealTimers());

/** A 40x40 picture of one grey, with rectangles of others. */
function picture(ground, ...marks) {
  const data = new Uint8Array(40 * 40 * 4).fill(ground);
  for (const [x, y, width, height, grey] of marks) {
    for (let row = y; row < y + height; row++)
      data.fill(grey, (row * 40 + x) * 4, (row * 40 + x + width) * 4);
  }
  return new Image({ width: 40, height: 40, data });
}

/** Goes round the pictures three times, and gives the one at which a caret was seen to come on. */
function settle(pictures, pause = 400) {
  vi.useFakeTimers({ toFake: ["performance"] });
  let caret = new Caret(1);
  for (let index = 1; index <= 3 * pictures.length; index++) {
    const [before, after] = [index - 1, index].map((at) => pictures[at % pictures.length]);
    vi.advanceTimersByTime(pause);
    if (!caret.follow(before, after, changedArea(before, after))) caret = new Caret(1);
    if (caret.hasComeOn) return after;
  }
  return undefined;
}

test.each([
  ["a bar", 255, [10, 5, 1, 17, 0]],
  ["a light bar on a dark field", 20, [10, 5, 2, 17, 240]],
  ["a bar at the edge", 255, [0, 0, 1, 17, 0]],
  ["a block", 0, [10, 5, 7, 15, 200]],
  ["an underline", 0, [10, 20, 8, 2, 200]],
])("%s is taken when it is on, whichever phase comes first", (_, ground, mark) => {
  const [on, off] = [picture(ground, mark), picture(ground)];
  expect([settle([on, off]) === on, settle([off, on]) === on]).toEqual([true, true]);
});

test("one that fades is taken at its strongest", () => {
  const shades = [128, 255, 190, 60, 0].map((grey) => picture(255, [10, 5, 1, 17, grey]));
  expect(settle(shades, 120) === shades[4]).toBe(true);
});

test.each([
  ["a flicker", [picture(0, [10, 5, 1, 17, 255]), picture(0)], 40],
  ["a lamp", [picture(0, [10, 10, 12, 12, 255]), picture(0)]],
  ["a bar that travels", [5, 10, 15, 20].map((x) => picture(0, [x, 5, 1, 17, 255]))],
  ["digits", [picture(0, [13, 5, 2, 12, 255]), picture(0, [10, 10, 8, 2, 255])]],
])("%s is no caret", (_, pictures, pause) => {
  expect(settle(pictures, pause)).toBeUndefined();
});
