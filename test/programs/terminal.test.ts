import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { seen, startProgram } from "./looking.js";

const FOOT = ["foot", "-o", "colors.background=102030", "sh"];
/** Both ends of waypipe, joined by a local socket where ssh would be. */
const WAYPIPE = `
  waypipe --no-gpu --socket "$XDG_RUNTIME_DIR/link" client &
  until [ -S "$XDG_RUNTIME_DIR/link" ]; do sleep 0.05; done
  unset WAYLAND_DISPLAY
  waypipe --no-gpu --socket "$XDG_RUNTIME_DIR/link" server -- "$@"`;

test.each([
  ["foot", FOOT],
  ["foot behind waypipe", ["sh", "-c", WAYPIPE, "sh", ...FOOT]],
])("%s fills the view and runs a typed command", async (_, [command, ...args]) => {
  const { view, app, home } = await startProgram(command, args, { env: { LANG: "C.UTF-8" } });
  await seen(view, (image) => image.pixel(639, 399)).toEqual([0x10, 0x20, 0x30, 255]);
  // The escape sequence sets the background.
  await view.keyboard.type("echo 'Héllo ✓' >typed; printf '\\033]11;#00ff00\\007'\n");
  await seen(view, (image) => image.pixel(320, 200)).toEqual([0, 255, 0, 255]);
  expect(readFileSync(join(home, "typed"), "utf8")).toBe("Héllo ✓\n");
  await view.keyboard.press("Control+D");
  expect(await app.exited).toEqual({ code: 0, signal: null });
});
