import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkBoolean, checkChoice, checkObject, checkOptions, checkString } from "../../check.js";
import type { FileError, HostError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions, waitFor } from "../../wait.js";
import { checkRunDefaults } from "../content/programs/run-options.js";
import { Runtime } from "../content/runtime.js";
import type { Inspection } from "../diagnostics/inspection.js";
import type { SharingChecker } from "../diagnostics/sharing-checker.js";
import type { HostName } from "../hosts/host.js";
import { HOST_NAMES, openHost } from "../hosts/index.js";
import type { WebProcessOptions } from "../processes/process-options.js";
import { openRenderer } from "../render/index.js";
import type { Renderer, RendererName } from "../render/renderer.js";
import type { Clock, ClockKind } from "../stage/clock.js";
import { Stage } from "../stage/stage.js";
import { Clipboard } from "./clipboard.js";
import { uiProcesses, webProcesses, windows } from "./cores.js";
import type { Faults } from "./faults.js";
import { PROCESS_NAMES } from "./option-names.js";
import { WebProcess } from "./web-process.js";
import { openWindow, type Window, type WindowOptions } from "./window.js";

/** The options of `UIProcess.start`. */
export interface UIProcessOptions extends WaitOptions {
  /** Where windows appear. "auto", the default, tries Wayland, then X11, then headless. */
  host?: HostName | "auto" | undefined;
  /** "display", the default, follows the host. "manual" gives frames only on `clock.step`. */
  clock?: ClockKind | undefined;
  /** "auto", the default, is "gles" on a hardware driver and "software" otherwise. */
  renderer?: RendererName | "auto" | undefined;
  /** The DRM node to render on, or "software". By default the host's, or the first that works. */
  device?: string | undefined;
  /** Whether a view's buffer may go to the host without being copied. True by default; never under the manual clock. */
  passThrough?: boolean | undefined;
  /** The environment that names the host's display, and that children inherit. `process.env` by default. */
  env?: NodeJS.ProcessEnv | undefined;
  /** A file for a trace of every frame, which Perfetto opens. It is complete once `close` resolves. */
  trace?: string | undefined;
  /** The default of this option of `view.run`. */
  strict?: boolean | "report" | undefined;
  /** The default of this option of `view.run`. */
  history?: boolean | undefined;
  /** The default of this option of `view.run`. */
  perturb?: boolean | undefined;
  /** The default of this option of `view.run`. */
  seed?: number | undefined;
}

/** The events of a UI process. */
export interface UIProcessEvents {
  /** A window has opened. */
  window: [window: Window];
  /** The host went away. The UI process closes itself next. */
  hostlost: [error: HostError];
  /** The trace could not be written in full. It comes while closing, and with no listener it is printed. */
  traceerror: [error: FileError];
  /** Every window is closed and every child is gone. */
  close: [];
}

/** Owns the windows, the embedded compositor and every child. It keeps Node running until it is closed. */
export class UIProcess extends EventEmitter<UIProcessEvents> {
  readonly #core: Runtime;
  readonly #stage: Stage;
  readonly #clipboard: Clipboard;

