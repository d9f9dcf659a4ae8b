import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkInteger, checkNumber, checkOptions, checkString } from "../../check.js";
import { parseColor, premultiply } from "../../color.js";
import { ClosedError, LimitError } from "../../errors.js";
import { type Size, tile } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { Frame, Group } from "../buffers/frame.js";
import type { Change } from "../buffers/picture.js";
import type { PremultipliedColor } from "../buffers/pixel-buffer.js";
import type { FrameTiming } from "../compositor/commit.js";
import { LIMITS } from "../compositor/limits.js";
import type { HostWindow, HostWindowListener } from "../hosts/host.js";
import { WindowInput } from "../input/window-input.js";
import { isFollowed, WindowRelay } from "../relays.js";
import type { Presenter } from "../render/renderer.js";
import { RepaintLoop, type RepaintOutcome } from "../repaint-loop.js";
import { Ending } from "../stage/ending.js";
import type { KeyDownEvent } from "../stage/input-events.js";
import { Image } from "./image.js";
import type { UIProcess } from "./ui-process.js";
import { View, type ViewOptions } from "./view.js";

export interface WindowOptions {
  /** "Mullion" by default. */
  title?: string | undefined;
  /** Logical pixels; 800 by 600 by default. A host that tiles its windows may choose another size. */
  width?: number | undefined;
  height?: number | undefined;
  /** Device pixels for each logical one. By default the host's, which is 1 when headless. */
  scale?: number | undefined;
  /** "#rrggbb", "#rrggbbaa" or a basic CSS name; black by default. Only screenshots keep its alpha. */
  background?: string | undefined;
}

export interface WindowEvents {
  /** Its size or scale changed. Tiled views have already followed. */
  resize: [size: Size];
  /** It was composited after a change. */
  frame: [];
  /** A key went down while the window had the focus. Prevent it to make it a shortcut of your own. */
  keydown: [event: KeyDownEvent];
  /** A view was created in it. */
  view: [view: View];
  /** It is about to close, and this is the last moment for a screenshot. */
  closing: [];
  /** The user or the program closed it, and its views' processes are gone. */
  close: [];
}

/** A new window shows its bare background only after this long. That flashes, and holds up a quick program. */
const CONTENT_WAIT_MS = 150;

/** A window on the host, which holds views. Make one with `ui.createWindow`. */
export class Window extends EventEmitter<WindowEvents> {
  readonly ui: UIProcess;
  /** @internal */
  readonly hostWindow: HostWindow;
  /** @internal Something that it shows has come, gone, moved or changed its size. */
  readonly onSceneChange = new Listeners();
  /** @internal It is closing, and its views are gone. */
  readonly onClose = new Listeners();
  /** @internal Drawn above every view. Call `invalidate` when they change. */
  readonly overlays = new Set<() => Group | undefined>();
  /** @internal */
  readonly input: WindowInput;
  readonly #presenter: Presenter;
  readonly #loop: RepaintLoop;
  readonly #relay: WindowRelay;
  /** Bottom first. */
  #views: readonly View[] = [];
  /** In the order of their arrival, which is that of their tiles. */
  #arrivals: readonly View[] = [];
  #awaitingContent: NodeJS.Timeout | undefined;
  #title: string;
  #background: string;
  #backgroundColor: PremultipliedColor;
  readonly #ending = new Ending();
  #closed = false;

  /** @internal */
  static async open(ui: UIProcess, options: WindowOptions): Promise<Window> {
    checkOptions(options);
    const { title = "Mullion", width = 800, height = 600, scale, background = "#000000" } = options;
    checkString("title", title);
    checkSize({ width, height }, scale);
    parseColor("background", background);
    let window: Window;
    const input = new WindowInput();
    const listener: HostWindowListener = {
      input,
      resized: () => window.#resized(),
      closeRequested: () => void window.close(),
      ready() {
        window.#relay.hostReady();
        window.#loop.hostReady();
      },
      exposed() {
        window.#presenter.invalidate();
        window.invalidate();
      },
    };
    const hostWindow = await ui.hostDisplay.createWindow({ title, width, height, scale }, listener);
    try {
      ui.assertOpen();
      window = new Window(ui, hostWindow, input, title, background);
    } catch (error) {
      hostWindow.close();
      throw error;
    }
    return window;
  }

