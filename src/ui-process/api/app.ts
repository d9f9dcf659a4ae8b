import type { Readable, Writable } from "node:stream";
import { announce } from "../../announce.js";
import { invalid } from "../../check.js";
import { ClosedError, MullionError, messageOf, ProcessExitedError, SpawnError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { AppDisplay } from "../content/programs/app-display.js";
import { DisplaySocket } from "../content/programs/display-socket.js";
import { programEnvironment } from "../content/programs/environment.js";
import { type ExitStatus, isSignal, Program } from "../content/programs/program.js";
import type { ProgramBuses } from "../content/programs/program-buses.js";
import { checkRun, type RunOptions } from "../content/programs/run-options.js";
import { ScreenWindows } from "../content/programs/screen-windows.js";
import type { Xwayland } from "../content/programs/xwayland/xwayland.js";
import { type ProtocolMessage, type ProtocolProblem, ProtocolWatch } from "../diagnostics/protocol-watch.js";
import { AppWindows } from "./app-windows.js";
import { LocatorScope } from "./locator.js";
import type { View } from "./view.js";
import type { WindowHandle, WindowQuery } from "./window-handle.js";

/** One of a program's top-level windows, at one moment. */
export interface AppWindow {
  readonly title: string;
  readonly appId: string;
  /** In the view's logical pixels, without any shadow. */
  readonly bounds: Rect;
}

/** A Wayland program in a view, with every process that it starts. Make one with `view.run`. */
export class App extends LocatorScope {
  readonly view: View;
  readonly command: string;
  /** The path of its Wayland socket, which is its WAYLAND_DISPLAY. */
  readonly socket: string;
  /** With the option `x11`, the variables with which another program, such as xdotool, reaches its X11 display. */
  readonly x11: { readonly DISPLAY: string; readonly XAUTHORITY: string } | undefined;
  /** Resolves when the command has ended, and whatever it left running has been ended too. Never rejects. */
  readonly exited: Promise<ExitStatus>;
  /** @internal */
  readonly display: AppDisplay;
  /** @internal */
  readonly program: Program;
  readonly #firstFrame: Promise<void>;
  readonly #windows: AppWindows;
  readonly #protocol: ProtocolWatch;
  #stopping = false;

  /** @internal */
  static start(view: View, command: string, args: readonly string[], options: RunOptions): Promise<App> {
    return waitFor(`${command} to start`, options, async (givenUp) => {
      view.assertOpen();
      const { strict = view.ui.options.strict, history = view.ui.options.history } = options;
      const settings = { ...options, strict, history };
      checkRun(command, args, settings);
      const x11 = options.x11 ? await import("../content/programs/xwayland/xwayland.js") : undefined;
      const buses = options.accessibility
        ? await (await import("../content/programs/program-buses.js")).startBuses(view.ui.env, givenUp)
        : undefined;
      let app: App | undefined;
      try {
        view.assertOpen();
        app = new App(view, command, args, settings, buses, x11?.Xwayland);
        await app.program.started;
        givenUp.throwIfAborted();
        view.assertOpen();
      } catch (error) {
        await (app ?? buses)?.close();
        throw error;
      }
      // Only now, so that a command that cannot start leaves the view as it was.
      view.show(app.display);
      announce(() => view.emit("run", app));
      return app;
    });
  }

  private constructor(
    view: View,
    command: string,
    args: readonly string[],
    options: RunOptions,
    buses: ProgramBuses | undefined,
    X11: typeof Xwayland | undefined,
  ) {
    super(() => this.#windows, []);
    const { env, cwd, descriptors, stdio = "ignore", layout = "tiled", keepLastFrame = false } = options;
    this.view = view;
    this.command = command;
    const owner = { explain: (trouble: string) => this.#explain(trouble), stop: () => this.close() };
    this.display = new AppDisplay(view, owner, { layout, keepLastFrame });
    const windows = new ScreenWindows(this.display.desktop);
    this.#windows = new AppWindows(view, buses, {
      windows: () => windows.list(),
      explain: () => this.display.explain(),
      end: () => (this.program.status ? this.#ending("It has no windows or widgets any more") : undefined),
    });
    this.#protocol = new ProtocolWatch(options.strict ?? false, options.history ?? false, (problem) =>
      queueMicrotask(() => view.emit("protocolerror", problem, this)),
    );
    this.display.onClient.add((client) => this.#protocol.follow(client));
    const socket = new DisplaySocket(view.ui.env, (fd) => this.display.connect(fd));
    this.socket = socket.path;
    let xwayland: Xwayland | undefined;
    try {
      const { compositor, input } = view.ui;
      const { display } = this;
      const served = { compositor, seat: input.seat, display, pid: () => this.pid };
      xwayland = display.x11 = X11 && new X11(served, view.ui.env, socket.folder);
      this.x11 = xwayland?.env;
      const environment = {
        ...programEnvironment(
          view.ui.env,
          socket.path,
          { ...env, ...options.prepare?.(socket.folder) },
          this.x11,
        ),
        ...buses?.env,
        MULLION_VIEW_TOKEN: this.display.claimed.claim.token,
      };
      this.program = new Program(command, args, {
        env: environment,
        cwd,
        stdio,
        descriptors,
        folder: socket.folder,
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
    const stopListening = view.onClose.add(() => view.closeAfter(this.close()));
    xwayland?.onFailure.add(({ reason, signal, code }) => {
      if (this.#stopping || view.pane.content !== this.display) return;
      queueMicrotask(() =>
        view.emit("crash", { reason, signal: signal ?? undefined, code: code ?? undefined }),
      );
    });
    this.exited = this.program.ended.then(async (status) => {
      if (xwayland) await xwayland.close();
      socket.close();
      this.#ended(status);
      await buses?.close();
      stopListening();
      return status;
    });
    this.#firstFrame = this.#awaitFirstFrame();
    this.#firstFrame.catch(() => {});
  }

  /** Of the command itself. */
  get pid(): number {
    return this.program.pid;
  }

  /** Whether any of its processes has ever connected to its display. */
  get hasConnected(): boolean {
    return this.display.hasConnected;
  }

  /** Null unless `stdio` is "pipe". */
  get stdin(): Writable | null {
    return this.program.stdin;
  }

  /** Null unless `stdio` is "pipe". */
  get stdout(): Readable | null {
    return this.program.stdout;
  }

  /** Null unless `stdio` is "pipe". */
  get stderr(): Readable | null {
    return this.program.stderr;
  }

  /** Its top-level windows, oldest first. */
  get windows(): AppWindow[] {
    const { windows, arrangement } = this.display.desktop;
    return [...windows].map((window) => {
      return { title: window.title, appId: window.appId, bounds: arrangement.rectOf(window) };
    });
  }

  /** The same windows, as objects that stay current. */
  get windowHandles(): WindowHandle[] {
    return this.#windows.handles;
  }

  /** What it has done against the protocol: each kind once for each surface, and at most 256. */
  get problems(): ProtocolProblem[] {
    return this.#protocol.problems;
  }

  /** Its last 200 requests and events. There are none without `history` or `strict`. */
  get messages(): ProtocolMessage[] {
    return this.#protocol.messages;
  }

  /** The last 32 KiB of its stderr, and with `history` or a pipe, of its stdout. Empty if `stdio` is "inherit". */
  get output(): string {
    return this.program.output;
  }

  /** Resolves with its oldest window that fits, once that has been drawn. */
  waitForWindow(query: WindowQuery = {}): Promise<WindowHandle> {
    return this.#windows.waitFor(query);
  }

  /** Resolves once a window of it has been composited. Rejects if it ends without ever drawing one. */
  firstFrame(options?: WaitOptions): Promise<void> {
    const awaited = (): string =>
      this.view.pane.content === this.display ? this.view.explain() : this.display.explain();
    return waitFor(
      () => `the first frame of ${awaited()}`,
      options,
      () => this.#firstFrame,
    );
  }

  /** Signals the command. Returns false if it has already ended. */
  kill(signal: NodeJS.Signals = "SIGTERM"): boolean {
    return this.program.kill(checkSignal(signal));
  }

  /** Passes on a signal that this process got, unless the command got it too, as it does a terminal's Ctrl-C. */
  forwardSignal(signal: NodeJS.Signals): void {
    this.program.forward(checkSignal(signal));
  }

  /** Asks each of its windows to close, as a click on a close button would. The program may refuse. */
  closeWindows(): void {
    for (const window of this.display.desktop.windows) window.askToClose();
  }

  /** Ends all its processes, with SIGTERM and a second later SIGKILL. The view stays open, and gets no `crash`. */
  async close(): Promise<void> {
    this.#stopping ||= !this.program.status;
    this.program.stop();
    await this.exited;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #awaitFirstFrame(): Promise<void> {
    const { view, display } = this;
    return new Promise((resolve, reject) => {
      const stop = view.pane.onPresented.add((scene) => {
        if (view.pane.content !== display || scene.isEmpty) return;
        stop();
        resolve();
      });
      void this.exited.then(() => {
        stop();
        if (display.hasDrawn) resolve();
        else reject(this.#ending("No frame will come"));
      });
    });
  }

  #ended({ signal }: ExitStatus): void {
    const { view, display } = this;
    // What it sent last may not have been read yet.
    view.ui.compositor.server.dispatch();
    display.disconnectAll();
    if (view.pane.content !== display) return;
    view.onFailure.emit(this.#ending("No frame will come"));
    if (!signal || this.#stopping) return;
    queueMicrotask(() => view.emit("crash", { reason: `killed by ${signal}`, signal, code: undefined }));
  }

  #ending(loss: string): Error {
    if (this.#stopping) return new ClosedError(`${this.command} was closed.`);
    return new ProcessExitedError(`${loss}: ${this.display.explain()}`);
  }

  #explain(trouble: string): string {
    const { status, lastErrors } = this.program;
    const end = status?.signal ? `was killed by ${status.signal}` : `exited with status ${status?.code}`;
    const facts = status ? `${end}, and ${trouble}` : trouble;
    const output = lastErrors && `. The end of its stderr:\n${lastErrors.replace(/^/gm, "  ")}`;
    return `${this.command} (pid ${this.pid}) ${facts}${output}`;
  }
}

function checkSignal(signal: NodeJS.Signals): NodeJS.Signals {
  if (isSignal(signal)) return signal;
  throw invalid("The signal", 'a name such as "SIGTERM"', signal);
}
