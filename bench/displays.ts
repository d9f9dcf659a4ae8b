// Starts the private displays that the compositors under test run on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chownSync,
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { until } from "./measure.js";

export const [WIDTH, HEIGHT] = [1920, 1080];
export const SWAY_CONFIG = `xwayland disable\ndefault_border none\noutput * mode --custom ${WIDTH}x${HEIGHT}\n`;

export type BenchHost = "x11" | "wayland";

export interface Running extends AsyncDisposable {
  readonly pid: number;
  /** What it has printed. */
  log(): string;
}

/** A folder, an environment and a user for one process. */
export class Berth {
  readonly folder: string;
  readonly #user: { uid: number; gid: number } | undefined;

  /** Sway and Cage refuse to run as root. */
  constructor(parent: string, { unprivileged }: { unprivileged: boolean }) {
    this.folder = mkdtempSync(join(parent, "run-"));
    this.#user = unprivileged && process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
    if (this.#user) chownSync(this.folder, this.#user.uid, this.#user.gid);
  }

  write(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text, { mode: 0o755 });
    return join(this.folder, name);
  }

  /** Disposing of it ends its whole process group. */
  async start([file = "", ...args]: readonly string[], more: NodeJS.ProcessEnv = {}): Promise<Running> {
    const { folder } = this;
    const env = {
      PATH: process.env.PATH,
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      WLR_RENDERER: "pixman",
      WLR_LIBINPUT_NO_DEVICES: "1",
      ...more,
    };
    const output = openSync(join(folder, "log"), "w");
    const child = spawn(file, args, {
      ...this.#user,
      env,
      detached: true,
      stdio: ["ignore", output, output],
    });
    closeSync(output);
    const exited = new Promise((resolve) => child.on("close", resolve));
    await once(child, "spawn");
    const pid = Number(child.pid);
    const signalGroup = (signal: NodeJS.Signals): void => {
      try {
        process.kill(-pid, signal);
      } catch {
        // The group is already empty.
      }
    };
    return {
      pid,
      log: () => readFileSync(join(folder, "log"), "utf8"),
      async [Symbol.asyncDispose]() {
        signalGroup("SIGTERM");
        await Promise.race([exited, sleep(2000, undefined, { ref: false })]);
        signalGroup("SIGKILL");
        await exited;
      },
    };
  }
}

/** Xvfb, or a headless Sway, with the variables that lead to it. */
export async function startDisplay(
  host: BenchHost,
  work: string,
): Promise<Running & { env: NodeJS.ProcessEnv }> {
  const berth = new Berth(work, { unprivileged: true });
  if (host === "x11") {
    const xvfb = await berth.start([
      "Xvfb",
      "-displayfd",
      "1",
      "-nolisten",
      "tcp",
      // Otherwise it restarts when its last client leaves, and drops one that connects meanwhile.
      "-noreset",
      "-screen",
      "0",
      `${WIDTH}x${HEIGHT}x24`,
    ]);
    return { ...xvfb, env: { DISPLAY: `:${await until("Xvfb", () => /^\d+$/m.exec(xvfb.log())?.[0])}` } };
  }
  const sway = await berth.start(["sway", "-c", berth.write("config", SWAY_CONFIG)], {
    WLR_BACKENDS: "headless",
  });
  const socket = join(berth.folder, "wayland-1");
  await until("Sway", () => existsSync(socket));
  // Its output takes its mode a moment after the socket appears.
  await sleep(500);
  return { ...sway, env: { WAYLAND_DISPLAY: socket } };
}