  private constructor(
    ui: UIProcess,
    hostWindow: HostWindow,
    input: WindowInput,
    title: string,
    background: string,
  ) {
    super();
    this.ui = ui;
    this.hostWindow = hostWindow;
    this.input = input;
    input.attach(this);
    this.#title = title;
    this.#background = background;
    this.#backgroundColor = premultiply(parseColor("background", background));
    this.#presenter = ui.renderer.createPresenter(hostWindow);
    this.#loop = new RepaintLoop(hostWindow, (time) => this.#repaint(time));
    this.#relay = new WindowRelay(
      ui.relays,
      hostWindow,
      () => isFollowed(this) || this.#views.some(isFollowed),
      (lastFrame) => this.#loop.resumeAfter(lastFrame),
    );
    ui.relays.yieldToListeners(this);
    if (hostWindow.shmOutput) {
      this.#awaitingContent = setTimeout(() => {
        this.#stopAwaitingContent();
        this.invalidate();
      }, CONTENT_WAIT_MS);
    }
    ui.addWindow(this);
    this.invalidate();
  }

  /** Logical pixels. */
  get width(): number {
    return this.hostWindow.size.width;
  }

  get height(): number {
    return this.hostWindow.size.height;
  }

  /** Device pixels for each logical one. Setting it overrides the host's. */
  get scale(): number {
    return this.hostWindow.scale;
  }

  set scale(scale: number) {
    this.assertOpen();
    checkSize(this.hostWindow.size, scale);
    this.hostWindow.setScale(scale);
  }

  get title(): string {
    return this.#title;
  }

  set title(title: string) {
    this.#title = checkString("title", title);
    if (!this.#closed) this.hostWindow.setTitle(title);
  }

  get background(): string {
    return this.#background;
  }

  set background(background: string) {
    this.#backgroundColor = premultiply(parseColor("background", background));
    this.#background = background;
    this.invalidate();
  }

  /** Bottom first. */
  get views(): readonly View[] {
    return this.#views;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** Adds an empty view above the others. */
  createView(options: ViewOptions = {}): View {
    this.assertOpen();
    checkOptions(options);
    const view = new View(this, this.ui.nextViewId(), options);
    this.addView(view);
    announce(() => this.emit("view", view));
    return view;
  }

  /** Asks the host for a size. A headless window has it at once; otherwise wait for the `resize` event. */
  resize(width: number, height: number): void {
    this.assertOpen();
    checkSize({ width, height }, this.scale);
    this.hostWindow.resize({ width, height });
  }

  /** What the window shows now, in device pixels. */
  async screenshot(): Promise<Image> {
    this.assertOpen();
    this.ui.relays.finish();
    return new Image(this.ui.renderer.capture(this.frame()));
  }

  /** Closes the window and its views. */
  close(): Promise<void> {
    return this.#ending.run(() => this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  addView(view: View): void {
    this.#arrivals = [...this.#arrivals, view];
    this.restack(view, "top");
    this.layOut();
  }

  /** @internal */
  removeView(view: View): void {
    this.#views = this.#views.filter((other) => other !== view);
    this.#arrivals = this.#arrivals.filter((other) => other !== view);
    this.layOut();
  }

  /** @internal */
  restack(view: View, place: "top" | "bottom"): void {
    const others = this.#views.filter((other) => other !== view);
    const stacked = place === "top" ? [...others, view] : [view, ...others];
    this.#views = stacked.sort((a, b) => Number(a.alwaysOnTop) - Number(b.alwaysOnTop));
    this.invalidate();
  }

  /** @internal Gives each view its tile and the window's scale. */
  layOut(): void {
    if (this.#closed) return;
    const { size, scale, refreshInterval } = this.hostWindow;
    const tiles = tile(size, this.#arrivals.filter((view) => view.tiled).length).values();
    for (const { pane, tiled } of this.#arrivals) {
      pane.update({ scale, refreshInterval, bounds: (tiled && tiles.next().value) || pane.bounds });
    }
    this.invalidate();
  }

  /** @internal */
  invalidate(change: Change = "shape"): void {
    if (this.#closed) return;
    this.#relay.changed(change);
    this.#loop.request();
    if (change === "shape") this.onSceneChange.emit();
  }

  /** @internal */
  frame(): Frame {
    this.#relay.finish();
    const groups: Group[] = [];
    for (const { visible, pane } of this.#views) if (visible) groups.push(pane.group);
    for (const overlay of this.overlays) {
      const group = overlay();
      if (group) groups.push(group);
    }
    const { width, height } = this.hostWindow.pixelSize;
    return { width, height, background: this.#backgroundColor, groups };
  }

  /** @internal Lets every visible view draw its next frame. */
  sendFrame(frame: FrameTiming): void {
    for (const { visible, pane } of this.#views) if (visible) pane.sendFrame(frame);
  }

  /** @internal Composites without waiting for the display. A host that is busy gets the frame later. */
  repaintNow(): void {
    this.#loop.flush();
    this.#markPresented();
  }

  /** @internal */
  assertOpen(): void {
    if (this.#closed) throw new ClosedError(`The window "${this.#title}" is closed. Create another window.`);
  }

  #repaint(time: number): RepaintOutcome {
    if (this.#awaitingContent) {
      if (this.frame().groups.every(({ layers }) => layers.length === 0)) return "empty";
      this.#stopAwaitingContent();
    }
    this.ui.probes.onCompose.emit(this);
    if (this.#presenter.present(this.frame()) === "busy") return "busy";
    this.ui.probes.onComposed.emit(this);
    this.#markPresented();
    this.ui.frameClock.repainted(this, time);
    if (this.listenerCount("frame") > 0) queueMicrotask(() => this.emit("frame"));
    if (!this.#loop.wanted) this.#relay.presented(this.#presenter.plan, time);
    return "painted";
  }

  #stopAwaitingContent(): void {
    clearTimeout(this.#awaitingContent);
    this.#awaitingContent = undefined;
  }

  #markPresented(): void {
    for (const { visible, pane } of this.#views) if (visible) pane.markPresented();
  }

  #resized(): void {
    this.layOut();
    announce(() => this.emit("resize", { width: this.width, height: this.height }));
  }

  async #close(): Promise<void> {
    announce(() => this.emit("closing"));
    this.#relay.finish();
    this.#closed = true;
    for (const view of this.#views) this.#ending.after(view.close());
    this.onClose.emit();
    this.#stopAwaitingContent();
    this.#loop.close();
    this.#presenter.close();
    this.hostWindow.close();
    await this.#ending.settled();
    announce(() => this.emit("close"));
  }
}

function checkSize({ width, height }: Size, scale = 1): void {
  checkInteger("The window's width", width, 1, LIMITS.size);
  checkInteger("The window's height", height, 1, LIMITS.size);
  checkNumber("The window's scale", scale, 0.25, 8);
  if (Math.max(width, height) * scale <= LIMITS.size) return;
  throw new LimitError(
    `A ${width}x${height} window at scale ${scale} has more than ${LIMITS.size} device pixels a side. ` +
      "Make the window or the scale smaller.",
  );
}
