import type { Readable, Writable } from "node:stream";
import { announce } from "../../announce.js";
import { checkOptions } from "../../check.js";
import type { Rect } from "../../geometry.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { AppCore } from "../content/programs/app-core.js";
import type { ExitStatus } from "../content/programs/program.js";
import type { OutputOptions, RunOptions } from "../content/programs/run-options.js";
import type { Perturbation } from "../diagnostics/perturber.js";
import { type ProtocolMessage, type ProtocolProblem, ProtocolWatch } from "../diagnostics/protocol-watch.js";
import { checkSignal } from "../processes/signals.js";
import type { AppOutput, OutputChoice } from "./app-outputs.js";
import { AppWindows } from "./app-windows.js";
import { uiProcesses, views } from "./cores.js";
import { LocatorScope } from "./locator.js";
import { OUTPUT_NAMES, RUN_NAMES } from "./option-names.js";
import type { View } from "./view.js";
import type { WindowHandle, WindowQuery } from "./window-handle.js";
import { findWindow } from "./window-handle.js";

/** One of a program's top-level windows, at one moment. */
export interface AppWindow {
  /** As the program set it. */
  readonly title: string;
  /** The name by which desktops know the program, such as "foot". */
  readonly appId: string;
  /** In the view's logical pixels, without any shadow. */
  readonly bounds: Rect;
}

/** A Wayland program in a view, with every process that it starts. Make one with `view.run`. */
export class App extends LocatorScope {
  /** The view that it runs in. */
  readonly view: View;
  /** As it was given to `run`. */
  readonly command: string;
  /** The path of its Wayland socket, which is its WAYLAND_DISPLAY. */
  readonly socket: string;
  /** With the option `x11`, the variables with which another program, such as xdotool, reaches its X11 display. */
  readonly x11: { readonly DISPLAY: string; readonly XAUTHORITY: string } | undefined;
  /** Resolves when the command has ended, and whatever it left running has been ended too. Never rejects. */
  readonly exited: Promise<ExitStatus>;
  /** With the option `perturb`: its seed, what has been done so far, and the means to end it. */
  readonly perturbation: Perturbation | undefined;
  readonly #core: AppCore;
  readonly #windows: AppWindows;
  readonly #protocol: ProtocolWatch;

  /** @internal */
  constructor(
    view: View,
    core: AppCore,
    { strict = false, history = false }: RunOptions,
    perturbation: Perturbation | undefined,
  ) {
    const windows = new AppWindows(view, core);
    super(windows, []);
    this.#windows = windows;
    this.#core = core;
    this.view = view;
    this.command = core.command;
    this.socket = core.socket;
    this.x11 = core.x11;
    this.exited = core.exited;
    this.perturbation = perturbation;
    this.#protocol = new ProtocolWatch(strict, history, (problem) =>
      queueMicrotask(() => view.emit("protocolerror", problem, this)),
    );
    core.display.onClient.add((client) => this.#protocol.follow(client));
  }

  /** Of the command itself. */
  get pid(): number {
    return this.#core.program.pid;
  }

  /** Whether any of its processes has ever connected to its display. */
  get hasConnected(): boolean {
    return this.#core.display.hasConnected;
  }

  /** Null unless `stdio` is "pipe". */
  get stdin(): Writable | null {
    return this.#core.program.stdin;
  }

  /** Null unless `stdio` is "pipe". */
  get stdout(): Readable | null {
    return this.#core.program.stdout;
  }

  /** Null unless `stdio` is "pipe". */
  get stderr(): Readable | null {
    return this.#core.program.stderr;
  }

  /** Its top-level windows, oldest first. */
  get windows(): AppWindow[] {
    const { windows, arrangement } = this.#core.display.desktop;
    return [...windows].map((window) => {
      return { title: window.title, appId: window.appId, bounds: arrangement.rectOf(window) };
    });
  }

  /** The same windows, as objects that stay current. */
  get windowHandles(): WindowHandle[] {
    return this.#windows.windows().map(this.#windows.handleOf);
  }

  /** Its monitors, from left to right. */
  get outputs(): AppOutput[] {
    return this.#windows.outputs.list;
  }

  /** Plugs in a monitor, to the right of the others. One that followed the view's size keeps the size that it has. */
  addOutput(options: OutputOptions): AppOutput {
    warnOfUnknown(options, OUTPUT_NAMES);
    return this.#windows.outputs.add(options);
  }

  /** Gives a monitor another size or scale. Those to its right move, with their windows. */
  changeOutput(output: OutputChoice, options: Partial<OutputOptions>): AppOutput {
    warnOfUnknown(options, OUTPUT_NAMES);
    return this.#windows.outputs.change(output, options);
  }

  /** Unplugs a monitor. Its windows go to the first of the others, and its panels are closed. */
  removeOutput(output: OutputChoice): void {
    this.#windows.outputs.remove(output);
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
    return this.#core.program.output;
  }

  /** Resolves with its oldest window that fits, once that has been drawn. */
  waitForWindow(query: WindowQuery = {}): Promise<WindowHandle> {
    return findWindow(this.#windows, query);
  }

  /** Whether it asks, for a window that is shown, that the screen stay on. The host is then asked the same. */
  get inhibitsIdle(): boolean {
    return this.#core.display.access.inhibitsIdle;
  }

  /** Resolves once a window of it has been composited. Rejects if it ends without ever drawing one. */
  firstFrame(options?: WaitOptions): Promise<void> {
    const { view, display } = this.#core;
    const awaited = (): string => (view.content === display ? view.explain() : display.explain());
    return waitFor(
      () => `the first frame of ${awaited()}`,
      options,
      () => this.#core.firstFrame,
    );
  }

  /** Signals the command. Returns false if it has already ended. */
  kill(signal: NodeJS.Signals = "SIGTERM"): boolean {
    return this.#core.program.kill(checkSignal(signal, "SIGTERM"));
  }

  /** Passes on a signal that this process got, unless the command got it too, as it does a terminal's Ctrl-C. */
  forwardSignal(signal: NodeJS.Signals): void {
    this.#core.program.forward(checkSignal(signal, "SIGTERM"));
  }

  /** Asks each of its windows to close, as a click on a close button would. The program may refuse. */
  closeWindows(): void {
    for (const window of this.#core.display.desktop.windows) window.askToClose();
  }

  /** Ends all its processes, with SIGTERM and a second later SIGKILL. The view stays open, and gets no `crash`. */
  close(): Promise<void> {
    return this.#core.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

export async function runApp(
  view: View,
  command: string,
  args: readonly string[],
  options: RunOptions,
): Promise<App> {
  const runtime = uiProcesses.coreOf(view.ui);
  const { input, runDefaults } = runtime;
  checkOptions(options);
  const { strict = runDefaults.strict, history = runDefaults.history, seed = runDefaults.seed } = options;
  const { perturb = options.seed !== undefined || (runDefaults.perturb ?? seed !== undefined) } = options;
  const settings = { ...options, strict, history, perturb, seed };
  warnOfUnknown(settings, RUN_NAMES);
  const perturbing = perturb === true ? await import("../diagnostics/perturber.js") : undefined;
  const app = await AppCore.start(
    views.coreOf(view),
    input,
    command,
    args,
    settings,
    (core) => new App(view, core, settings, perturbing && new perturbing.Perturber(runtime, core, seed)),
  );
  announce(() => view.emit("run", app));
  return app;
}
