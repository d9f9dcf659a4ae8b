import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { boundsOf, find, seen, startProgram } from "./looking.js";

const [WALLPAPER, BAR, TASK, TERMINAL] = [0x336699, 0xff00ff, 0x00ff00, 0x000080];

test("waybar lists a terminal that lies between it and swaybg, and minimizes it", async () => {
  const taskbar = { format: "{title}", "on-click": "minimize-raise" };
  const config = { layer: "top", height: 30, "modules-left": ["wlr/taskbar"], "wlr/taskbar": taskbar };
  const prepare = (home) => {
    writeFileSync(join(home, "config"), JSON.stringify(config));
    const style =
      "* { min-height: 0; transition: none } window { background: #ff00ff } button, button:hover { background: #00ff00; padding: 0 9px }";
    writeFileSync(join(home, "style.css"), style);
  };
  const script =
    "swaybg -c '#336699' & foot -o colors.background=000080 sleep infinity & waybar -c config -s style.css";
  const { view, app } = await startProgram("dbus-run-session", ["sh", "-c", script], { prepare });
  await seen(view, (image) => boundsOf(image, BAR)).toMatchObject({ y: 0, height: 30 });
  await seen(view, () => app.windows[0]?.bounds).toEqual({ x: 0, y: 30, width: 640, height: 370 });
  const task = await find(view, TASK);
  await view.mouse.click(task.x + 5, task.y + 10);
  await seen(view, (image) => boundsOf(image, WALLPAPER)).toEqual({ x: 0, y: 30, width: 640, height: 370 });
  await view.mouse.click(task.x + 15, task.y + 10);
  expect((await find(view, TERMINAL)).y).toBe(30);
});

test.each([
  ["foot", ["sleep", "infinity"]],
  ["gtk3-demo", []],
  ["gtk4-demo", []],
])("%s draws at the scale of the output that it is on", async (command, args) => {
  const { view, app } = await startProgram(command, args, {
    width: 1600,
    height: 600,
    outputs: [{ width: 800, height: 600 }],
  });
  const scale = async () => {
    const { width, buffer } = (await view.ui.inspect()).views[0].surfaces.find(
      ({ role }) => role === "xdg_toplevel",
    );
    return buffer.width / width;
  };
  await seen(view, scale).toBe(1);
  const second = app.addOutput({ width: 800, height: 600, scale: 2 });
  await app.windowHandles[0].moveToOutput(second);
  await seen(view, scale).toBe(2);
  expect(app.windows[0].bounds).toEqual(second.bounds);
  app.removeOutput(second);
  await seen(view, scale).toBe(1);
});
