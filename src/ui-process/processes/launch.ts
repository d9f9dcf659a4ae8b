// Starts the Node process of a web process.
import { once } from "node:events";
import { join } from "node:path";
import { Duplex, type Readable, type Writable } from "node:stream";
import type { Options } from "execa";
import { FROM_UI_FD, TO_UI_FD } from "../../control.js";
import { messageOf, SandboxError, SpawnError } from "../../errors.js";
import { packageRoot } from "../../system/addons.js";
import { type Confinement, confine } from "./sandbox.js";

const COMMAND = [
  process.execPath,
  // Scenes are loaded through both; see web-process/scenes/module-graph.ts.
  "--experimental-vm-modules",
  "--experimental-import-meta-resolve",
  join(packageRoot, "dist/web-process/main.js"),
];

/** Without XDG_RUNTIME_DIR, libwayland cannot fall back on "wayland-0" either. */
const OUTER_DISPLAY = ["DISPLAY", "XAUTHORITY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_RUNTIME_DIR"];

export interface Launched {
  /** It leads a process group of its own. */
  readonly pid: number;
  readonly stdout: Readable;
  readonly stderr: Readable;
  readonly toChild: Writable;
  readonly fromChild: Readable;
  readonly exited: Promise<{ code: number | undefined; signal: NodeJS.Signals | undefined }>;
}

/** `socket` becomes the child's Wayland connection, and stays the caller's to close. */
export async function launch(
  socket: number,
  inherited: NodeJS.ProcessEnv,
  confinement: Confinement | undefined,
): Promise<Launched> {
  const plain = {
    command: COMMAND,
    env: Object.fromEntries(Object.entries(inherited).filter(([name]) => !OUTER_DISPLAY.includes(name))),
  };
  const { command, env } = confinement ? confine(plain, confinement) : plain;
  const [file = "", ...args] = command;
  // execa's types allow only small descriptor numbers, though it takes any.
  const stdio = ["ignore", "pipe", "pipe", socket, "pipe", "pipe"] as Options["stdio"];
  // Detached, it gets no Ctrl-C meant for us, and what it starts can be killed with it. It needs no clean-up
  // by execa's signal handlers: the kernel kills it when we die.
  const options = { detached: true, cleanup: false, buffer: false, reject: false, extendEnv: false };
  // Loading it takes longer than all the rest of the UI process.
  const { execa } = await import("execa");
  const child = execa(file, args, { ...options, env, stdio });
  const streams: readonly unknown[] = child.stdio;
  const [stdout, stderr, toChild, fromChild] = [1, 2, FROM_UI_FD, TO_UI_FD].map((fd) => streams[fd]);
  const { pid } = child;
  if (pid && isSocket(stdout) && isSocket(stderr) && isSocket(toChild) && isSocket(fromChild)) {
    const exited = once(child, "exit").then(([code, signal]) => ({
      code: code ?? undefined,
      signal: signal ?? undefined,
    }));
    return { pid, stdout, stderr, toChild, fromChild, exited };
  }
  const { cause, code } = await child;
  if (confinement && code === "ENOENT") {
    throw new SandboxError("The sandbox needs bwrap, which is not on PATH. Install the package bubblewrap.");
  }
  throw new SpawnError(`A web process could not be started: ${messageOf(cause)}.`, { cause });
}

function isSocket(stream: unknown): stream is Duplex {
  return stream instanceof Duplex;
}
