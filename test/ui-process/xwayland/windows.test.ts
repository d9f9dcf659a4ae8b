import { expect, test } from "vitest";
import { ShellClient } from "../../support/shell-client.js";
import { eventually, startX11 } from "./x11-client.js";

const [RED, GREEN, BLUE] = [0xff0000, 0x00ff00, 0x0000ff];
const boundsOf = (app) => app.windows.map(({ bounds: { x, y, width, height } }) => [x, y, width, height]);
const dialogOf = ({ id }) => [["WM_TRANSIENT_FOR", "WINDOW", [id]]];

async function colorAt(view, x, y) {
  const [red, green, blue] = (await view.screenshot()).pixel(x, y);
  return (red << 16) | (green << 8) | blue;
}

test("X11 windows are tiled with Wayland ones, named, and given clicks and keys", async () => {
  const { view, app, client } = await startX11();
  const left = client.window(RED, { properties: [["WM_CLASS", "STRING", "one\0Example\0"]] });
  await app.firstFrame();
  left.set("_NET_WM_NAME", "UTF8_STRING", "Grüße 世界");
  await eventually(() => app.windows[0].title).toBe("Grüße 世界");
  expect(app.windows[0].appId).toBe("Example");
  const right = client.window(GREEN);
  await eventually(() => boundsOf(app)).toEqual([
    [0, 0, 100, 100],
    [100, 0, 100, 100],
  ]);

  await view.keyboard.press("a");
  await view.mouse.click(30, 40);
  await view.keyboard.press("b");
  await view.mouse.click(130, 45);
  await client.roundTrip();
  const keysOf = (window) => window.got("key").map(({ detail }) => detail);
  expect([keysOf(right), keysOf(left)]).toEqual([[38], [56]]);
  expect([...left.got("button"), ...right.got("button")]).toMatchObject([
    { x: 30, y: 40 },
    { x: 30, y: 45 },
  ]);

  await (await ShellClient.at(app.socket)).window(0xff000000 | BLUE);
  await eventually(() =>
    Promise.all([10, 110].flatMap((x) => [10, 90].map((y) => colorAt(view, x, y)))),
  ).toEqual([RED, BLUE, GREEN, BLUE]);
  client.x.send.destroyWindow(left.id);
  await eventually(() => boundsOf(app)[0]).toEqual([0, 0, 100, 100]);
});

test("dialogs float and fit, menus lie where they say, and a window can go fullscreen", async () => {
  const { view, app, client } = await startX11();
  const main = client.window(RED);
  await app.firstFrame();
  const dialog = client.window(GREEN, { properties: dialogOf(main) });
  await eventually(() => boundsOf(app)[1]).toEqual([80, 40, 40, 20]);
  client.x.send.configureWindow(dialog.id, 0b1100, Uint32Array.of(900, 30));
  await eventually(() => boundsOf(app)[1]).toEqual([0, 35, 200, 30]);

  const menu = client.window(BLUE, { x: 150, y: 50, override: true });
  await eventually(() => colorAt(view, 150, 50)).toBe(BLUE);
  await view.mouse.click(5, 5);
  await view.mouse.click(155, 52);
  await client.roundTrip();
  expect(menu.got("button")).toMatchObject([{ x: 5, y: 2 }]);
  expect(app.windows).toHaveLength(2);
  client.x.send.destroyWindow(menu.id);

  dialog.ask("_NET_WM_STATE", 1, client.x.atom("_NET_WM_STATE_FULLSCREEN"));
  await eventually(() => boundsOf(app)[1]).toEqual([0, 0, 200, 100]);
  dialog.ask("_NET_WM_STATE", 2, client.x.atom("_NET_WM_STATE_FULLSCREEN"));
  await eventually(() => boundsOf(app)[1]).toEqual([0, 35, 200, 30]);
});

test("a floating window keeps its own place, and is dragged by its own title bar", async () => {
  const { view, app, client } = await startX11({ layout: "floating" });
  const window = client.window(RED, { x: 10, y: 20, properties: [["WM_NORMAL_HINTS", "CARDINAL", [1]]] });
  await eventually(() => boundsOf(app)).toEqual([[10, 20, 40, 20]]);
  await view.mouse.move(15, 25);
  await view.mouse.down();
  window.ask("_NET_WM_MOVERESIZE", 15, 25, 8, 1);
  await view.mouse.move(15, 25);
  await view.mouse.move(115, 55);
  await eventually(() => boundsOf(app)).toEqual([[110, 50, 40, 20]]);
  await view.mouse.up();
  await eventually(() => window.got("configure").at(-1)).toMatchObject({ x: 110, y: 50 });
});

test("nonsense in properties and messages harms nothing", async () => {
  const { view, app, client } = await startX11();
  const first = client.window(RED);
  await app.firstFrame();
  const second = client.window(GREEN, { properties: dialogOf(first) });
  await eventually(() => app.windows).toHaveLength(2);
  first.set(...dialogOf(second)[0]);
  second.set("WM_NORMAL_HINTS", "STRING", "\xff".repeat(71));
  first.set("WM_NORMAL_HINTS", "CARDINAL", Array(18).fill(0xffffffff));
  for (let id = 0; id < 64; id++) second.ask("WL_SURFACE_ID", id);
  for (let count = 0; count < 20_000; count++) first.set("WM_NAME", "STRING", `title ${count}`);
  first.set("WM_NAME", "STRING", "x".repeat(60_000));
  await eventually(() => app.windows[0].title).toBe("x".repeat(1024));
  expect(app.windows).toHaveLength(2);
  expect(await colorAt(view, 0, 0)).toBe(RED);
});
