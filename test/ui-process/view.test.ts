import { UIProcess } from "mullion";
import { expect, test } from "vitest";
import { TestClient } from "../support/client.js";
import { startUI, startView } from "../support/ui.js";

const [RED, GREEN] = [0xffff0000, 0xff00ff00];
const [red, green, black] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 0, 255],
];

async function fill(view, color) {
  const client = await TestClient.connect(view.ui);
  const surface = await client.surfaceIn(view);
  const paint = async (next) => {
    client.draw(surface, client.buffer(view.bounds.width, view.bounds.height, next));
    await client.roundtrip();
  };
  await paint(color);
  return { client, surface, paint };
}

const pixelOf = async (target, x, y) => (await target.screenshot()).pixel(x, y);

test("views with no bounds share the window, and follow its size and each other", async () => {
  const { window, view } = await startView({ width: 101, height: 60 });
  expect(view.bounds).toEqual({ x: 0, y: 0, width: 101, height: 60 });
  const second = window.createView();
  const fixed = window.createView({ x: 5, y: 6, width: 7, height: 8 });
  view.raise();
  expect([view.bounds.width, second.bounds]).toEqual([51, { x: 51, y: 0, width: 50, height: 60 }]);
  window.resize(200, 40);
  expect(second.bounds).toEqual({ x: 100, y: 0, width: 100, height: 40 });
  await view.close();
  expect(second.bounds).toEqual({ x: 0, y: 0, width: 200, height: 40 });
  expect(fixed.bounds).toEqual({ x: 5, y: 6, width: 7, height: 8 });
});

test("stacking, opacity and hiding decide a window's pixels", async () => {
  const { window, view } = await startView({ background: "#0000ff" });
  const top = window.createView({ x: 10, y: 10, width: 10, height: 10 });
  await fill(view, RED);
  await fill(top, GREEN);
  expect([await pixelOf(window, 9, 9), await pixelOf(window, 10, 10)]).toEqual([red, green]);
  view.raise();
  expect(await pixelOf(window, 10, 10)).toEqual(red);
  view.opacity = 0.2;
  expect([await pixelOf(window, 9, 9), await pixelOf(window, 10, 10)]).toEqual([
    [51, 0, 204, 255],
    [51, 204, 0, 255],
  ]);
  view.visible = false;
  expect(await pixelOf(window, 9, 9)).toEqual([0, 0, 255, 255]);
  expect([await pixelOf(view, 9, 9), await pixelOf(top, 0, 0)]).toEqual([red, green]);
});

test("a view moves to another window with its content", async () => {
  const { ui, window, view } = await startView();
  const other = await ui.createWindow({ width: 64, height: 48, scale: 2 });
  await fill(view, RED);
  view.moveTo(other);
  await window.close();
  expect([view.window, other.views, ui.windows]).toEqual([other, [view], [other]]);
  expect(await pixelOf(other, 127, 95)).toEqual(red);
});

test("a mirror follows its source at its own size, and empties when that closes", async () => {
  const { ui, view } = await startView();
  const other = await ui.createWindow({ width: 32, height: 24 });
  const mirror = other.createView();
  mirror.mirror(view);
  const { paint } = await fill(view, (x) => (x < 32 ? RED : GREEN));
  expect([await pixelOf(other, 14, 23), await pixelOf(other, 17, 23)]).toEqual([red, green]);
  await Promise.all([mirror.nextFrame(), paint(GREEN)]);
  expect(await pixelOf(other, 0, 0)).toEqual(green);
  expect(() => view.mirror(mirror)).toThrow("cannot mirror itself");
  await view.close();
  expect(await pixelOf(other, 0, 0)).toEqual(black);
});

test("a wait for a frame says why none came, can be aborted, and ends with its view", async () => {
  const { view } = await startView();
  view.visible = false;
  await expect(view.nextFrame({ timeout: 1 })).rejects.toMatchObject({
    code: "ERR_TIMEOUT",
    message: expect.stringMatching(/hidden.*empty/),
  });
  await expect(view.nextFrame({ signal: AbortSignal.abort() })).rejects.toMatchObject({
    code: "ERR_ABORTED",
  });
  const waiting = expect(view.nextFrame()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  await view.close();
  await waiting;
});

test("bad arguments are named", async () => {
  const { ui, window, view } = await startView();
  await expect(UIProcess.start({ host: "x12" })).rejects.toThrow(/host must be one of "auto".*got 'x12'/);
  await expect(ui.createWindow({ width: 0 })).rejects.toThrow("width must be a whole number from 1");
  await expect(ui.createWindow({ background: "#12" })).rejects.toThrow("background must be a colour");
  await expect(ui.createWindow({ width: 9000, scale: 2 })).rejects.toMatchObject({ code: "ERR_LIMIT" });
  await expect(ui.clock.step()).rejects.toMatchObject({ code: "ERR_INVALID_STATE" });
  expect(() => window.createView({ width: Number.NaN })).toThrow("width must be a number");
  expect(() => view.moveTo(view)).toThrow("must be one of the same UI process");
  expect(() => Object.assign(view, { opacity: 2 })).toThrow("opacity must be a number from 0 to 1");
  await expect(UIProcess.start(null)).rejects.toThrow("options must be an object");
  await expect(ui.createWindow(null)).rejects.toThrow("options must be an object");
  expect(() => window.createView("left")).toThrow("options must be an object");
  expect(window.views).toEqual([view]);
});

test("closing is safe twice, from its own events, and while a window opens", async () => {
  const ui = await startUI();
  const window = await ui.createWindow();
  window.on("closing", () => ui.close());
  const late = expect(ui.createWindow()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  await Promise.all([window.close(), window.close(), ui.close(), late]);
  expect(() => window.createView()).toThrow("is closed");
});