  /** Connects to a host and starts the compositor. */
  static async start(options: UIProcessOptions = {}): Promise<UIProcess> {
    checkOptions(options, {
      host: true,
      clock: true,
      renderer: true,
      device: true,
      passThrough: true,
      env: true,
      trace: true,
      strict: true,
      history: true,
      perturb: true,
      seed: true,
      ...WAIT_NAMES,
    });
    const { host = "auto", clock = "display", renderer = "auto", device, passThrough = true } = options;
    checkChoice("host", host, ["auto", ...HOST_NAMES]);
    checkChoice("clock", clock, ["display", "manual"]);
    checkChoice("renderer", renderer, ["auto", "software", "gles"]);
    checkBoolean("passThrough", passThrough);
    checkRunDefaults(options);
    if (options.env !== undefined) checkObject("env", options.env);
    if (options.trace !== undefined) checkString("trace", options.trace);
    const { env = process.env } = options;
    const ui = await waitFor(`the host "${host}" and the graphics driver`, options, async (givenUp) => {
      const display = await openHost(host, env);
      let opened: Renderer | undefined;
      try {
        opened = await openRenderer({ renderer, device, env }, display);
        givenUp.throwIfAborted();
        return new UIProcess(new Stage(display, opened, { clock, passThrough, env }), options);
      } catch (error) {
        opened?.close();
        display.close();
        throw error;
      }
    });
    if (options.trace !== undefined)
      await (await import("../diagnostics/tracer.js")).Tracer.start(ui.#core, options.trace, (error) => {
        if (!announce(() => ui.emit("traceerror", error)))
          process.emitWarning(error.message, { code: error.code });
      });
    return ui;
  }

  private constructor(stage: Stage, { strict, history, perturb, seed }: UIProcessOptions) {
    super();
    this.#stage = stage;
    this.#core = new Runtime(stage, { strict, history, perturb, seed });
    this.#clipboard = new Clipboard(stage, this.#core.input.clipboard);
    uiProcesses.add(this, this.#core);
    this.#core.webProcesses.onStart.add((core) => void new WebProcess(this, core));
    stage.onClosed.add(() => announce(() => this.emit("close")));
    stage.host.onLost.add((error) => {
      if (!announce(() => this.emit("hostlost", error)))
        process.emitWarning(error.message, { code: error.code });
    });
  }

  /** The host that is in use. */
  get host(): HostName {
    return this.#stage.host.name;
  }

  /** The screen that windows can be placed on, in logical pixels. Only X11 has one. */
  get screenSize(): Size | undefined {
    return this.#stage.host.screenSize;
  }

  /** The renderer that is in use. */
  get rendererName(): RendererName {
    return this.#stage.renderer.name;
  }

  /** The source of frame callbacks and of pages' timestamps. */
  get clock(): Clock {
    return this.#stage.clock;
  }

  /** The clipboard's text. */
  get clipboard(): Clipboard {
    return this.#clipboard;
  }

  /** The open windows, oldest first. */
  get windows(): readonly Window[] {
    return Array.from(this.#stage.windows, (window) => windows.facadeOf(window));
  }

  /** Whether `close` has been called, or the host has gone. */
  get closed(): boolean {
    return this.#stage.closed;
  }

  /** Opens a window on the host. */
  createWindow(options: WindowOptions & WaitOptions = {}): Promise<Window> {
    warnOfUnknown(options, {
      title: true,
      width: true,
      height: true,
      x: true,
      y: true,
      fullscreen: true,
      scale: true,
      background: true,
      ...WAIT_NAMES,
    });
    return waitFor(`the ${this.host} host to open a window`, options, async (givenUp) => {
      this.#stage.assertOpen();
      const window = await openWindow(this, options);
      if (givenUp.aborted) await window.close();
      return window;
    });
  }

  /** Starts a web process for kernels, or for pages to share. It runs until it, or the UI process, is closed. */
  async spawnWebProcess(options?: WebProcessOptions & WaitOptions): Promise<WebProcess> {
    warnOfUnknown(options, PROCESS_NAMES);
    return webProcesses.facadeOf(await this.#core.webProcesses.spawn(options, options));
  }

  /** Starts and warms up a web process, which the next `load` with the same options takes as its own. */
  async prewarm(options?: WebProcessOptions & WaitOptions): Promise<void> {
    warnOfUnknown(options, PROCESS_NAMES);
    await this.#core.webProcesses.spawn(options, options, true);
  }

  /** Describes every view, client, surface and buffer as it is now. */
  async inspect(): Promise<Inspection> {
    return (await import("../diagnostics/inspection.js")).inspect(this.#core);
  }

  /** The means to make things go wrong on purpose, for tests. */
  async faults(): Promise<Faults> {
    const { faultsOf } = await import("./faults.js");
    this.#stage.assertOpen();
    return faultsOf(this);
  }

  /** Starts checking how clients share their buffers. That costs a copy of every frame. */
  async checkSharing(): Promise<SharingChecker> {
    return new (await import("../diagnostics/sharing-checker.js")).SharingChecker(this.#core);
  }

  /** Closes every window and ends every child. Safe at any moment, and more than once. */
  close(): Promise<void> {
    return this.#stage.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
