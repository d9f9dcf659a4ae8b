import { expect, test } from "vitest";
import { WlSeat, ZxdgDecorationManagerV1 } from "../../../src/wayland/generated/client.js";
import { startShell } from "../../support/shell-client.js";

const [RED, GREEN, BLUE] = [0xffff0000, 0xff00ff00, 0xff0000ff];
const TILED = ["tiledLeft", "tiledRight", "tiledTop", "tiledBottom"];
const boundsOf = (app) => app.windows.map(({ bounds: { x, y, width, height } }) => [x, y, width, height]);
const dialogOf = (parent) => ({ width: 40, height: 20, prepare: ({ role }) => role.setParent(parent.role) });

const limit = (min, max) => (window) => {
  window.role.setMinSize(...min);
  window.role.setMaxSize(...max);
};

async function colorAt(view, x, y) {
  const [red, green, blue, alpha] = (await view.screenshot()).pixel(x, y);
  return ((alpha << 24) | (red << 16) | (green << 8) | blue) >>> 0;
}

test("windows share the view as tiles, and follow its size", async () => {
  const { window, view, app, client } = await startShell();
  const first = await client.window(RED, { prepare: ({ role }) => role.setTitle("first") });
  expect(first.configures[0]).toMatchObject({ width: 200, height: 100, states: ["maximized", ...TILED] });
  const second = await client.window(GREEN);
  await first.draw(RED);
  expect(boundsOf(app)).toEqual([
    [0, 0, 100, 100],
    [100, 0, 100, 100],
  ]);
  expect(app.windows[0].title).toBe("first");
  expect([await colorAt(view, 99, 99), await colorAt(view, 100, 0)]).toEqual([RED, GREEN]);

  first.role.destroy();
  window.resize(300, 50);
  await client.roundtrip();
  expect(second.last()).toMatchObject({ width: 300, height: 50 });
  app.closeWindows();
  await client.roundtrip();
  expect(second.closed).toBe(true);
});

test("a client from before tiled states is maximized instead", async () => {
  const { client } = await startShell({ version: 1 });
  await client.window(RED);
  expect((await client.toplevel().commit()).last().states).toEqual(["maximized"]);
});

test("a shadow lies outside the tile", async () => {
  const { view, client } = await startShell();
  const prepare = ({ xdg }) => xdg.setWindowGeometry(10, 5, 200, 100);
  await client.window((x, y) => (x >= 10 && y >= 5 ? RED : BLUE), { width: 220, height: 110, prepare });
  expect(await colorAt(view, 0, 0)).toBe(RED);
});

test("size limits are kept, and a window of a fixed size floats in the centre", async () => {
  const { app, client } = await startShell();
  const limited = await client.window(RED, { prepare: limit([0, 120], [100, 0]) });
  expect(limited.last()).toMatchObject({ width: 100, height: 120 });
  const prepare = limit([20, 10], [20, 10]);
  const fixed = await client.window(GREEN, { width: 20, height: 10, prepare });
  expect(fixed.configures[0]).toMatchObject({ width: 0, height: 0, states: [] });
  expect(boundsOf(app)).toEqual([
    [50, 0, 100, 120],
    [90, 45, 20, 10],
  ]);
});

test("a dialog stays over its parent, and takes a tile when that goes", async () => {
  const { view, app, client } = await startShell();
  const [left, right] = [await client.window(RED), await client.window(GREEN)];
  await left.draw(RED);
  const dialog = await client.window(BLUE, dialogOf(right));
  expect(boundsOf(app)[2]).toEqual([130, 40, 40, 20]);
  await view.mouse.click(105, 5);
  await client.roundtrip();
  expect(await colorAt(view, 150, 50)).toBe(BLUE);
  expect([right, dialog].map((each) => each.last().states.includes("activated"))).toEqual([true, false]);

  right.role.destroy();
  await client.roundtrip();
  expect(dialog.last()).toMatchObject({ width: 100, height: 100, states: [...TILED, "activated"] });
});

test("nothing shows through a fullscreen window, which gets its size back afterwards", async () => {
  const { view, client } = await startShell();
  const dialog = await client.window(GREEN, dialogOf(await client.window(RED)));
  dialog.role.setFullscreen(null);
  await client.roundtrip();
  expect(dialog.last()).toMatchObject({ width: 200, height: 100, states: ["fullscreen", "activated"] });
  await dialog.draw(GREEN, 50, 50);
  expect([await colorAt(view, 100, 50), await colorAt(view, 0, 0)]).toEqual([GREEN, 0]);

  dialog.role.unsetFullscreen();
  await client.roundtrip();
  expect(dialog.last()).toMatchObject({ width: 40, height: 20, states: ["activated"] });
  expect(await colorAt(view, 0, 0)).toBe(RED);
});

