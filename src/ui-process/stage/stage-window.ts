import { Arrears, FEW_PARTS } from "../../arrears.js";
import { ClosedError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import type { RgbaPixels } from "../../png.js";
import { captureWith } from "../../system/pixels-addon.js";
import type { PremultipliedColor } from "../buffers/pixel-buffer.js";
import { Graph } from "../graph/graph.js";
import type { Viewpoint } from "../graph/layers.js";
import { GroupNode } from "../graph/nodes.js";
import type { HostWindow, HostWindowListener, HostWindowOptions } from "../hosts/host.js";
import type { InputSink } from "../hosts/input-sink.js";
import { paintStack } from "../render/paint.js";
import { Presenter } from "../render/presenter.js";
import type { Animator } from "./animator.js";
import { Ending } from "./ending.js";
import type { InputEmitter, WindowInputEvents } from "./input-events.js";
import { type Stacked, Stacking } from "./stacking.js";
import type { Stage } from "./stage.js";
import type { StageGroup } from "./stage-group.js";
import type { StageView } from "./stage-view.js";
import { Tiling } from "./tiling.js";

/** A new window shows its bare background only after this long. That flashes, and holds up a quick program. */
const CONTENT_WAIT_MS = 150;

export interface StageWindowOptions extends HostWindowOptions {
  readonly background: PremultipliedColor;
}

/** What lies behind a Window: a host window, the graph of its views, and the presenter between the two. */
export class StageWindow {
  /** Drawn above every view. */
  readonly overlays = new GroupNode();
  /** Its size or scale changed, and its views have followed. */
  readonly onResize = new Listeners();
  readonly onMove = new Listeners();
  /** It was composited. */
  readonly onFrame = new Listeners(() => {
    this.attend();
    return () => {};
  });
  /** It is about to close, and is still whole. */
  readonly onClosing = new Listeners();
  /** It is closing, and its views are gone. */
  readonly onClose = new Listeners();
  events: InputEmitter<WindowInputEvents> | undefined;
  readonly tiling: Tiling;
  /** The highest id among the views that it has had. */
  newestViewId = 0;
  closed = false;
  readonly #graph: Graph;
  readonly #presenter: Presenter;
  readonly #stacking = new Stacking();
  readonly #ending = new Ending();
  /** What runs when it has closed, before `close` resolves. */
  readonly onClosed = this.#ending.onEnd;
  /** Gives the graph the order of `#stacking`. */
  readonly #restacking = new Arrears(
    () => this.tiling.size,
    () => {
      this.#graph.root.children = [...this.#stacking.arrangeNodes(), this.overlays];
    },
  );
  /** Places the surfaces of views that have many. Doing so for every frame could take all of the loop's time. */
  readonly #crowds = new Arrears(
    () => Number.POSITIVE_INFINITY,
    () => {
      this.#updateGraph();
      this.#request();
    },
  );
  /** Those whose content or settings have changed since they were last shown. */
  readonly #changed = new Set<StageView>();
  #awaitingContent: NodeJS.Timeout | undefined;
  #title: string;
  #background: PremultipliedColor;

  /** Resolves to what `opened` returns, which runs before anybody else can see the window. */
  static async open<Result>(
    stage: Stage,
    options: StageWindowOptions,
    input: InputSink,
    opened: (window: StageWindow) => Result,
  ): Promise<Result> {
    let window: StageWindow;
    const listener: HostWindowListener = {
      input,
      resized() {
        window.#resized();
      },
      moved: () => window.onMove.emit(),
      closeRequested: () => void window.close(),
      exposed: () => window.#presenter.invalidate(),
    };
    const hostWindow = await stage.host.createWindow(options, listener);
    try {
      stage.assertOpen();
      window = new StageWindow(stage, hostWindow, options);
    } catch (error) {
      hostWindow.close();
      throw error;
    }
    return opened(window);
  }

  private constructor(
    readonly stage: Stage,
    readonly hostWindow: HostWindow,
    { title, background }: StageWindowOptions,
  ) {
    this.tiling = new Tiling(hostWindow);
    this.#title = title;
    this.#background = background;
    this.#graph = new Graph(this.#viewpoint, () => this.#request());
    this.#presenter = new Presenter(this.#graph, stage.renderer, hostWindow, {
      passThrough: stage.passesThrough,
      sendsFrames: stage.clock.kind === "display",
      onDue: () => this.#repaint(),
      onRepainted: () => this.#repainted(),
    });
    if (hostWindow.sink) {
      this.#awaitingContent = setTimeout(() => {
        this.#stopAwaitingContent();
        this.#request();
      }, CONTENT_WAIT_MS);
    }
    stage.addWindow(this);
    this.#stack();
  }

  get title(): string {
    return this.#title;
  }

  set title(title: string) {
    this.#title = title;
    if (!this.closed) this.hostWindow.setTitle(title);
  }

  set background(background: PremultipliedColor) {
    this.#background = background;
    this.#graph.viewpoint = this.#viewpoint;
  }

  /** The host has not taken its last frame. */
  get busy(): boolean {
    return this.#presenter.busy;
  }

  /** Bottom first. */
  get groups(): StageGroup[] {
    return this.#stacking.groups;
  }

  /** Bottom first. */
  get views(): readonly StageView[] {
    this.settle();
    return this.#stacking.views;
  }

  /** Brings its views' tiles and nodes up to date. With many views, those lag behind a run of changes. */
  settle(): void {
    this.tiling.settle();
    this.#restacking.settle();
  }

  addView(view: StageView): void {
    this.newestViewId = Math.max(this.newestViewId, view.id);
    this.#changed.add(view);
    this.restack(view, "top");
    this.tiling.add(view);
  }

  removeView(view: StageView): void {
    this.#changed.delete(view);
    view.group = undefined;
    this.#stacking.remove(view);
    this.#stack();
    this.tiling.remove(view);
  }

  /** It takes the place of the topmost of its views, which come bottom first. */
  addGroup(group: StageGroup, views: readonly StageView[]): void {
    const top = views.at(-1);
    this.restack(group, top?.group ?? top ?? "top");
    group.placeNode();
    for (const view of views) this.regroup(view, group);
  }

  removeGroup(group: StageGroup): void {
    // A listener for `layout` may take other views out meanwhile.
    for (const view of group.views.toReversed()) if (view.group === group) this.regroup(view, undefined);
    this.#stacking.remove(group);
    this.#stack();
  }

  /** Puts a view on top in a group, or else just above the group that it leaves. */
  regroup(view: StageView, group: StageGroup | undefined): void {
    const left = view.group;
    view.group = group;
    this.restack(view, group || !left ? "top" : left);
    this.tiling.changed(view);
    if (group !== left) view.onLayout.emit();
  }

  restack(item: Stacked, place: "top" | "bottom" | Stacked): void {
    this.#stacking.put(item, place);
    this.#stack();
  }

  /** Its own size or scale has changed, or a group's bounds or visibility. */
  layOut(): void {
    if (this.closed) return;
    for (const group of this.groups) group.placeNode();
    this.tiling.layOut();
  }

  /** For its views alone. What changes in a hidden one needs no repaint. */
  viewChanged(view: StageView, surfaces: number): void {
    this.#changed.add(view);
    if (!view.awake || this.closed) return;
    if (surfaces <= FEW_PARTS) this.#request();
    else {
      // A repaint that new pixels ask for meanwhile must place them too.
      this.attend();
      this.#crowds.add();
      this.stage.onRearranged.emit();
    }
  }

  /** Whether its last frame showed the view as it is now. */
  hasPresented(view: StageView): boolean {
    this.settle();
    return (
      view.awake && !this.#changed.has(view) && view.nodes.newestSerial <= this.#presenter.presentedSerial
    );
  }

  /** It repaints for every refresh while one of its views or groups is animated. */
  animationStarted(): void {
    this.#request();
  }

  /** Somebody has begun to listen for its frames, or for those of a view. */
  attend(): void {
    this.#presenter.attended = true;
  }

  /** Lets every visible view draw its next frame. */
  sendFrame(time: number, interval: number): void {
    this.#prepareViews();
    for (const view of this.views) if (view.awake && view.paced) view.content?.beforeStep?.();
    this.#presenter.sendFrame(time, interval);
  }

  /** Composites without waiting for the display. A host that is busy gets the frame later. */
  repaintNow(): void {
    this.#crowds.settle();
    this.settle();
    this.#presenter.flush();
    this.#prepareViews();
    this.#presenter.markPresented();
    this.#viewsPresented();
  }

  /** What it shows now. */
  capture(): RgbaPixels {
    this.#updateGraph();
    const { renderer } = this.stage;
    return captureWith(this.hostWindow.pixelSize, (target) =>
      paintStack(renderer, this.#graph.stack, target),
    );
  }

  assertOpen(): void {
    if (this.closed) throw new ClosedError(`The window "${this.#title}" is closed. Create another window.`);
  }

  /** Makes `close` wait for something that is ending. */
  closeAfter(ending: Promise<void>): void {
    this.#ending.after(ending);
  }

  close(): Promise<void> {
    return this.#ending.run(() => {
      this.onClosing.emit();
      this.tiling.close();
      this.#crowds.cancel();
      this.closed = true;
      for (const view of this.views) this.#ending.after(view.close());
      for (const group of this.groups) group.close();
      this.onClose.emit();
      this.settle();
      this.#stopAwaitingContent();
      this.#presenter.close();
      this.hostWindow.close();
      return this.#ending.settled();
    });
  }

  get #viewpoint(): Viewpoint {
    const { pixelSize, scale } = this.hostWindow;
    return {
      ...pixelSize,
      background: this.#background,
      matrix: { x: 0, y: 0, scaleX: scale, scaleY: scale },
    };
  }

  /** Under the manual clock it is the step that moves them. */
  get #animators(): Animator[] {
    const { animators, clock } = this.stage;
    return clock.kind === "manual" ? [] : [...animators].filter(({ subject }) => subject.window === this);
  }

  #stack(): void {
    this.#restacking.add();
    this.#request();
  }

  #request(): void {
    if (this.closed) return;
    this.#presenter.request();
    this.stage.onRearranged.emit();
  }

  #updateGraph(): void {
    this.settle();
    for (const view of this.#changed) if (view.awake) void view.nodes;
    this.#graph.update();
  }

  #prepareViews(): void {
    this.settle();
    for (const view of this.#changed) {
      if (!view.awake) continue;
      this.#changed.delete(view);
      view.prepare();
    }
  }

  /** Runs only while the presenter is attended. Any other repaint is the same native call with nothing around it. */
  #repaint(): void {
    const { stage } = this;
    if (this.#awaitingContent && this.views.every((view) => !view.visible || view.nodes.isEmpty)) return;
    this.#stopAwaitingContent();
    stage.onCompose.emit(this);
    for (const animator of this.#animators) animator.advance(this.#presenter.time);
    if (this.closed) return;
    this.#prepareViews();
    if (!this.#presenter.repaint()) return;
    this.#presenter.attended = !stage.onComposed.isEmpty;
    this.#presenter.reportsRepaints = true;
    if (this.#animators.length > 0) this.#presenter.request();
    stage.onComposed.emit(this);
    this.#repainted();
  }

  #repainted(): void {
    const heard = this.#viewsPresented() || !this.onFrame.isEmpty;
    if (!heard && !this.closed) this.#presenter.reportsRepaints = false;
    this.onFrame.emit();
  }

  /** Returns whether anybody listens to one of them. */
  #viewsPresented(): boolean {
    const { presentedSerial } = this.#presenter;
    let heard = false;
    for (const view of this.views) {
      if (view.awake) view.presented(presentedSerial);
      heard ||= !view.onFrame.isEmpty;
    }
    return heard;
  }

  #stopAwaitingContent(): void {
    clearTimeout(this.#awaitingContent);
    this.#awaitingContent = undefined;
  }

  #resized(): void {
    this.#graph.viewpoint = this.#viewpoint;
    this.layOut();
    this.onResize.emit();
  }
}
