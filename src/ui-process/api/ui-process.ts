import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkBoolean, checkChoice, checkObject, checkOptions, checkString } from "../../check.js";
import { ClosedError, type FileError, type HostError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { Compositor } from "../compositor/compositor.js";
import { addLinuxDmabuf } from "../compositor/linux-dmabuf.js";
import { MullionViews } from "../compositor/mullion-view.js";
import type { Inspection } from "../diagnostics/inspection.js";
import { Probes } from "../diagnostics/probes.js";
import type { SharingChecker } from "../diagnostics/sharing-checker.js";
import type { Host, HostName } from "../hosts/host.js";
import { HOST_NAMES, openHost } from "../hosts/index.js";
import { Input } from "../input/input.js";
import { WebProcesses } from "../processes/web-processes.js";
import { Relays } from "../relays.js";
import { openRenderer } from "../render/index.js";
import type { Renderer, RendererName } from "../render/renderer.js";
import { type Clock, type ClockKind, DisplayClock, type FrameClock, ManualClock } from "../stage/clock.js";
import { Ending } from "../stage/ending.js";
import type { Clipboard } from "./clipboard.js";
import type { Faults } from "./faults.js";
import type { WebProcess, WebProcessOptions } from "./web-process.js";
import { Window, type WindowOptions } from "./window.js";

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
}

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

/** Under the manual clock, which buffers a client has free must not depend on the host's timing. */
function passesThrough({ passThrough, clock }: UIProcessOptions): boolean {
  return passThrough !== false && clock !== "manual";
}

/** Owns the windows, the embedded compositor and every child. It keeps Node running until it is closed. */
export class UIProcess extends EventEmitter<UIProcessEvents> {
  /** @internal */
  readonly options: Readonly<UIProcessOptions>;
  /** @internal Whether clients' buffers may go to a host. */
  readonly passesThrough: boolean;
  /** @internal */
  readonly env: NodeJS.ProcessEnv;
  /** @internal */
  readonly hostDisplay: Host;
  /** @internal */
  readonly renderer: Renderer;
  /** @internal */
  readonly compositor = new Compositor();
  /** @internal */
  readonly probes = new Probes();
  /** @internal */
  readonly relays = new Relays(this.compositor.server);
  /** @internal */
  readonly frameClock: FrameClock;
  /** @internal */
  readonly onWindow = new Listeners<[Window]>();
  /** @internal It is closing. Whoever owns a child stops it here, and passes the wait to `closeAfter`. */
  readonly onClose = new Listeners();
  /** @internal */
  readonly input: Input;
  /** @internal */
  readonly mullionViews = new MullionViews(this.compositor);
  /** @internal */
  readonly webProcesses: WebProcesses = new WebProcesses(this);
  #windows: readonly Window[] = [];
  #viewCount = 0;
  readonly #ending = new Ending();
  #closed = false;

  static async start(options: UIProcessOptions = {}): Promise<UIProcess> {
    checkOptions(options);
    const { host = "auto", clock = "display", renderer = "auto", device, passThrough = true } = options;
    checkChoice("host", host, ["auto", ...HOST_NAMES]);
    checkChoice("clock", clock, ["display", "manual"]);
    checkChoice("renderer", renderer, ["auto", "software", "gles"]);
    checkBoolean("passThrough", passThrough);
    if (options.env !== undefined) checkObject("env", options.env);
    if (options.trace !== undefined) checkString("trace", options.trace);
    const ui = await waitFor(`the host "${host}" and the graphics driver`, options, async (givenUp) => {
      const display = await openHost(host, options.env ?? process.env);
      let opened: Renderer | undefined;
      try {
        opened = await openRenderer(
          { renderer, device, passThrough: passesThrough(options), env: options.env },
          display,
        );
        givenUp.throwIfAborted();
        return new UIProcess(options, display, opened);
      } catch (error) {
        opened?.close();
        display.close();
        throw error;
      }
    });
    if (options.trace !== undefined)
      await (await import("../diagnostics/tracer.js")).Tracer.start(ui, options.trace);
    return ui;
  }

