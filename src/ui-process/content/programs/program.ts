import { type ChildProcess, type IOType, spawn } from "node:child_process";
import { statSync } from "node:fs";
import { Socket } from "node:net";
import { constants } from "node:os";
import { PassThrough, type Readable, type Writable } from "node:stream";
import { getSystemErrorMap } from "node:util";
import { messageOf, SpawnError } from "../../../errors.js";
import { builtFile } from "../../../system/addons.js";
import { signalNumbered, signalProcess } from "../../processes/signals.js";
import type { Environment } from "./environment.js";

/** How a program ended. One of the two is null. */
export interface ExitStatus {
  /** Its exit code, or null if a signal ended it. */
  readonly code: number | null;
  /** The signal that ended it, or null if it exited by itself. */
  readonly signal: NodeJS.Signals | null;
}

/** What becomes of a program's standard streams. */
export type ProgramStreams = "ignore" | "inherit" | "pipe" | "pipe-output";

export interface ProgramOptions {
  readonly env: Environment;
  readonly cwd: string | URL | undefined;
  /** Ours, which it gets under the same numbers. */
  readonly descriptors?: readonly number[] | undefined;
  readonly stdio: ProgramStreams;
  /** Whether the end of stdout is kept even if `stdio` is "ignore". */
  readonly keepsOutput?: boolean;
  /** Removed when the program has ended. */
  readonly folder: string;
}

const KEPT_OUTPUT_BYTES = 32_768;
const KEPT_STDERR_BYTES = 2048;
const KEPT_STDERR_LINES = 10;
/** The status that shells give to a process that a signal ended is this plus the signal's number. */
const SIGNAL_STATUS = 128;

/**
 * A command and everything that it starts, under the reaper (native/reaper). The reaper does what execa
 * would, and importing execa takes longer than all the rest of the way to a program's first frame.
 */
export class Program {
  /** Zero until `started` resolves. */
  pid = 0;
  /** Set when the command ends, which is a little before `ended` resolves. */
  status: ExitStatus | undefined;
  readonly started: Promise<void>;
  /** Resolves when no process and no file of it is left. */
  readonly ended: Promise<ExitStatus>;
  readonly stdin: Writable | null;
  readonly stdout: Readable | null;
  readonly stderr: Readable | null;
  readonly #reaper: ChildProcess;
  readonly #control: Socket | undefined;
  #stderrTail: Buffer = Buffer.alloc(0);
  #outputTail: Buffer = Buffer.alloc(0);

