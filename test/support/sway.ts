import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { DisplayServer, type Screen } from "./display-server.js";
import type { Xvfb } from "./xvfb.js";

export interface SwayOptions {
  /** Device pixels. */
  width?: number;
  height?: number;
  scale?: number;
  /** Windows keep their own size and lie at the top left. Otherwise they are tiled to fill the screen. */
  floating?: boolean;
  /** A headless Sway has no pointer or keyboard. Inside an Xvfb, it gets both from `xdotool` there. */
  inside?: Xvfb;
  /** Whether Mullion is told to use subsurfaces, as it would on any other host. */
  subsurfaces?: boolean;
  /** More lines of configuration. */
  config?: string[];
}

/** A private Sway that draws in software, with no borders. */
export class Sway extends DisplayServer {
  async screenshot({ cursor = false } = {}): Promise<Screen> {
    const args = ["-t", "ppm", ...(cursor ? ["-c"] : []), "-"];
    const { stdout } = await execa("grim", args, {
      env: this.env,
      encoding: "buffer",
      stripFinalNewline: false,
    });
    const [header, width, height] =
      /^P6\s(\d+) (\d+)\s255\s/.exec(`${Buffer.from(stdout.subarray(0, 32))}`) ?? [];
    return {
      width: Number(width),
      height: Number(height),
      pixel(x, y) {
        const at = header.length + (y * Number(width) + x) * 3;
        return [stdout[at], stdout[at + 1], stdout[at + 2]];
      },
    };
  }

  /** Runs a command of Sway's, such as `[title="One"] kill`. */
  command(text: string) {
    return this.run("swaymsg", "--", text);
  }
}

export async function startSway(options: SwayOptions = {}) {
  const { width = 800, height = 600, scale = 1, floating, inside, config = [], subsurfaces = true } = options;
  const sway = new Sway();
  const path = (name: string) => join(sway.folder, name);
  const lines = [
    "xwayland disable",
    "swaybg_command -",
    "default_border none",
    "default_floating_border none",
    `output * mode --custom ${width}x${height} scale ${scale}`,
    ...(floating ? ['for_window [app_id="mullion"] floating enable, border none, move position 0 0'] : []),
    ...config,
    // Sway runs this when it is ready for clients.
    `exec touch ${path("ready")}`,
  ];
  writeFileSync(path("config"), lines.join("\n"));
  const env = {
    WLR_RENDERER: "pixman",
    WLR_LIBINPUT_NO_DEVICES: "1",
    WLR_NO_HARDWARE_CURSORS: "1",
    WLR_BACKENDS: inside ? "x11" : "headless",
    DISPLAY: inside?.env.DISPLAY,
  };
  await sway.start(["sway", "-c", path("config")], env, () => existsSync(path("ready")), true);
  sway.env.WAYLAND_DISPLAY = path("wayland-1");
  if (subsurfaces) sway.env.MULLION_SUBSURFACES = "1";
  sway.env.SWAYSOCK = path(readdirSync(sway.folder).find((name) => name.startsWith("sway-ipc")) as string);
  return sway;
}
