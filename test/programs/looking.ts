// Ways to find things in the picture of a program whose layout depends on its version and on fonts.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { startView } from "../support/ui.js";

const PATIENCE = { timeout: 60_000, interval: 100 };

/** Runs a program with a home of its own and no session bus. `prepare` may fill the home first. */
export async function startProgram(
  command,
  args,
  { width = 640, height = 400, prepare, clock, ...options } = {},
) {
  const home = mkdtempSync(join(tmpdir(), "home-"));
  onTestFinished(() => rmSync(home, { recursive: true }));
  prepare?.(home);
  const { window, view } = await startView({ width, height, scale: options.scale, clock });
  const env = {
    HOME: home,
    XDG_CONFIG_HOME: home,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    NO_AT_BRIDGE: "1",
    GTK_A11Y: "none",
    GTK_THEME: "Adwaita",
    ...options.env,
  };
  const app = await view.run(command, args, { cwd: home, ...options, env });
  await app.firstFrame({ timeout: PATIENCE.timeout });
  return { window, view, app, home };
}

/** Starts another process on a program's display. */
export function beside(app, command, args, options) {
  const env = {
    WAYLAND_DISPLAY: app.socket,
    XDG_RUNTIME_DIR: dirname(app.socket),
    GTK_A11Y: "none",
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
  };
  const child = execa(command, args, { env, reject: false, ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** Retries an assertion on what `look` finds in the view's picture. */
export function seen(view, look) {
  return expect.poll(async () => look(await view.screenshot()), PATIENCE);
}

/** The bounds of the pixels that have a colour, given as 0xrrggbb. Undefined if there are none. */
export function boundsOf({ width, data }, color) {
  let [left, top, right, bottom] = [Infinity, Infinity, -1, -1];
  for (let at = 0; at < data.length; at += 4) {
    if (((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) !== color) continue;
    const [x, y] = [(at / 4) % width, Math.floor(at / 4 / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
  }
  return right < 0 ? undefined : { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

/** Waits until a colour shows, and returns its bounds. */
export async function find(view, color) {
  let bounds;
  await seen(view, (image) => (bounds = boundsOf(image, color))).toBeDefined();
  return bounds;
}
