import { type ChildProcess, spawn } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { Crash } from "../../../../crash.js";
import { messageOf, SpawnError } from "../../../../errors.js";
import { Listeners } from "../../../../listeners.js";
import { suspectDescriptors } from "../../../../system/descriptors-left.js";
import { type FdWatch, system } from "../../../../system/system.js";
import { x11 } from "../../../hosts/x11/addon.js";
import { writeAuthority } from "../../../hosts/x11/authority.js";
import { X11Connection } from "../../../hosts/x11/connection.js";
import type { Environment } from "../environment.js";
import type { ExitStatus } from "../program.js";
import { WM_ATOMS } from "./atoms.js";
import { X11Sockets } from "./x11-sockets.js";
import { Xwm, type XwmOwner } from "./xwm.js";

const COOKIE_BYTES = 16;
const KEPT_STDERR_CHARACTERS = 1024;
/** One that has hung up is about to exit, and its status says more than the silence does. */
const EXIT_PATIENCE_MS = 1000;
const OVERRUN = "was ended: its programs asked more of the window manager than the server could take";
/** The numbers of its descriptors. Those that listen follow. */
const [WAYLAND_FD, WM_FD, LIFELINE_FD] = [3, 4, 5];

/** One view's X11 display. The server behind it starts when the first client connects. */
export class Xwayland {
  /** What a client needs to connect. */
  readonly env: { readonly DISPLAY: string; readonly XAUTHORITY: string };
  /** It ended unasked, for a reason such as "Xwayland was killed by SIGKILL". */
  readonly onFailure = new Listeners<[Crash]>();
  /** The reason, once it has ended unasked. */
  failure: string | undefined;
  readonly #executable: string;
  readonly #sockets: X11Sockets;
  readonly #watches: FdWatch[] = [];
  readonly #stopped = new AbortController();
  #process: ChildProcess | undefined;
  #exited: Promise<void> = Promise.resolve();
  /** Why it is ending, if we know better than its status does. */
  #cause: "closed" | "hung up" | { readonly fault: string } | undefined;
  #stderr = "";
  /** Closing it kills the server. */
  #lifeline: number | undefined;

  /** @param folder A private one, which outlives it. */
  constructor(
    private readonly owner: XwmOwner,
    private readonly serverEnv: Environment,
    private readonly folder: string,
  ) {
    this.#executable = findXwayland(serverEnv);
    this.#sockets = new X11Sockets(folder);
    const { number } = this.#sockets;
    this.env = { DISPLAY: `:${number}`, XAUTHORITY: join(folder, "Xauthority") };
    try {
      writeAuthority(this.env.XAUTHORITY, number, system().randomBytes(COOKIE_BYTES));
    } catch (error) {
      this.#sockets.close();
      throw error;
    }
  }

