import type { Readable, Writable } from "node:stream";
import { invalid } from "../../check.js";
import { ClosedError, MullionError, messageOf, ProcessExitedError, SpawnError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { AppDisplay } from "../content/programs/app-display.js";
import { DisplaySocket } from "../content/programs/display-socket.js";
import { programEnvironment } from "../content/programs/environment.js";
import { type ExitStatus, isSignal, Program } from "../content/programs/program.js";
import { checkRun, type RunOptions } from "../content/programs/run-options.js";
import type { View } from "./view.js";

/** One of a program's top-level windows, at one moment. */
export interface AppWindow {
  readonly title: string;
  readonly appId: string;
  /** In the view's logical pixels, without any shadow. */
  readonly bounds: Rect;
}

/** A Wayland program in a view, with every process that it starts. Make one with `view.run`. */
export class App {
  readonly view: View;
  readonly command: string;
  /** The path of its Wayland socket, which is its WAYLAND_DISPLAY. */
  readonly socket: string;
  /** Resolves when the command has ended, and whatever it left running has been ended too. Never rejects. */
  readonly exited: Promise<ExitStatus>;
  /** @internal */
  readonly display: AppDisplay;
  /** @internal */
  readonly program: Program;
  readonly #firstFrame: Promise<void>;
  #stopping = false;

  /** @internal */
  static start(view: View, command: string, args: readonly string[], options: RunOptions): Promise<App> {
    return waitFor(`${command} to start`, options, async (givenUp) => {
      view.assertOpen();
      checkRun(command, args, options);
      const app = new App(view, command, args, options);
      try {
        await app.program.started;
        givenUp.throwIfAborted();
        view.assertOpen();
      } catch (error) {
        await app.close();
        throw error;
      }
      // Only now, so that a command that cannot start leaves the view as it was.
      view.show(app.display);
      return app;
    });
  }

  private constructor(view: View, command: string, args: readonly string[], options: RunOptions) {
    const { env, cwd, descriptors, stdio = "ignore", layout = "tiled", keepLastFrame = false } = options;
    this.view = view;
    this.command = command;
    const owner = { explain: (trouble: string) => this.#explain(trouble), stop: () => this.close() };
    this.display = new AppDisplay(view, owner, { layout, keepLastFrame });
    const socket = new DisplaySocket(view.ui.env, (fd) => this.display.connect(fd));
    this.socket = socket.path;
    try {
      const environment = {
        ...programEnvironment(view.ui.env, socket.path, env),
        MULLION_VIEW_TOKEN: this.display.claimed.claim.token,
      };
      this.program = new Program(command, args, {
        env: environment,
        cwd,
        stdio,
        descriptors,
        folder: socket.folder,
      });
    } catch (cause) {
      socket.close();
      this.display.disconnectAll();
      throw cause instanceof MullionError
        ? cause
        : new SpawnError(`Cannot run ${command}: ${messageOf(cause)}.`, { cause });
    }
    const stopListening = view.onClose.add(() => view.closeAfter(this.close()));
    this.exited = this.program.ended.then((status) => {
      stopListening();
      socket.close();
      this.#ended(status);
      return status;
    });
    this.#firstFrame = this.#awaitFirstFrame();
    this.#firstFrame.catch(() => {});
  }

  /** Of the command itself. */
  get pid(): number {
    return this.program.pid;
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
        else reject(this.#noMoreFrames());
      });
    });
  }

  #ended({ signal }: ExitStatus): void {
    const { view, display } = this;
    // What it sent last may not have been read yet.
    view.ui.compositor.server.dispatch();
    display.disconnectAll();
    if (view.pane.content !== display) return;
    view.onFailure.emit(this.#noMoreFrames());
    if (!signal || this.#stopping) return;
    queueMicrotask(() => view.emit("crash", { reason: `killed by ${signal}`, signal, code: undefined }));
  }

  #noMoreFrames(): Error {
    if (this.#stopping) return new ClosedError(`${this.command} was closed.`);
    return new ProcessExitedError(`No frame will come: ${this.display.explain()}`);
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
