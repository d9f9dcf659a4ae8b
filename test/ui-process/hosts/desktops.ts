// The displays that the end-to-end tests run on. Both are driven by xdotool and read from an Xvfb.
import type { ResultPromise } from "execa";
import type { DisplayServer } from "../../support/display-server.js";
import { startSway } from "../../support/sway.js";
import { startXvfb, type Xvfb } from "../../support/xvfb.js";

export type SelectionName = "clipboard" | "primary";

/** New windows lie at the top left, and the pointer starts in the far corner. */
export interface Desktop {
  server: DisplayServer;
  xvfb: Xvfb;
  setLayout(layout: string): Promise<unknown>;
  /** Resizes a window as the user would, and leaves it at the top left. */
  resize(title: string, width: number, height: number): Promise<unknown>;
  close(title: string): Promise<unknown>;
  /** Starts a program that owns the selection until it is killed. */
  copy(name: SelectionName, data: string | Uint8Array, type?: string): ResultPromise;
  paste(name: SelectionName): Promise<string>;
  stop(): Promise<void>;
}

const SCREEN = { width: 480, height: 360 };

export async function startX11Desktop(): Promise<Desktop> {
  const xvfb = await startXvfb({ ...SCREEN, cursor: true });
  await xvfb.run("xdotool", "mousemove", 479, 359);
  return {
    server: xvfb,
    xvfb,
    setLayout: (layout) => xvfb.run("setxkbmap", layout),
    resize: async (title, ...size) =>
      xvfb.run("xdotool", "windowsize", await xvfb.findWindow(title), ...size),
    close: async (title) => xvfb.run("xdotool", "windowclose", await xvfb.findWindow(title)),
    copy: (name, data, type = "UTF8_STRING") =>
      xvfb.spawn("xclip", ["-quiet", "-selection", name, "-t", type], data),
    paste: (name) => xvfb.run("xclip", "-o", "-selection", name),
    stop: () => xvfb.stop(),
  };
}

export async function startWaylandDesktop(): Promise<Desktop> {
  const xvfb = await startXvfb(SCREEN);
  const config = ["floating_minimum_size -1 x -1", "focus_follows_mouse no"];
  const sway = await startSway({ ...SCREEN, floating: true, inside: xvfb, config });
  await xvfb.run("xdotool", "mousemove", 479, 359);
  const which = (name: SelectionName) => (name === "primary" ? ["--primary"] : []);
  return {
    server: sway,
    xvfb,
    setLayout: (layout) => sway.command(`input type:keyboard xkb_layout ${layout}`),
    resize: (title, width, height) =>
      sway.command(`[title="${title}"] resize set ${width} ${height}, move position 0 0`),
    close: (title) => sway.command(`[title="${title}"] kill`),
    copy: (name, data, type = "text/plain") =>
      sway.spawn("wl-copy", ["--foreground", "--type", type, ...which(name)], data),
    paste: (name) => sway.run("wl-paste", "--no-newline", ...which(name)),
    stop: () => sway.stop().then(() => xvfb.stop()),
  };
}

export const DESKTOPS = [
  ["x11", startX11Desktop],
  ["wayland", startWaylandDesktop],
] as const;
