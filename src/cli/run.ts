import { existsSync } from "node:fs";
import { constants } from "node:os";
import { basename } from "node:path";
import { type App, type ExitStatus, SandboxError, SpawnError, TimeoutError } from "../index.js";
import { inheritedDescriptors } from "./inherited-descriptors.js";
import { note } from "./report.js";
import { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";

export interface RunCommandOptions extends SessionOptions {
  floating?: boolean;
}

// The statuses that shells give.
const CANNOT_EXECUTE = 126;
const NOT_FOUND = 127;
const SIGNALLED = 128;

export async function run(command: string, args: string[], options: RunCommandOptions): Promise<void> {
  if (options.sandbox) {
    throw new SandboxError(
      "--sandbox confines web processes, not programs. Put a sandbox in the command: mullion run -- bwrap ...",
    );
  }
  const descriptors = inheritedDescriptors();
  let exitedFirst: Promise<ExitStatus> | undefined;
  await Session.run(options, async (session) => {
    const window = await session.createWindow({ title: basename(command) });
    let app: App;
    try {
      app = await window.createView().run(command, args, {
        stdio: "inherit",
        descriptors,
        layout: options.floating ? "floating" : "tiled",
        keepLastFrame: options.screenshot !== undefined,
      });
    } catch (error) {
      if (!(error instanceof SpawnError)) throw error;
      note(error.message);
      return session.end(isNotFound(error.cause) ? NOT_FOUND : CANNOT_EXECUTE);
    }
    session.onSignal = (signal) => app.forwardSignal(signal);
    void app.exited.then((status) => session.end(statusOf(status)));
    // Ending what it left running takes time, and a limit that is reached meanwhile must not hide its status.
    session.signal.addEventListener("abort", () => {
      if (!existsSync(`/proc/${app.pid}`)) exitedFirst = app.exited;
    });
    // The manual clock would run through all its frames before the program had started.
    if (options.clock !== "manual") return;
    await app.firstFrame().catch((error) => error instanceof TimeoutError && note(error.message));
  });
  if (exitedFirst) process.exitCode = statusOf(await exitedFirst);
}

function isNotFound(cause: unknown): boolean {
  return cause instanceof Error && "code" in cause && (cause.code === "ENOENT" || cause.code === "ENOTDIR");
}

function statusOf({ code, signal }: ExitStatus): number {
  return signal ? SIGNALLED + constants.signals[signal] : (code ?? 0);
}