  /** Call it once somebody can hear of a failure. Until then a client waits in the socket's queue. */
  listen(): void {
    if (this.#stopped.signal.aborted) return;
    for (const fd of this.#sockets.descriptors)
      this.#watches.push(new (system().FdWatch)(fd, () => this.#start()));
  }

  /** Resolves when the server's process is gone. It has nothing to save, and may be stopped, so it is killed. */
  close(): Promise<void> {
    this.#cause ??= "closed";
    this.#stop();
    if (this.#cause !== "hung up") this.#process?.kill("SIGKILL");
    return this.#exited;
  }

  #start(): void {
    for (const watch of this.#watches.splice(0)) watch.close();
    const open: number[] = [];
    try {
      const [wayland, wm] = [system().socketPair(), system().socketPair()];
      open.push(...wayland, ...wm);
      const [lifeline, ourEnd] = system().pipe();
      open.push(lifeline);
      const onStop = (close: () => void): void => this.#stopped.signal.addEventListener("abort", close);
      this.#lifeline = system().tieToThread(ourEnd);
      const { pid } = this.#spawn(wayland[1], wm[1], lifeline);
      if (pid === undefined) return;
      const brake = new (x11().Brake)(pid, lifeline, ...wayland);
      onStop(() => brake.close());
      const xwm = new Xwm(this.owner, system().duplicate(wayland[0]), pid, (ms) => brake.pause(ms));
      onStop(() => xwm.close());
      xwm.onFault.add((fault) => (fault ? this.#giveUp(fault) : this.#hungUp()));
      this.owner.seat.keyboard.prepareKeymap();
      const address = { name: this.env.DISPLAY, cookie: undefined };
      X11Connection.open(address, this.#stopped.signal, {
        socket: system().duplicate(wm[0]),
        atoms: WM_ATOMS,
      }).then(
        (x) => {
          x.onEnd.add(() => (x.overrun ? this.#giveUp(OVERRUN) : this.#hungUp()));
          xwm.manage(x);
        },
        () => this.#hungUp(),
      );
    } catch (error) {
      this.#giveUp(`could not be started: ${messageOf(error)}`);
    } finally {
      for (const fd of open) system().close(fd);
    }
  }

  /** It takes no client until the window manager is ready, so the first one waits in the socket's queue. */
  #spawn(wayland: number, wm: number, lifeline: number): ChildProcess {
    const { descriptors } = this.#sockets;
    const listening = descriptors.flatMap((_, index) => ["-listenfd", String(LIFELINE_FD + 1 + index)]);
    const { DISPLAY, XAUTHORITY } = this.env;
    const args = [
      DISPLAY,
      "-rootless",
      "-noreset",
      "-auth",
      XAUTHORITY,
      "-nolisten",
      "tcp",
      "-wm",
      `${WM_FD}`,
    ];
    const child = spawn(this.#executable, [...args, ...listening], {
      env: { ...this.serverEnv, WAYLAND_SOCKET: String(WAYLAND_FD), XDG_RUNTIME_DIR: this.folder },
      stdio: ["ignore", "ignore", "pipe", wayland, wm, lifeline, ...descriptors],
      // A terminal's Ctrl-C is for the program, which may need its display to shut down.
      detached: true,
    });
    this.#process = child;
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-KEPT_STDERR_CHARACTERS);
    });
    this.#exited = new Promise<ExitStatus>((resolve) => {
      child.once("exit", (code, signal) => setImmediate(resolve, { code, signal }));
      child.on("error", (error) => {
        this.#cause = { fault: `could not be started: ${messageOf(error)}` };
        resolve({ code: null, signal: null });
      });
    }).then((status) => {
      child.stderr?.destroy();
      this.#ended(status);
    });
    return child;
  }

  #hungUp(): void {
    if (this.#cause || this.#stopped.signal.aborted) return;
    this.#cause = "hung up";
    const timer = setTimeout(() => this.#giveUp("hung up on its window manager"), EXIT_PATIENCE_MS);
    void this.#exited.then(() => clearTimeout(timer));
  }

  #giveUp(fault: string): void {
    if (this.#cause && this.#cause !== "hung up") return;
    this.#cause = { fault };
    if (this.#process) this.#process.kill("SIGKILL");
    else this.#ended({ code: null, signal: null });
  }

  #ended({ code, signal }: ExitStatus): void {
    this.#stop();
    if (this.#lifeline !== undefined) system().close(this.#lifeline);
    this.#lifeline = undefined;
    const cause = this.#cause;
    if (cause === "closed") return;
    const end = signal ? `was killed by ${signal}` : `exited with status ${code}`;
    // It warns of much that does no harm, so only the end of a fatal error is of use.
    const lines = this.#stderr
      .replaceAll("(EE)", "")
      .split("Fatal server error:")
      .at(-1)
      ?.trim()
      .split(/\s*\n\s*/);
    const lastWords = signal ? "" : (lines?.slice(-3).join("; ") ?? "");
    const reason = typeof cause === "object" ? cause.fault : `${end}${lastWords && ` (${lastWords})`}`;
    this.failure = suspectDescriptors(`Xwayland ${reason}`);
    this.onFailure.emit({ reason: this.failure, code: code ?? undefined, signal: signal ?? undefined });
  }

  #stop(): void {
    for (const watch of this.#watches.splice(0)) watch.close();
    this.#sockets.close();
    this.#stopped.abort();
  }
}

function findXwayland({ PATH = "/usr/bin" }: Environment): string {
  for (const folder of PATH.split(delimiter).filter(Boolean)) {
    const path = join(folder, "Xwayland");
    try {
      accessSync(path, constants.X_OK);
      return path;
    } catch {
      // It may be in the next folder.
    }
  }
  throw new SpawnError(
    "X11 programs need Xwayland, which is not on the PATH. On Debian or Ubuntu: sudo apt-get install xwayland",
  );
}
