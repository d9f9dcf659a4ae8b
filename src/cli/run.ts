import { createWriteStream, existsSync } from "node:fs";
import { constants } from "node:os";
import { basename } from "node:path";
import type { Readable } from "node:stream";
import {
  type App,
  type ExitStatus,
  InvalidArgumentError,
  type OutputOptions,
  type Perturbation,
  SandboxError,
  type Size,
  SpawnError,
  TimeoutError,
} from "../index.js";
import { describePerturbation, describeProblem } from "../testing/problems.js";
import type { ControlSocket } from "./control/socket.js";
import { inheritedDescriptors } from "./inherited-descriptors.js";
import { describeFailure, note, print, withDescriptorRemedy } from "./report.js";
import { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";
import { type CheckResult, checkResultOf, describeCheck } from "./verdict.js";

export interface RunCommandOptions extends SessionOptions {
  floating?: boolean;
  effect?: string;
  accessibility?: boolean;
  check?: boolean;
  json?: boolean;
  perturb?: boolean;
  seed?: number;
  x11?: boolean;
  output?: OutputOptions[];
}

// The statuses that shells give.
const CANNOT_EXECUTE = 126;
const NOT_FOUND = 127;
const SIGNALLED = 128;
/** How programs end that find no X server: a plain failure, SIGTRAP, SIGABRT, SIGSEGV, or -1. */
const NO_DISPLAY_STATUSES = [1, 133, 134, 139, 255];

export async function run(command: string, args: string[], options: RunCommandOptions): Promise<void> {
  if (options.sandbox && options.effect === undefined) {
    throw new SandboxError(
      "--sandbox confines web processes, not programs. Put a sandbox in the command: mullion run -- bwrap ...",
    );
  }
  if (options.json && !options.check)
    throw new InvalidArgumentError("--json prints the verdict of --check. Add that.");
  const descriptors = inheritedDescriptors();
  await Session.run(options, async (session) => {
    const window = await session.createWindow({ title: basename(command), ...sizeFor(options.output) });
    const view = window.createView();
    if (options.effect !== undefined)
      await (await import("./effect.js")).showEffect(session, view, options.effect);
    const sharing = options.check ? await session.ui.checkSharing() : undefined;
    const control = options.control === undefined ? undefined : await openControl(session, options.control);
    view.on("protocolerror", (problem) => {
      if (!options.check) session.complain(`${command} was disconnected for a ${describeProblem(problem)}`);
    });
    let app: App;
    try {
      app = await view.run(command, args, {
        stdio: options.report || options.json ? "pipe-output" : "inherit",
        descriptors,
        x11: options.x11,
        outputs: options.output,
        layout: options.floating ? "floating" : "tiled",
        keepLastFrame: options.screenshot !== undefined || options.report !== undefined,
        accessibility: options.accessibility,
        strict: options.check && "report",
        perturb: options.perturb,
        seed: options.seed,
        // An outer run's socket would drive another display.
        env: { MULLION_CONTROL: undefined },
        prepare: control?.prepare,
      });
    } catch (error) {
      if (!(error instanceof SpawnError)) throw error;
      session.complain(describeFailure(error));
      return session.end(isNotFound(error.cause) ? NOT_FOUND : CANNOT_EXECUTE);
    }
    control?.serve(app);
    passOn(app.stdout, options.json ? 2 : 1);
    passOn(app.stderr, 2);
    follow(app, session);
    if (sharing)
      session.beforeEnd.push((status) =>
        announce(checkResultOf(app, sharing, status), status, session, options),
      );
    if (app.perturbation) followPerturbation(app, app.perturbation, session);
    // The manual clock would run through all its frames before the program had started.
    if (options.clock !== "manual" || control) return;
    await app.firstFrame().catch((error) => error instanceof TimeoutError && note(error.message));
  });
}

/** What shows them all, side by side. */
function sizeFor(outputs: readonly OutputOptions[] | undefined): Size | undefined {
  if (!outputs) return undefined;
  const width = outputs.reduce((sum, output) => sum + output.width, 0);
  return { width, height: Math.max(...outputs.map(({ height }) => height)) };
}

/** The run ends with the command, and has its status. */
function follow(app: App, session: Session): void {
  session.goal = `${app.command} to exit`;
  session.onSignal = (signal) => app.forwardSignal(signal);
  void app.exited.then((status) => session.end(statusOf(status)));
  // Ending what it left running takes time, and a limit that is reached meanwhile must not hide its status.
  session.beforeEnd.push(async (status) =>
    existsSync(`/proc/${app.pid}`) ? status : statusOf(await app.exited),
  );
  // The command's own death shows in its status.
  app.view.on(
    "crash",
    ({ reason }) => reason.startsWith("Xwayland") && session.complain(withDescriptorRemedy(`${reason}.`)),
  );
  session.beforeEnd.push((status) => {
    const failed = NO_DISPLAY_STATUSES.includes(status) || (status === 0 && existsSync(`/proc/${app.pid}`));
    if (failed && !app.hasConnected && !app.x11) {
      note(`${app.command} never connected to its Wayland display. If it speaks only X11, add --x11.`);
    }
    return status;
  });
}

function followPerturbation(app: App, perturbation: Perturbation, session: Session): void {
  session.beforeStable = async () => {
    await app.firstFrame({ timeout: Infinity }).catch(() => {});
    await perturbation.finish({ timeout: Infinity, signal: session.signal });
  };
  session.beforeEnd.push((status) => {
    // A client that is disconnected may still exit with 0.
    if (status !== 0 || app.problems.length > 0)
      session.complain(describePerturbation(app, (seed) => `--perturb --seed ${seed}`));
    return status;
  });
}

async function openControl(session: Session, path: string | true): Promise<ControlSocket> {
  const { ControlSocket } = await import("./control/socket.js");
  const control = await ControlSocket.open(path === true ? undefined : path, () => session.end(0));
  session.obstacles.push(() =>
    control.pending.map((request) => `This request had no answer yet: ${request}`),
  );
  session.afterEnd.push(() => control.close());
  return control;
}

function announce(
  result: CheckResult,
  before: number,
  session: Session,
  { json }: RunCommandOptions,
): number {
  const status = result.problems.length > 0 ? 1 : before;
  if (result.problems.length > 0) session.errors.push(describeCheck(result));
  print(
    `${json ? JSON.stringify({ ok: status === 0, status, ...result }, null, 2) : describeCheck(result)}\n`,
  );
  return status;
}

/** Through the thread pool, since `process.stdout` would stop the compositor while a pipe is full. */
function passOn(output: Readable | null, fd: number): void {
  output?.pipe(createWriteStream("", { fd, autoClose: false }).on("error", () => output.resume()));
}

function isNotFound(cause: unknown): boolean {
  return cause instanceof Error && "code" in cause && (cause.code === "ENOENT" || cause.code === "ENOTDIR");
}

function statusOf({ code, signal }: ExitStatus): number {
  return signal ? SIGNALLED + constants.signals[signal] : (code ?? 0);
}
