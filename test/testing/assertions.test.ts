import { assertColor, assertPixel, stableImage } from "mullion/testing";
import { createTest, expect } from "mullion/testing/vitest";
import { vi } from "vitest";
import { failureOf, painterOf } from "./painter.js";

const test = createTest({ width: 8, height: 6, background: "#202020" });
const SHORT = { timeout: 30 };
const [RED, BLUE] = [0xffff0000, 0xff0000ff];

/** Resolves when an assertion has looked at the view, and so must look again to see what comes next. */
async function lookedAt(view) {
  const spy = vi.spyOn(view, "screenshot");
  await vi.waitUntil(() => spy.mock.calls.length > 1, { timeout: 30_000 });
  spy.mockRestore();
}

test("an assertion retries until it holds, and so does its opposite", async ({ view }) => {
  const paint = await painterOf(view);
  await paint(RED);
  const waiting = Promise.all([
    expect(view).toHavePixel(1, 2, "blue"),
    expect(view).toHaveColor([0, 0, 255]),
    expect(view).not.toHaveColor("#f00"),
    assertPixel(view, 7, 5, [0, 0, 255, 255]),
  ]);
  await lookedAt(view);
  await paint(BLUE);
  await waiting;
});

test("a failure names the pixel, both colours and the state of the view", async ({ view, window }) => {
  await (await painterOf(view))((x, y) => (x === 5 && y === 3 ? 0xfffe0000 : RED));
  expect((await failureOf(expect(window).toHavePixel(5, 3, "red", SHORT))).message).toMatch(
    /^Expected pixel \(5, 3\) of the window "Mullion" to be #ff0000, but it is #fe0000.\nWaited \d+ ms.\nview 1 \(it holds/,
  );
  const region = { x: 4, y: 2, width: 3, height: 2 };
  expect(await failureOf(assertColor(view, "red", { region, ...SHORT }))).toMatchObject({
    code: "ERR_ASSERTION",
    message: expect.stringContaining("1 of 6 pixels are not. The first, at (5, 3), is #fe0000."),
  });
  await expect(view).toHaveColor("red", { region: { ...region, width: 1 } });
  await expect(view).toHaveColor("red", { tolerance: 1 });
  await expect(assertColor(view, "red", { tolerance: 1, not: true, ...SHORT })).rejects.toThrow("not to be");
});

test("alpha counts, and a view is seen without its window", async ({ view, window }) => {
  await (await painterOf(view))(0x80800000);
  await expect(view).toHaveColor("#ff000080");
  await expect(await view.screenshot()).not.toHaveColor("red");
  await expect(window).toHaveColor([144, 16, 16]);
});

test("a pixel outside the picture satisfies neither an assertion nor its opposite", async ({ view }) => {
  for (const not of [false, true]) {
    await expect(assertPixel(view, 8, 0, "red", { not, ...SHORT })).rejects.toThrow("outside its 8x6 pixels");
    await expect(assertPixel(await view.screenshot(), 8, 0, "red", { not })).rejects.toThrow("outside");
  }
});

test("bad arguments, a closed view and a signal end an assertion at once", async ({ view }) => {
  const forever = { timeout: Infinity };
  await expect(assertColor(view.screenshot(), "red", forever)).rejects.toThrow("await it first");
  await expect(assertColor(view, "reddish", forever)).rejects.toThrow("The colour must be");
  await expect(assertColor(view, [1, 0.5, 0], forever)).rejects.toThrow("whole numbers");
  await expect(assertPixel(view, 0.5, 0, "red", forever)).rejects.toThrow("x must be a whole number");
  await expect(assertColor(view, "red", { tolerance: -1 })).rejects.toThrow("tolerance must be");
  const aborted = assertColor(view, "red", { ...forever, signal: AbortSignal.abort() });
  await expect(aborted).rejects.toMatchObject({ code: "ERR_ABORTED" });
  const waiting = failureOf(assertColor(view, "red", forever));
  await view.close();
  expect(await waiting).toMatchObject({ code: "ERR_CLOSED" });
});

test("a view in which nothing is drawn yet is not stable", async ({ view, window }) => {
  const paint = await painterOf(view);
  const failure = await failureOf(expect(window).toBeStable({ quiet: 0, timeout: 100 }));
  expect(failure.message).toContain("Nothing is drawn in view 1");
  await paint(RED);
  await expect(await stableImage(window, { quiet: 80 })).toHaveColor("red");
});

test("a picture is stable once it stops changing, or where it is not masked", async ({ view }) => {
  const paint = await painterOf(view);
  await paint(RED);
  // A change before every look, however slow this machine is.
  let [looks, changes] = [0, Infinity];
  const screenshot = view.screenshot.bind(view);
  vi.spyOn(view, "screenshot").mockImplementation(async () => {
    if (++looks <= changes) await paint((x, y) => (x === 2 && y === 1 ? 0xff000000 + looks : RED));
    return screenshot();
  });
  await expect
    .poll(async () => (await failureOf(stableImage(view, { quiet: 40, timeout: 200 }))).message)
    .toContain("The last change was in 1x1 at (2, 1)");
  await expect(view).toBeStable({ quiet: 80, mask: [{ x: 2, y: 1, width: 1, height: 1 }] });
  changes = looks + 5;
  await expect(await stableImage(view, { quiet: 80 })).toHavePixel(2, 1, [0, 0, changes]);
});