test("a maximized window covers the other tiles, and an unmapped one starts afresh", async () => {
  const { view, client } = await startShell();
  await client.window(RED);
  const second = await client.window(GREEN);
  second.role.setMaximized();
  await client.roundtrip();
  await second.draw(GREEN);
  expect(await colorAt(view, 0, 0)).toBe(GREEN);

  client.draw(second.surface, null);
  await second.commit();
  expect(second.last()).toMatchObject({ width: 100, states: TILED });
  expect(await colorAt(view, 0, 0)).toBe(RED);
});

async function startDrag(request) {
  const { view, app, client } = await startShell({ layout: "floating" });
  const window = await client.window(RED, {
    width: 40,
    height: 20,
    prepare: ({ role }) => role.setMinSize(30, 0),
  });
  const seat = client.bind(WlSeat);
  let pressed;
  seat.getPointer().listen({ button: (serial) => (pressed = serial) });
  await client.roundtrip();
  await view.mouse.move(85, 45);
  await view.mouse.down();
  await client.roundtrip();
  request(window.role, seat, pressed);
  await client.roundtrip();
  return { view, app, client, window };
}

test("a floating window moves with the pointer", async () => {
  const { view, app } = await startDrag((role, seat, serial) => role.move(seat, serial));
  await view.mouse.move(15, 65);
  await view.mouse.up();
  await view.mouse.move(0, 0);
  expect(boundsOf(app)).toEqual([[10, 60, 40, 20]]);
  view.setBounds({ height: 50 });
  expect(boundsOf(app)).toEqual([[10, 30, 40, 20]]);
});

test("a resize by the top left corner holds the opposite one still", async () => {
  const { view, app, client, window } = await startDrag((role, seat, serial) => role.resize(seat, serial, 5));
  await view.mouse.move(120, 25);
  await client.roundtrip();
  expect(window.last()).toMatchObject({ width: 30, height: 40, states: ["activated", "resizing"] });
  expect(boundsOf(app)).toEqual([[80, 40, 40, 20]]);
  await window.draw(RED, 30, 36);
  await view.mouse.up();
  await client.roundtrip();
  expect(boundsOf(app)).toEqual([[90, 24, 30, 36]]);
  expect(window.last().states).toEqual(["activated"]);
});

test("decorations are the server's, whatever the client prefers", async () => {
  const { client } = await startShell();
  const modes = [];
  const window = client.toplevel();
  const decoration = client.bind(ZxdgDecorationManagerV1).getToplevelDecoration(window.role);
  decoration.listen({ configure: (mode) => modes.push(mode) });
  await window.commit();
  decoration.setMode(1);
  await client.roundtrip();
  expect(modes).toEqual([2, 2]);
  expect(window.configures).toHaveLength(2);
});

test("a client that does not answer gets a few configures, and then the latest", async () => {
  const { view, client } = await startShell();
  const window = await client.window(RED);
  for (let width = 1; width <= 5000; width++) view.setBounds({ width });
  await client.roundtrip();
  expect(window.configures.length).toBeLessThan(20);
  await window.draw(RED);
  expect(window.last().width).toBe(5000);
});

test("a burst of changes gives the other windows one configure", async () => {
  const { client } = await startShell();
  const [steady, restless] = [await client.window(RED), await client.window(GREEN)];
  const before = steady.configures.length;
  for (let count = 0; count < 101; count++) restless.role.setParent(count % 2 ? null : steady.role);
  await client.roundtrip();
  expect(steady.configures.slice(before)).toMatchObject([{ width: 200 }]);
});

test("a floating window that outgrows the view is asked to fit, as far as its limits allow", async () => {
  const { app, client } = await startShell();
  const dialog = await client.window(GREEN, {
    ...dialogOf(await client.window(RED)),
    width: 900,
    height: 60,
  });
  expect(dialog.last()).toMatchObject({ width: 200, height: 60 });
  await dialog.draw(GREEN);
  expect(dialog.last()).toMatchObject({ width: 200, height: 60 });
  expect(boundsOf(app)[1]).toEqual([0, 20, 200, 60]);

  dialog.role.setMinSize(0, 120);
  await dialog.draw(GREEN, 150, 700);
  expect(dialog.last()).toMatchObject({ width: 150, height: 120 });
});

test("a window that overlooks its first size is told of it again as a change, once", async () => {
  const { client } = await startShell();
  const window = await client.window(RED, { width: 48, height: 27 });
  await window.draw(RED, 48, 27);
  const sizes = window.configures.map(({ width }) => width).filter((width, at, all) => width !== all[at - 1]);
  expect(sizes).toEqual([200, 48, 200]);
});
