import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkBoolean, checkNumber, checkObject, invalid } from "../../check.js";
import { ClosedError, InvalidArgumentError, type MullionError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { latestPictureSerial } from "../buffers/picture.js";
import { LIMITS } from "../compositor/limits.js";
import { Mirror } from "../content/mirror.js";
import type { LoadOptions } from "../content/pages/load-options.js";
import { Navigation } from "../content/pages/navigation.js";
import type { RunOptions } from "../content/programs/run-options.js";
import type { ProtocolProblem } from "../diagnostics/protocol-watch.js";
import { assertTakesInput } from "../input/injection.js";
import { Ending } from "../stage/ending.js";
import type { ViewInputEvents } from "../stage/input-events.js";
import { Pane } from "../stage/stage-view.js";
import type { ViewContent } from "../stage/view-content.js";
import type { App } from "./app.js";
import { Image } from "./image.js";
import { Keyboard } from "./keyboard.js";
import { Mouse } from "./mouse.js";
import type { ConsoleMessage, Page } from "./page.js";
import { Touchscreen } from "./touchscreen.js";
import type { UIProcess } from "./ui-process.js";
import type { WebProcess } from "./web-process.js";
import type { Window } from "./window.js";

/** With no bounds the view is tiled. With some, the rest default to filling the window from there. */
export interface ViewOptions extends Partial<Rect> {
  /** Names the view in errors and traces. */
  name?: string | undefined;
  visible?: boolean | undefined;
  opacity?: number | undefined;
  /** Keeps it above every view that lacks this option, whatever is created or raised later. */
  alwaysOnTop?: boolean | undefined;
}

/** Why the process behind a view ended. */
export interface Crash {
  /** A phrase for people, such as "killed by SIGKILL". */
  readonly reason: string;
  readonly signal: NodeJS.Signals | undefined;
  readonly code: number | undefined;
}

export interface ViewEvents extends ViewInputEvents {
  /** The process that drew in the view ended unasked. */
  crash: [crash: Crash];
  /** A program has taken the view. */
  run: [app: App];
  /** A connection of its program was ended for a protocol error, or for a rule of `strict`. */
  protocolerror: [problem: ProtocolProblem, app: App];
  /** The process of its page has stopped answering. */
  unresponsive: [process: WebProcess];
  responsive: [process: WebProcess];
  /** A page has taken the view: by a call, a restart or a watched file. */
  load: [page: Page];
  /** A restart, or a reload for a watched file, has failed. With no listener it is printed. */
  loaderror: [error: MullionError];
  /** This and the next two are a Page's events, and are heard here while it loads too. */
  message: [data: unknown, page: Page];
  console: [message: ConsoleMessage, page: Page];
  pageerror: [error: MullionError, page: Page];
  /** New content of the view was composited. */
  frame: [];
  /** Its bounds, scale, visibility, opacity or window changed. */
  layout: [];
  close: [];
}

/** A rectangle of a window that shows a page, a program or another view. Make one with `window.createView`. */
export class View extends EventEmitter<ViewEvents> {
  readonly ui: UIProcess;
  /** Unique in its UI process. */
  readonly id: number;
  readonly name: string;
  readonly alwaysOnTop: boolean;
  /** Lets pointer and touch input pass to the views below, as an overlay should. */
  inputTransparent = false;
  /** @internal */
  readonly pane: Pane;
  /** @internal The view is closing. Whoever starts a process for it stops that here, and passes the wait to `closeAfter`. */
  readonly onClose = new Listeners();
  /** @internal Ends the waits for a frame with an error: no frame will come. */
  readonly onFailure = new Listeners<[Error]>();
  /** Injects mouse input. */
  readonly mouse: Mouse = new Mouse(this);
  /** Injects keys and text. */
  readonly keyboard: Keyboard = new Keyboard(this);
  /** Injects touches. */
  readonly touch: Touchscreen = new Touchscreen(this);
  #window: Window;
  #tiled: boolean;
  #newestPresented = 0;
  readonly #ending = new Ending();
  readonly #navigation: Navigation;
  #closed = false;

  /** @internal */
  constructor(window: Window, id: number, options: ViewOptions) {
    super();
    const { x, y, width, height, name = `view ${id}`, visible = true, opacity = 1 } = options;
    this.ui = window.ui;
    this.id = id;
    this.name = String(name);
    this.alwaysOnTop = checkBoolean("alwaysOnTop", options.alwaysOnTop ?? false);
    this.#window = window;
    this.#tiled = [x, y, width, height].every((value) => value === undefined);
    const rest = {
      x: 0,
      y: 0,
      width: Math.max(1, window.width - (x ?? 0)),
      height: Math.max(1, window.height - (y ?? 0)),
    };
    this.pane = new Pane(this.ui.compositor, {
      bounds: checkBounds(options, rest),
      scale: window.scale,
      refreshInterval: window.hostWindow.refreshInterval,
      visible: checkBoolean("visible", visible),
      opacity: checkNumber("opacity", opacity, 0, 1),
    });
    // What changes in a hidden view needs no repaint.
    let wasVisible = visible;
    this.pane.onChange.add((change) => {
      if (this.visible || wasVisible) this.#window.invalidate(change);
      wasVisible = this.visible;
    });
    this.pane.onPresented.add(({ newestSerial }) => {
      if (newestSerial <= this.#newestPresented) return;
      this.#newestPresented = newestSerial;
      if (this.listenerCount("frame") > 0) queueMicrotask(() => this.emit("frame"));
    });
    this.ui.relays.yieldToListeners(this);
    this.pane.onSettings.add(() => announce(() => this.emit("layout")));
    this.#navigation = new Navigation(this);
  }

  get window(): Window {
    return this.#window;
  }

  /** Where it lies in its window, in logical pixels. */
  get bounds(): Rect {
    return { ...this.pane.bounds };
  }

  /** Whether the window chooses its bounds. */
  get tiled(): boolean {
    return this.#tiled;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** A hidden view is not drawn, gets no frames and takes no input. It keeps its tile. */
  get visible(): boolean {
    return this.pane.settings.visible;
  }

  set visible(visible: boolean) {
    this.pane.update({ visible: checkBoolean("visible", visible) });
  }

  /** From 0 to 1. */
  get opacity(): number {
    return this.pane.settings.opacity;
  }

  set opacity(opacity: number) {
    this.pane.update({ opacity: checkNumber("opacity", opacity, 0, 1) });
  }

  /** The page that it shows, if any. */
  get page(): Page | undefined {
    return this.#navigation.page;
  }

  get canGoBack(): boolean {
    return this.#navigation.canGo(-1);
  }

  get canGoForward(): boolean {
    return this.#navigation.canGo(1);
  }

  /**
   * Runs a scene, given as a path or a file URL, and resolves when its first frame is in the view. Until then,
   * and if it fails, the view keeps what it has.
   */
  load(scene: string | URL, options?: LoadOptions): Promise<Page> {
    return this.#navigation.load(scene, options);
  }

  /** Loads its scene afresh, with the same options. That is also the way back from a crash. */
  reload(options?: WaitOptions): Promise<Page> {
    return this.#navigation.go(0, options);
  }

  /** Loads the scene that it showed before this one. */
  back(options?: WaitOptions): Promise<Page> {
    return this.#navigation.go(-1, options);
  }

  /** Undoes `back`. */
  forward(options?: WaitOptions): Promise<Page> {
    return this.#navigation.go(1, options);
  }

  /** Moves or resizes it. What is left out stays as it is, and `null` tiles the view again. */
  setBounds(bounds: Partial<Rect> | null): void {
    this.assertOpen();
    const checked = bounds === null ? undefined : checkBounds(bounds, this.pane.bounds);
    const retile = this.#tiled !== !checked;
    this.#tiled = !checked;
    if (checked) this.pane.update({ bounds: checked });
    if (retile) this.#window.layOut();
  }

  /** Puts it above the window's other views. */
  raise(): void {
    this.assertOpen();
    this.#window.restack(this, "top");
  }

  /** Puts it below the window's other views. */
  lower(): void {
    this.assertOpen();
    this.#window.restack(this, "bottom");
  }

  /** Gives it the keyboard, as a click would. The host's own focus does not move. */
  focus(): void {
    assertTakesInput(this);
    this.ui.input.focus.choose(this);
  }

  /** Moves it to the top of another window. What it shows keeps running. */
  moveTo(window: Window): void {
    this.assertOpen();
    if (window?.ui !== this.ui || !("createView" in window))
      throw invalid("The window", "one of the same UI process", window);
    window.assertOpen();
    if (window === this.#window) return;
    const from = this.#window;
    this.#window = window;
    from.removeView(this);
    window.addView(this);
    announce(() => this.emit("layout"));
  }

  /**
   * Runs a Wayland program on a display of this view's own, in place of the view's content. Resolves once it
   * has started; `app.firstFrame()` waits for its pixels. No shell is involved.
   */
  async run(command: string, args: readonly string[] = [], options: RunOptions = {}): Promise<App> {
    return (await import("./app.js")).App.start(this, command, args, options);
  }

  /** Shows what `source` shows, stretched to fit, in place of this view's own content. `null` empties it. */
  mirror(source: View | null): void {
    this.assertOpen();
    if (source !== null) {
      if (!(source instanceof View) || source.ui !== this.ui) {
        throw invalid("The view to mirror", "one of the same UI process", source);
      }
      source.assertOpen();
    }
    for (
      let view = source;
      view;
      view = view.pane.content instanceof Mirror ? view.pane.content.source : null
    ) {
      if (view === this)
        throw new InvalidArgumentError(`${this.name} cannot mirror itself, even by way of other views.`);
    }
    this.show(source ? new Mirror(source) : undefined);
  }

  /**
   * Resolves when a frame that arrives after this call has been composited. After a resize, a page's old frame
   * stretched to the new size counts only if the page does not draw again.
   */
  nextFrame(options?: WaitOptions): Promise<void> {
    const resumeRelays = this.ui.relays.suspend();
    const after = latestPictureSerial();
    const manual = this.ui.clock.kind === "manual";
    const hint = manual ? " The clock is manual: frames come from ui.clock.step()." : "";
    return waitFor(
      () => `a frame of ${this.explain()}.${hint}`,
      options,
      async (givenUp) => {
        await this.#presentedAfter(after, givenUp);
        // Under the manual clock it is the step that waits for the page.
        const { content } = this.pane;
        if (manual || !content?.stretched) return;
        await content.catchUp?.(givenUp);
        givenUp.throwIfAborted();
        if (this.pane.scene.newestSerial > this.#newestPresented)
          await this.#presentedAfter(this.#newestPresented, givenUp);
      },
    ).finally(resumeRelays);
  }

  /** The view's own content in device pixels, whether or not it is hidden, covered or translucent. */
  async screenshot(): Promise<Image> {
    this.assertOpen();
    this.ui.relays.finish();
    return new Image(this.ui.renderer.capture(this.pane.frame));
  }

  /** Removes the view, and resolves when the processes that only it used are gone. */
  close(): Promise<void> {
    return this.#ending.run(() => this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal Replaces the content, and closes the old. */
  show(content: ViewContent | undefined): void {
    if (content === this.pane.content) return;
    const leaving = this.#closed && content ? content : this.pane.replaceContent(content);
    if (leaving) this.closeAfter(leaving.close());
  }

  /** @internal Makes `close` wait for something that is ending. */
  closeAfter(ending: Promise<void>): void {
    this.#ending.after(ending);
  }

  /** @internal Names the view, and says why it may not be drawing. */
  explain(): string {
    this.ui.relays.finish();
    const { content, framesWithheld } = this.pane;
    const facts = [
      !this.visible && "it is hidden, so it gets no frames",
      framesWithheld && "its frame callbacks are being withheld",
      this.#window.hostWindow.busy && "the host has not taken its window's last frame",
      content?.explain() ?? "it is empty",
    ];
    return `${this.name} (${facts.filter(Boolean).join("; ")})`;
  }

  /** @internal */
  assertOpen(): void {
    if (this.#closed) throw new ClosedError(`${this.name} is closed. Create another view.`);
  }

  #presentedAfter(serial: number, givenUp: AbortSignal): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.assertOpen();
      const finish = (error?: Error): void => {
        for (const stop of listening) stop();
        if (error) reject(error);
        else resolve();
      };
      const listening = [
        this.pane.onPresented.add(({ newestSerial }) => newestSerial > serial && finish()),
        this.onFailure.add(finish),
      ];
      givenUp.addEventListener("abort", () => finish(givenUp.reason));
    });
  }

  async #close(): Promise<void> {
    this.#closed = true;
    this.onFailure.emit(new ClosedError(`${this.name} was closed.`));
    this.onClose.emit();
    this.show(undefined);
    this.#window.removeView(this);
    const ended = this.#ending.settled();
    this.ui.closeAfter(ended);
    await ended;
    announce(() => this.emit("close"));
  }
}

/** Bounds are rounded, so that `window.width / 3` will do. */
function checkBounds(bounds: Partial<Rect>, otherwise: Rect): Rect {
  checkObject("The bounds", bounds, "an object with x, y, width and height");
  const { x = otherwise.x, y = otherwise.y, width = otherwise.width, height = otherwise.height } = bounds;
  const reach = 4 * LIMITS.size;
  return {
    x: Math.round(checkNumber("The view's x", x, -reach, reach)),
    y: Math.round(checkNumber("The view's y", y, -reach, reach)),
    width: Math.round(checkNumber("The view's width", width, 1, LIMITS.size)),
    height: Math.round(checkNumber("The view's height", height, 1, LIMITS.size)),
  };
}
