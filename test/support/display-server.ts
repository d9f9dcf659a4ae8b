// What the private Xvfb, Sway and Weston of the tests have in common.
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { vi } from "vitest";

export type Rgb = [red: number, green: number, blue: number];

/** What a display shows, in device pixels. */
export interface Screen {
  width: number;
  height: number;
  pixel(x: number, y: number): Rgb;
}

/** Sway refuses to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export class DisplayServer {
  readonly folder = mkdtempSync(join(tmpdir(), "mullion-display-"));
  /** Reaches this display and no other. Give it to `UIProcess.start` or to a child. */
  readonly env: NodeJS.ProcessEnv = {
    ...process.env,
    DISPLAY: undefined,
    WAYLAND_DISPLAY: undefined,
    SWAYSOCK: undefined,
    XAUTHORITY: undefined,
    LC_ALL: "C.UTF-8",
  };
  log = "";
  #server?: ReturnType<typeof execa>;

  get pid() {
    return this.#server?.pid as number;
  }

  /** Starts the server and waits until `isReady`. */
  async start(command: string[], env: NodeJS.ProcessEnv, isReady: () => unknown, unprivileged = false) {
    const user = unprivileged ? NOBODY : undefined;
    if (user) chownSync(this.folder, user.uid, user.gid);
    const server = execa(command[0], command.slice(1), {
      env: { PATH: process.env.PATH, HOME: this.folder, XDG_RUNTIME_DIR: this.folder, ...env },
      extendEnv: false,
      stdin: "ignore",
      buffer: false,
      reject: false,
      ...user,
    });
    this.#server = server;
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        this.log += text;
      });
    }
    const failure = await Promise.race([
      vi.waitUntil(isReady, { timeout: 60_000, interval: 10 }).then(() => undefined, String),
      server.then((result) => result.shortMessage ?? "it exited"),
    ]);
    if (!failure) return;
    await this.stop();
    throw new Error(`${command[0]} did not start: ${failure}\n${this.log}`);
  }

  /** Runs a tool on this display, such as xdotool, and gives its output. */
  async run(command: string, ...args: (string | number)[]) {
    const result = await execa(command, args.map(String), {
      env: this.env,
      extendEnv: false,
      timeout: 60_000,
    });
    return result.stdout;
  }

  /** Starts a tool that keeps running. The caller kills it. */
  spawn(command: string, args: string[], input?: string | Uint8Array) {
    return execa(command, args, { env: this.env, extendEnv: false, input, reject: false });
  }

  async stop(signal: NodeJS.Signals = "SIGTERM") {
    this.#server?.kill(signal);
    await this.#server;
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/**
 * For `beforeEach` on a shared display. The last test's window stays until the display's next repaint, and could
 * pass for the new one. Backgrounds and cursors are grey.
 */
export function untilEmpty(display: { screenshot(): Promise<Screen> }) {
  const isGrey = ({ width, height, pixel }: Screen) => {
    for (let at = 0; at < width * height; at++) {
      const [red, green, blue] = pixel(at % width, Math.floor(at / width));
      if (red !== green || green !== blue) return false;
    }
    return true;
  };
  return vi.waitUntil(async () => isGrey(await display.screenshot()), { timeout: 30_000, interval: 10 });
}
