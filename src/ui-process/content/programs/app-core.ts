import { Budget } from "../../../budget.js";
import { ClosedError, MullionError, messageOf, ProcessExitedError, SpawnError } from "../../../errors.js";
import { waitFor } from "../../../wait.js";
import type { Input } from "../../input/input.js";
import type { StageView } from "../../stage/stage-view.js";
import { AppDisplay } from "./app-display.js";
import { DisplaySocket } from "./display-socket.js";
import { programEnvironment } from "./environment.js";
import { type ExitStatus, Program } from "./program.js";
import type { RunningBuses } from "./program-buses.js";
import { checkRun, type RunOptions } from "./run-options.js";
import type { Xwayland } from "./xwayland/xwayland.js";

/** What lies behind an App: a program's processes, the socket that they connect to, and their display. */
export class AppCore {
  readonly socket: string;
  readonly x11: { readonly DISPLAY: string; readonly XAUTHORITY: string } | undefined;
  readonly display: AppDisplay;
  readonly program: Program;
  readonly exited: Promise<ExitStatus>;
  readonly firstFrame: Promise<void>;
  readonly #xwayland: Xwayland | undefined;
  #stopping = false;

  /** Resolves to what `wrap` returns, which runs before the program can have connected. */
  static start<Wrapped>(
    view: StageView,
    input: Input,
    command: string,
    args: readonly string[],
    options: RunOptions,
    wrap: (app: AppCore) => Wrapped,
  ): Promise<Wrapped> {
    return waitFor(`${command} to start`, options, async (givenUp) => {
      view.assertOpen();
      checkRun(command, args, options);
      const x11 = options.x11 ? await import("./xwayland/xwayland.js") : undefined;
      const budget = new Budget();
      const buses = options.accessibility
        ? await (await import("./program-buses.js")).ProgramBuses.start(view.stage.env, budget, givenUp)
        : undefined;
      let wrapped: Wrapped;
      let app: AppCore | undefined;
      try {
        view.assertOpen();
        app = new AppCore(view, input, command, args, options, budget, buses, x11?.Xwayland);
        wrapped = wrap(app);
        await app.program.started;
        givenUp.throwIfAborted();
        view.assertOpen();
      } catch (error) {
        await (app ?? buses)?.close();
        throw error;
      }
      // Only now, so that a command that cannot start leaves the view as it was.
      view.show(app.display);
      app.#xwayland?.listen();
      return wrapped;
    });
  }

  private constructor(
    readonly view: StageView,
    input: Input,
    readonly command: string,
    args: readonly string[],
    options: RunOptions,
    budget: Budget,
    readonly buses: RunningBuses | undefined,
    X11: typeof Xwayland | undefined,
  ) {
    const { cwd, descriptors, stdio = "ignore", layout = "tiled", keepLastFrame = false } = options;
    const outputs = options.outputs?.map(({ width, height, scale }) => ({ width, height, scale }));
    const owner = { explain: (trouble: string) => this.#explain(trouble), stop: () => this.close() };
    this.display = new AppDisplay(view, input, owner, { layout, keepLastFrame, outputs, budget });
    const socket = new DisplaySocket(view.stage.env, (fd) => this.display.connect(fd));
    this.socket = socket.path;
    let xwayland: Xwayland | undefined;
    try {
      const { display } = this;
      const served = {
        compositor: view.stage.compositor,
        seat: input.seat,
        display,
        pid: () => this.program.pid,
      };
      xwayland = display.x11 = X11 && new X11(served, view.stage.env, socket.folder);
      this.x11 = xwayland?.env;
      const { folder, path } = socket;
      const env = {
        ...programEnvironment(
          view.stage.env,
          path,
          { ...options.env, ...options.prepare?.(folder) },
          this.x11,
        ),
        ...buses?.env,
        MULLION_VIEW_TOKEN: this.display.claimed.claim.token,
      };
      this.program = new Program(command, args, {
        env,
        cwd,
        stdio,
        descriptors,
        folder,
        keepsOutput: options.history,
      });
    } catch (cause) {
      void xwayland?.close();
      socket.close();
      this.display.disconnectAll();
      throw cause instanceof MullionError
        ? cause
        : new SpawnError(`Cannot run ${command}: ${messageOf(cause)}.`, { cause });
    }
    this.#xwayland = xwayland;
    const stopListening = view.onClose.add(() => view.closeAfter(this.close()));
    xwayland?.onFailure.add((crash) => {
      if (!this.#stopping && view.content === this.display) view.onCrash.emit(crash);
    });
    this.exited = this.program.ended.then(async (status) => {
      if (xwayland) await xwayland.close();
      socket.close();
      this.#ended(status);
      await buses?.close();
      stopListening();
      return status;
    });
    this.firstFrame = this.#awaitFirstFrame();
    this.firstFrame.catch(() => {});
  }

  /** Ends all its processes, with SIGTERM and a second later SIGKILL. The view stays open, and gets no `crash`. */
  async close(): Promise<void> {
    this.#stopping ||= !this.program.status;
    this.program.stop();
    await this.exited;
  }

  #awaitFirstFrame(): Promise<void> {
    const { view, display } = this;
    return new Promise((resolve, reject) => {
      const stop = view.onFrame.add(() => {
        if (view.content !== display) return;
        stop();
        resolve();
      });
      void this.exited.then(() => {
        stop();
        if (display.hasDrawn) resolve();
        else reject(this.ending("No frame will come"));
      });
    });
  }

  #ended({ signal }: ExitStatus): void {
    const { view, display } = this;
    // What it sent last may not have been read yet.
    view.stage.compositor.server.dispatch();
    display.disconnectAll();
    if (view.content !== display) return;
    view.onFailure.emit(this.ending("No frame will come"));
    if (!signal || this.#stopping) return;
    view.onCrash.emit({ reason: `killed by ${signal}`, signal, code: undefined });
  }

  /** The error for a wait that its end has cut short. */
  ending(loss: string): Error {
    if (this.#stopping) return new ClosedError(`${this.command} was closed.`);
    return new ProcessExitedError(`${loss}: ${this.display.explain()}`);
  }

  #explain(trouble: string): string {
    const { status, lastErrors } = this.program;
    const end = status?.signal ? `was killed by ${status.signal}` : `exited with status ${status?.code}`;
    const facts = status ? `${end}, and ${trouble}` : trouble;
    const output = lastErrors && `. The end of its stderr:\n${lastErrors.replace(/^/gm, "  ")}`;
    return `${this.command} (pid ${this.program.pid}) ${facts}${output}`;
  }
}
