import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DisplayServer } from "./display-server.js";
import type { Xvfb } from "./xvfb.js";

/**
 * A private Weston, which draws no decorations and puts each window at a random place on a black desktop.
 * It fills the Xvfb, so take screenshots of that and run `xdotool` there.
 */
export async function startWeston(inside: Xvfb) {
  const weston = new DisplayServer();
  const { width, height } = await inside.screenshot();
  const config = join(weston.folder, "weston.ini");
  const socket = join(weston.folder, "weston");
  const shell = ["background-color=0xff000000", "panel-position=none"];
  const animations = ["startup-animation=none", "close-animation=none"];
  const lines = ["[core]", "idle-time=0", "[input-method]", "path=", "[shell]", ...shell, ...animations];
  writeFileSync(config, `${lines.join("\n")}\n`);
  const command = [
    "weston",
    "--backend=x11-backend.so",
    "--use-pixman",
    "--socket=weston",
    `--config=${config}`,
  ];
  const size = [`--width=${width}`, `--height=${height}`];
  await weston.start([...command, ...size], { DISPLAY: inside.env.DISPLAY }, () => existsSync(socket));
  weston.env.WAYLAND_DISPLAY = socket;
  return weston;
}
