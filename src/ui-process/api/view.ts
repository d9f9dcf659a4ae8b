import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkBoolean, invalid } from "../../check.js";
import { InvalidArgumentError } from "../../errors.js";
import type { Point, Rect } from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { Mirror } from "../content/mirror.js";
import { Navigation } from "../content/pages/navigation.js";
import { checkScene } from "../content/pages/page-options.js";
import type { RunOptions } from "../content/programs/run-options.js";
import { checkPoint, focusOn, type InjectionTarget } from "../input/injection.js";
import { viewSubject } from "../recording/subject.js";
import type { Shadow, Transform } from "../stage/look.js";
import { nextFrame } from "../stage/next-frame.js";
import { StageView } from "../stage/stage-view.js";
import type { ContentKind } from "../stage/view-content.js";
import type { App } from "./app.js";
import { groups, pages, uiProcesses, views, webProcesses, windows } from "./cores.js";
import { emitFramesWhileHeard } from "./frame-events.js";
import { type FrameStream, type FrameStreamOptions, streamFrames } from "./frame-stream.js";
import type { Group } from "./group.js";
import { Image } from "./image.js";
import { Keyboard } from "./keyboard.js";
import { checkLoadOptions, type LoadOptions, sourcesOf } from "./load-options.js";
import { Mouse } from "./mouse.js";
import { Page } from "./page.js";
import {
  type AnimationOptions,
  type AnimationTarget,
  animate,
  assign,
  checkBounds,
  checkFirstBounds,
  checkLook,
  type LookOptions,
} from "./pose.js";
import { type Recording, type RecordOptions, record } from "./recording.js";
import { Touchscreen } from "./touchscreen.js";
import type { UIProcess } from "./ui-process.js";
import type { ViewEvents } from "./view-events.js";
import type { Window } from "./window.js";

/** With no bounds the view is tiled. With some, the rest default to filling the window from there. */
export interface ViewOptions extends Partial<Rect>, LookOptions {
  /** Names the view in errors and traces. */
  name?: string | undefined;
  /** True by default. */
  visible?: boolean | undefined;
  /** Keeps it above every view that lacks this option, whatever is created or raised later. */
  alwaysOnTop?: boolean | undefined;
}

/** A rectangle of a window that shows a page, a program or another view. Make one with `window.createView`. */
export class View extends EventEmitter<ViewEvents> {
  /** The UI process that it belongs to. */
  readonly ui: UIProcess;
  /** Unique in its UI process. */
  readonly id: number;
  /** Names it in errors and traces. */
  readonly name: string;
  /** Whether it stays above every view that lacks this option. */
  readonly alwaysOnTop: boolean;
  /** Injects mouse input. */
  readonly mouse: Mouse;
  /** Injects keys and text. */
  readonly keyboard: Keyboard;
  /** Injects touches. */
  readonly touch: Touchscreen;
  readonly #core: StageView;
  readonly #target: InjectionTarget;
  readonly #navigation: Navigation;