  private constructor(options: UIProcessOptions, host: Host, renderer: Renderer) {
    super();
    this.options = { ...options };
    this.passesThrough = host.name !== "headless" && passesThrough(options);
    this.env = options.env ?? process.env;
    this.hostDisplay = host;
    this.renderer = renderer;
    this.input = new Input(this);
    if (renderer.dmabuf) addLinuxDmabuf(this.compositor, renderer.dmabuf);
    this.frameClock = options.clock === "manual" ? new ManualClock(() => this.#windows) : new DisplayClock();
    this.compositor.server.onInternalError.add((error) =>
      process.emitWarning("A client was disconnected because of a fault in Mullion.", {
        code: "MULLION_INTERNAL_ERROR",
        detail: error instanceof Error ? error.stack : String(error),
      }),
    );
    host.onLost.add((error) => {
      queueMicrotask(() => this.close());
      if (!announce(() => this.emit("hostlost", error)))
        process.emitWarning(error.message, { code: error.code });
    });
  }

  /** The host that is in use. */
  get host(): HostName {
    return this.hostDisplay.name;
  }

  /** The renderer that is in use. */
  get rendererName(): RendererName {
    return this.renderer.name;
  }

  get clock(): Clock {
    return this.frameClock;
  }

  /** The clipboard's text. */
  get clipboard(): Clipboard {
    return this.input.clipboard;
  }

  /** The open windows, oldest first. */
  get windows(): readonly Window[] {
    return this.#windows;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** Opens a window on the host. */
  createWindow(options: WindowOptions & WaitOptions = {}): Promise<Window> {
    return waitFor(`the ${this.host} host to open a window`, options, async (givenUp) => {
      this.assertOpen();
      const window = await Window.open(this, options);
      if (givenUp.aborted) await window.close();
      return window;
    });
  }

  /** Starts a web process for kernels, or for pages to share. It runs until it, or the UI process, is closed. */
  spawnWebProcess(options?: WebProcessOptions & WaitOptions): Promise<WebProcess> {
    return this.webProcesses.spawn(options);
  }

  /** Starts and warms up a web process, which the next `load` with the same options takes as its own. */
  async prewarm(options?: WebProcessOptions & WaitOptions): Promise<void> {
    await this.webProcesses.spawn(options, true);
  }

  /** Describes every view, client, surface and buffer as it is now. */
  async inspect(): Promise<Inspection> {
    return (await import("../diagnostics/inspection.js")).inspect(this);
  }

  /** The means to make things go wrong on purpose, for tests. */
  async faults(): Promise<Faults> {
    return (await import("./faults.js")).Faults.of(this);
  }

  /** Starts checking how clients share their buffers. That costs a copy of every frame. */
  async checkSharing(): Promise<SharingChecker> {
    return new (await import("../diagnostics/sharing-checker.js")).SharingChecker(this);
  }

  /** Closes every window and ends every child. Safe at any moment, and more than once. */
  close(): Promise<void> {
    return this.#ending.run(() => this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  addWindow(window: Window): void {
    this.#windows = [...this.#windows, window];
    window.onClose.add(() => {
      this.#windows = this.#windows.filter((other) => other !== window);
    });
    this.onWindow.emit(window);
    announce(() => this.emit("window", window));
  }

  /** @internal */
  nextViewId(): number {
    return ++this.#viewCount;
  }

  /** @internal Makes `close` wait for something that is ending. */
  closeAfter(ending: Promise<unknown>): void {
    this.#ending.after(ending);
  }

  /** @internal */
  assertOpen(): void {
    if (this.#closed)
      throw new ClosedError("The UI process is closed. Start another with UIProcess.start().");
  }

  async #close(): Promise<void> {
    this.#closed = true;
    this.frameClock.close();
    for (const window of this.#windows) this.#ending.after(window.close());
    this.onClose.emit();
    await this.#ending.settled();
    this.compositor.close();
    this.input.close();
    this.renderer.close();
    this.hostDisplay.close();
    announce(() => this.emit("close"));
  }
}
