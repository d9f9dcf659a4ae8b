import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { coreOf } from "../support/cores.js";
import { firstLine } from "../support/processes.js";
import { beside, seen, startProgram } from "./looking.js";

test("a GTK 4 window comes forward when it presents itself, but not past a foreign dialog", async () => {
  const script = fileURLToPath(new URL("presenting.py", import.meta.url));
  const options = { layout: "floating", stdio: "pipe", width: 200, height: 100 };
  const { view, app } = await startProgram("/usr/bin/python3", [script, "red"], options);
  const handle = await firstLine(app.stdout);
  const top = () => seen(view, (image) => image.pixel(100, 50).slice(0, 3));
  const active = () => coreOf(view).content.keyboardTarget.client.pid;
  beside(app, "/usr/bin/python3", [script, "blue"]);
  await top().toEqual([0, 0, 255]);
  app.stdin.write("\n");
  await top().toEqual([255, 0, 0]);

  beside(app, "/usr/bin/python3", [script, "lime", handle]);
  await top().toEqual([0, 255, 0]);
  app.stdin.write("\n");
  await expect.poll(active).toBe(app.pid);
  await top().toEqual([0, 255, 0]);
});

test("mpv keeps the screen on while it plays, and not while it is paused", async () => {
  const { view, app } = await startProgram("mpv", ["--no-config", "--vo=wlshm", "av://lavfi:color=red"]);
  await expect.poll(() => app.inhibitsIdle).toBe(true);
  await view.keyboard.press("Space");
  await expect.poll(() => app.inhibitsIdle).toBe(false);
});
