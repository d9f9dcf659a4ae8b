// Starts the Node process of a web process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Duplex, type Readable, type Writable } from "node:stream";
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
  // Detached, it gets no Ctrl-C meant for us, and what it starts can be killed with it. The kernel kills it when we
  // die, so execa would add nothing but the time that it takes to load, which is more than the UI process's own.
  const child = spawn(file, args, {
    detached: true,
    env,
    stdio: ["ignore", "pipe", "pipe", socket, "pipe", "pipe"],
  });
  // There are no streams if we are out of descriptors. An error event follows.
  const streams: readonly unknown[] = child.stdio ?? [];
  const [stdout, stderr, toChild, fromChild] = [1, 2, FROM_UI_FD, TO_UI_FD].map((fd) => streams[fd]);
  const { pid } = child;
  if (pid && isSocket(stdout) && isSocket(stderr) && isSocket(toChild) && isSocket(fromChild)) {
    const exited = once(child, "exit").then(([code, signal]) => ({
      code: code ?? undefined,
      signal: signal ?? undefined,
    }));
    return { pid, stdout, stderr, toChild, fromChild, exited };
  }
  const [cause] = await once(child, "error");
  if (confinement && cause.code === "ENOENT") {
    throw new SandboxError("The sandbox needs bwrap, which is not on PATH. Install the package bubblewrap.");
  }
  throw new SpawnError(`A web process could not be started: ${messageOf(cause)}.`, { cause });
}

function isSocket(stream: unknown): stream is Duplex {
  return stream instanceof Duplex;
}
