import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { boundsOf, find, seen, startProgram } from "./looking.js";

const [MAIN, MENU, DIALOG, TOOLTIP] = [0x0000ff, 0xff00ff, 0x00ff00, 0xffff00];
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const titles = (app) => expect.poll(() => app.windows.map(({ title }) => title), { timeout: 30_000 });
const middle = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
const QT = ["/usr/bin/python3", [beside("qt-window.py")]];
const ON_X11 = { x11: true, env: { QT_QPA_PLATFORM: "xcb", GDK_BACKEND: "x11", LC_ALL: "C.UTF-8" } };

describe.each([
  ["Tk", "wish", [beside("menus.tcl")]],
  ["Qt", ...QT],
])("%s", (_name, command, args) => {
  test("fills the view, and takes text from keys and from the clipboard", async () => {
    const { window, view, app } = await startProgram(command, args, ON_X11);
    await seen(view, (image) => image.pixel(639, 399)).toEqual([0, 0, 255, 255]);
    await view.keyboard.type("Añb世");
    await titles(app).toEqual(["Añb世"]);
    await view.ui.clipboard.writeText(" pasted");
    await view.keyboard.press("Control+v");
    await titles(app).toEqual(["Añb世 pasted"]);
    await view.keyboard.press("Shift+Home");
    await view.keyboard.press("Control+c");
    await expect.poll(() => view.ui.clipboard.readText()).toBe("Añb世 pasted");
    window.resize(700, 500);
    await seen(view, (image) => boundsOf(image, MAIN)).toMatchObject({ width: 700, height: 500 });
    app.closeWindows();
    expect(await app.exited).toEqual({ code: 0, signal: null });
  });

  test("a menu opens a dialog", async () => {
    const { view, app } = await startProgram(command, args, ON_X11);
    await view.mouse.click(300, 200, { button: "right" });
    const menu = await find(view, MENU);
    expect(Math.hypot(menu.x - 300, menu.y - 200)).toBeLessThan(10);
    await view.mouse.move(...middle(menu), { steps: 3 });
    await view.mouse.click(...middle(menu));
    await seen(view, (image) => boundsOf(image, DIALOG)).toMatchObject({ width: 120, height: 80 });
    expect(app.windows[1].title).toBe("Dialog");
    expect(boundsOf(await view.screenshot(), MENU)).toBeUndefined();
  });
});

test("Qt shows a tooltip, and the test kit finds its widgets and drives its window", async () => {
  const { view, app } = await startProgram(...QT, { ...ON_X11, accessibility: true });
  await titles(app).toEqual(["xcb"]);
  await view.mouse.move(300, 200, { steps: 3 });
  await find(view, TOOLTIP);
  const [window] = app.windowHandles;
  await window.resize(300, 200);
  expect(window.bounds).toEqual({ x: 170, y: 100, width: 300, height: 200 });
  await app.getByRole("textbox", { name: "Name" }).fill("found");
  await titles(app).toEqual(["found"]);
});

test("glxgears turns, fullscreen, and each step of the clock gives a new picture", async () => {
  const { view, app } = await startProgram("glxgears", ["-fullscreen"], { x11: true, clock: "manual" });
  expect(app.windows[0].bounds).toEqual({ x: 0, y: 0, width: 640, height: 400 });
  const isLit = (image) => image.data.some((value, at) => at % 4 === 0 && value > 100);
  await seen(view, (image) => view.ui.clock.step().then(() => isLit(image))).toBe(true);
  const before = await view.screenshot();
  expect(Buffer.compare((await view.screenshot()).data, before.data)).toBe(0);
  await seen(view, (image) =>
    view.ui.clock.step().then(() => Buffer.compare(image.data, before.data)),
  ).not.toBe(0);
  await view.keyboard.press("Escape");
  expect(await app.exited).toEqual({ code: 0, signal: null });
});

describe.each([
  [3, "wayland"],
  [4, "wayland"],
  [3, "x11"],
  [4, "x11"],
])("GTK %i on %s", (version, backend) => {
  test("a 900x700 dialog fits a 400x300 view, and its button can be clicked", async () => {
    const options = { width: 400, height: 300, x11: backend === "x11", env: { GDK_BACKEND: backend } };
    const { view, app } = await startProgram(
      "/usr/bin/python3",
      [beside("dialog.py"), `${version}`],
      options,
    );
    const button = await find(view, DIALOG);
    expect(app.windows[1].bounds).toEqual({ x: 0, y: 0, width: 400, height: 300 });
    await view.mouse.click(...middle(button));
    expect(await app.exited).toEqual({ code: 0, signal: null });
  });
});