  constructor(command: string, args: readonly string[], options: ProgramOptions) {
    const { env, cwd, stdio, folder, keepsOutput, descriptors = [] } = options;
    const piped = stdio === "pipe" || stdio === "pipe-output";
    if (cwd !== undefined && !isFolder(cwd)) {
      throw new SpawnError(`Cannot run ${command} in ${cwd}: there is no such folder.`);
    }
    const streams: (IOType | number)[] = [
      stdio === "pipe-output" ? "inherit" : stdio,
      stdio === "inherit" ? stdio : piped || keepsOutput ? "pipe" : "ignore",
      stdio === "inherit" ? stdio : "pipe",
    ];
    for (const fd of descriptors) streams[fd] = fd;
    let controlFd = 3;
    while (descriptors.includes(controlFd)) controlFd++;
    streams[controlFd] = "pipe";
    const reaper = spawn(builtFile("mullion-reaper"), [String(controlFd), folder, command, ...args], {
      env,
      cwd,
      stdio: Array.from(streams, (stream) => stream ?? "ignore"),
    });
    this.#reaper = reaper;
    // There are no streams if we are out of descriptors. An error event follows.
    const control = reaper.stdio?.at(controlFd);
    this.#control = control instanceof Socket ? control.on("error", () => {}) : undefined;
    // A write to a program that has gone must not bring the UI process down.
    this.stdin = reaper.stdin?.on("error", () => {}) ?? null;
    // Node discards a child's unread output when it exits, but not what has been piped on.
    this.stdout = piped ? (reaper.stdout?.pipe(new PassThrough()) ?? null) : null;
    this.stderr = piped ? (reaper.stderr?.pipe(new PassThrough()) ?? null) : null;
    reaper.stderr?.on("data", (chunk: Buffer) => {
      this.#stderrTail = tailOf(this.#stderrTail, chunk, KEPT_STDERR_BYTES);
    });
    for (const stream of [reaper.stdout, reaper.stderr]) {
      stream?.on("data", (chunk: Buffer) => {
        this.#outputTail = tailOf(this.#outputTail, chunk, KEPT_OUTPUT_BYTES);
      });
    }

    this.ended = this.#awaitEnd();
    this.started = new Promise((resolve, reject) => {
      reaper.on("error", (cause) => reject(spawnError(command, messageOf(cause), cause)));
      void this.ended.then(() => reject(spawnError(command, "its supervisor was killed")));
      this.#readReports((event, value) => {
        if (event === "failed") return reject(execError(command, value));
        if (event === "started") this.pid = value;
        else this.status = event === "exited" ? { code: value, signal: null } : killedBy(value);
        resolve();
      });
    });
  }

  /** The last few lines, unless it writes straight to ours. */
  get lastErrors(): string {
    return this.#stderrTail.toString().trimEnd().split("\n").slice(-KEPT_STDERR_LINES).join("\n");
  }

  /** The end of both streams, as far as they pass through this process. */
  get output(): string {
    return this.#outputTail.toString();
  }

  /** Signals the command alone. False if it has ended. */
  kill(signal: NodeJS.Signals): boolean {
    return !this.status && this.pid !== 0 && signalProcess(this.pid, signal);
  }

  /** Passes on a signal that we got, unless the command got it too, as it does a terminal's Ctrl-C. */
  forward(signal: NodeJS.Signals): void {
    if (this.#control?.writable) this.#control.write(Uint8Array.of(constants.signals[signal]));
  }

  /** Ends every process of it: SIGTERM, and SIGKILL a second later. */
  stop(): void {
    this.#control?.end();
  }

  async #awaitEnd(): Promise<ExitStatus> {
    await Promise.all([
      new Promise((resolve) => this.#reaper.once("exit", resolve).once("error", resolve)),
      this.#control && new Promise((resolve) => this.#control?.once("close", resolve)),
    ]);
    // The kernel kills the command if its reaper dies.
    this.status ??= { code: null, signal: "SIGKILL" };
    return this.status;
  }

  #readReports(onReport: (event: string | undefined, value: number) => void): void {
    let partial = "";
    this.#control?.on("data", (chunk: Buffer) => {
      const lines = (partial + chunk.toString()).split("\n");
      partial = lines.pop() ?? "";
      for (const [event, value] of lines.map((line) => line.split(" "))) onReport(event, Number(value));
    });
  }
}

function tailOf(before: Buffer, chunk: Buffer, bytes: number): Buffer {
  return Buffer.concat([before, chunk.subarray(-bytes)]).subarray(-bytes);
}

function killedBy(number: number): ExitStatus {
  const signal = signalNumbered(number);
  return signal ? { code: null, signal } : { code: SIGNAL_STATUS + number, signal: null };
}

function isFolder(path: string | URL): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function spawnError(command: string, reason: string, cause?: unknown): SpawnError {
  return new SpawnError(`Cannot run ${command}: ${reason}.`, { cause });
}

/** Its cause has the `code` that Node would give, such as ENOENT. */
function execError(command: string, errno: number): SpawnError {
  const [code, text] = getSystemErrorMap().get(-errno) ?? ["UNKNOWN", `error ${errno}`];
  const remedies: Record<string, string> = {
    ENOENT: command.includes("/")
      ? "the file, or the interpreter that it names, was not found"
      : "command not found. Install it, or give its path",
    EACCES: "permission denied. Check that it is an executable file",
  };
  return spawnError(command, remedies[code] ?? text, Object.assign(new Error(text), { code }));
}