  /** @internal */
  constructor(window: Window, options: ViewOptions) {
    super();
    const runtime = uiProcesses.coreOf(window.ui);
    const id = runtime.stage.nextViewId();
    const { name = `view ${id}`, visible = true } = options;
    this.ui = window.ui;
    this.id = id;
    this.name = String(name);
    this.alwaysOnTop = checkBoolean("alwaysOnTop", options.alwaysOnTop ?? false);
    const bounds = checkFirstBounds("view", options, window);
    checkBoolean("visible", visible);
    const core = new StageView(
      windows.coreOf(window),
      id,
      this.name,
      this.alwaysOnTop,
      this,
      bounds,
      visible,
    );
    core.setPose(checkLook(options));
    this.#core = core;
    views.add(this, core);
    this.#target = { view: core, input: runtime.input };
    this.mouse = new Mouse(this.#target);
    this.keyboard = new Keyboard(this.#target);
    this.touch = new Touchscreen(this.#target);
    this.#navigation = new Navigation(core, runtime.webProcesses, {
      opened: (page) => void new Page(this, page),
      loaded: (page) => queueMicrotask(() => this.emit("load", pages.facadeOf(page))),
      failed: (error) => announce(() => this.emit("loaderror", error)),
      responsive: (process, answers) =>
        announce(() => this.emit(answers ? "responsive" : "unresponsive", webProcesses.facadeOf(process))),
    });
    emitFramesWhileHeard(this, core.onFrame);
    core.onLayout.add(() => announce(() => this.emit("layout")));
    core.onCrash.add((crash) => queueMicrotask(() => this.emit("crash", crash)));
    core.onClosed.add(() => announce(() => this.emit("close")));
  }

  /** The window that it is in now. */
  get window(): Window {
    return windows.facadeOf(this.#core.window);
  }

  /** What it shows. Undefined while it is empty. */
  get contentKind(): ContentKind | undefined {
    return this.#core.content?.kind;
  }

  /** Lets pointer and touch input pass to the views below, as an overlay should. False by default. */
  get inputTransparent(): boolean {
    return this.#core.inputTransparent;
  }

  set inputTransparent(transparent: boolean) {
    this.#core.inputTransparent = transparent;
  }

  /** Where it lies in its window or its group, in logical pixels, before any transform. */
  get bounds(): Rect {
    return { ...this.#core.bounds };
  }

  /** Whether it is the topmost view under the mouse that takes input. */
  get hovered(): boolean {
    return this.#target.input.pointer.viewBelow === this.#core;
  }

  /** Whether the window chooses its bounds. */
  get tiled(): boolean {
    return this.#core.tiled;
  }

  /** Whether `close` has been called, on it or on its window. */
  get closed(): boolean {
    return this.#core.closed;
  }

  /** A hidden view is not drawn, gets no frames and takes no input. It keeps its tile. */
  get visible(): boolean {
    return this.#core.settings.visible;
  }

  set visible(visible: boolean) {
    this.#core.update({ visible: checkBoolean("visible", visible) });
  }

  /** From 0 to 1. */
  get opacity(): number {
    return this.#core.pose.opacity;
  }

  set opacity(opacity: number) {
    assign(this.#core, "opacity", opacity);
  }

  /** Moves, scales and turns its picture, and its input with that. The client keeps its size. Null for none. */
  get transform(): Transform | null {
    return Object.freeze(this.#core.pose.transform);
  }

  set transform(transform: Transform | null) {
    assign(this.#core, "transform", transform);
  }

  /** In logical pixels. What the corners cut off takes no input. */
  get cornerRadius(): number {
    return this.#core.pose.cornerRadius;
  }

  set cornerRadius(radius: number) {
    assign(this.#core, "cornerRadius", radius);
  }

  /** It follows the view's corners, transform and opacity. Null for none. */
  get shadow(): Shadow | null {
    return Object.freeze(this.#core.pose.shadow);
  }

  set shadow(shadow: Shadow | null) {
    assign(this.#core, "shadow", shadow);
  }

  /** The group that it is in, if any. */
  get group(): Group | undefined {
    const { group } = this.#core;
    return group && groups.facadeOf(group);
  }

  /** The page that it shows, if any. */
  get page(): Page | undefined {
    const { page } = this.#navigation;
    return page && pages.facadeOf(page);
  }

  /** Whether `back` has a scene to load. */
  get canGoBack(): boolean {
    return this.#navigation.canGo(-1);
  }

  /** Whether `forward` has a scene to load. */
  get canGoForward(): boolean {
    return this.#navigation.canGo(1);
  }

  /**
   * Runs a scene, given as a path or a file URL, and resolves when its first frame is in the view. Until then,
   * and if it fails, the view keeps what it has.
   */
  async load(scene: string | URL, options: LoadOptions = {}): Promise<Page> {
    const url = checkScene(scene);
    checkLoadOptions(this.ui, options);
    const sources = sourcesOf(this.ui, options);
    const shared = options.process && webProcesses.coreOf(options.process);
    return pages.facadeOf(await this.#navigation.load({ url, options, shared, sources }));
  }

  /** Loads its scene afresh, with the same options. That is also the way back from a crash. */
  async reload(options?: WaitOptions): Promise<Page> {
    return pages.facadeOf(await this.#navigation.go(0, options));
  }

  /** Loads the scene that it showed before this one. */
  async back(options?: WaitOptions): Promise<Page> {
    return pages.facadeOf(await this.#navigation.go(-1, options));
  }

  /** Undoes `back`. */
  async forward(options?: WaitOptions): Promise<Page> {
    return pages.facadeOf(await this.#navigation.go(1, options));
  }

  /** Moves or resizes it. What is left out stays as it is, and `null` tiles the view again. */
  setBounds(bounds: Partial<Rect> | null): void {
    this.#core.assertOpen();
    const checked = bounds === null ? undefined : checkBounds("view", bounds, this.#core.bounds);
    this.#core.animator.release({ bounds });
    this.#core.setBounds(checked);
  }

  /**
   * Moves properties from their present values to these, on the UI process's clock. A later animation or an
   * assignment takes over each property that it names. Resolves to true if all of them arrived, and to false if
   * one was taken over, the signal was aborted or the view was closed.
   */
  animate(target: AnimationTarget, options: AnimationOptions = {}): Promise<boolean> {
    return animate("view", this.#core.animator, target, options);
  }

  /** Where a point of the view is drawn in its window, in logical pixels. */
  toWindow({ x, y }: Point): Point {
    return this.#core.toWindow(checkPoint(x, y));
  }

  /** The point of the view that is drawn at a point of its window. It may lie outside the view. */
  fromWindow({ x, y }: Point): Point {
    return this.#core.fromWindow(checkPoint(x, y));
  }

  /** Puts it above the other views of its window, or of its group. */
  raise(): void {
    this.#core.assertOpen();
    this.#core.window.restack(this.#core, "top");
  }

  /** Puts it below the other views of its window, or of its group. */
  lower(): void {
    this.#core.assertOpen();
    this.#core.window.restack(this.#core, "bottom");
  }

  /** Gives it the keyboard, as a click would. The host's own focus does not move. */
  focus(): void {
    focusOn(this.#target);
  }

  /** Moves it to the top of another window, out of any group. What it shows keeps running. */
  moveTo(window: Window): void {
    this.#core.assertOpen();
    if (!windows.has(window) || window.ui !== this.ui)
      throw invalid("The window", "one of the same UI process", window);
    const target = windows.coreOf(window);
    target.assertOpen();
    this.#core.moveTo(target);
  }

  /**
   * Runs a Wayland program on a display of this view's own, in place of the view's content. Resolves once it
   * has started; `app.firstFrame()` waits for its pixels. No shell is involved.
   */
  async run(command: string, args: readonly string[] = [], options: RunOptions = {}): Promise<App> {
    return (await import("./app.js")).runApp(this, command, args, options);
  }

  /** Shows what `source` shows, stretched to fit, in place of this view's own content. `null` empties it. */
  mirror(source: View | null): void {
    this.#core.assertOpen();
    this.#core.show(source === null ? undefined : this.#mirrorOf(source));
  }

  /**
   * Resolves when a frame that arrives after this call has been composited. After a resize, a page's old frame
   * stretched to the new size counts only if the page does not draw again.
   */
  nextFrame(options?: WaitOptions): Promise<void> {
    const manual = this.ui.clock.kind === "manual";
    const hint = manual ? " The clock is manual: frames come from ui.clock.step()." : "";
    const awaited = (): string => `a frame of ${this.#core.explain()}.${hint}`;
    return waitFor(awaited, options, (givenUp) => nextFrame(this.#core, givenUp));
  }

  /** The view's own content in device pixels, whether or not it is hidden, covered, translucent or transformed. */
  async screenshot(): Promise<Image> {
    this.#core.assertOpen();
    return new Image(this.#core.capture());
  }

  /** Its frames as `screenshot` gives them, for `for await`. A hidden view draws while they are read. */
  frames(options: FrameStreamOptions = {}): FrameStream {
    return streamFrames(viewSubject(this.#core), options);
  }

  /**
   * Starts saving it as .mp4, .webm or .gif, which need ffmpeg, or as an animated .png or .y4m. "-" sends Y4M
   * to standard output.
   */
  record(path: string | URL, options: RecordOptions = {}): Promise<Recording> {
    return record(viewSubject(this.#core), path, options);
  }

  /** Removes the view, and resolves when the processes that only it used are gone. */
  close(): Promise<void> {
    return this.#core.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #mirrorOf(source: View): Mirror {
    if (!views.has(source) || source.ui !== this.ui)
      throw invalid("The view to mirror", "one of the same UI process", source);
    const shown = views.coreOf(source);
    shown.assertOpen();
    if (!Mirror.shows(shown, this.#core)) return new Mirror(shown);
    throw new InvalidArgumentError(`${this.name} cannot mirror itself, even by way of other views.`);
  }
}
