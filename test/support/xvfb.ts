import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DisplayServer, type Screen } from "./display-server.js";

export interface XvfbOptions {
  width?: number;
  height?: number;
  depth?: number;
  /** Whether the cursor shows in screenshots. */
  cursor?: boolean;
  /** More arguments, such as `["-extension", "MIT-SHM"]`. */
  args?: string[];
}

/** A private X server with no window manager, so every window lies at the top left of a black screen. */
export class Xvfb extends DisplayServer {
  async screenshot(): Promise<Screen> {
    // The server keeps its screen in this file, in XWD format.
    const file = readFileSync(join(this.folder, "Xvfb_screen0"));
    const field = (index: number) => file.readUInt32BE(index * 4);
    const start = field(0) + field(19) * 12;
    return {
      width: field(4),
      height: field(5),
      pixel(x, y) {
        const at = start + y * field(12) + x * 4;
        return [file[at + 2], file[at + 1], file[at]];
      },
    };
  }

  /** The id of the window with this title, once it shows. */
  findWindow(title: string) {
    return this.run("xdotool", "search", "--sync", "--onlyvisible", "--limit", 1, "--name", `^${title}$`);
  }
}

export async function startXvfb({
  width = 800,
  height = 600,
  depth = 24,
  cursor,
  args = [],
}: XvfbOptions = {}) {
  const xvfb = new Xvfb();
  const number = () => /^(\d+)\n/m.exec(xvfb.log)?.[1];
  const screen = ["-screen", "0", `${width}x${height}x${depth}`, "-fbdir", xvfb.folder];
  const rest = ["-displayfd", "1", "-nolisten", "tcp", "-noreset", ...(cursor ? [] : ["-nocursor"]), ...args];
  await xvfb.start(["Xvfb", ...screen, ...rest], {}, number);
  xvfb.env.DISPLAY = `:${number()}`;
  return xvfb;
}
