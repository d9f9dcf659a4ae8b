import { isDeepStrictEqual } from "node:util";
import { Arrears } from "../../arrears.js";
import type { Crash } from "../../crash.js";
import { ClosedError } from "../../errors.js";
import { type Point, type Rect, sameRect, snapToPixels } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { RgbaPixels } from "../../png.js";
import { captureWith } from "../../system/pixels-addon.js";
import type { Viewpoint } from "../graph/layers.js";
import { translation } from "../graph/matrix.js";
import { GroupNode } from "../graph/nodes.js";
import { paintNode } from "../render/paint.js";
import { Animator } from "./animator.js";
import type { Pose } from "./between.js";
import { ContentNodes } from "./content-nodes.js";
import { Ending } from "./ending.js";
import type { InputEmitter, ViewInputEvents } from "./input-events.js";
import { applyLook, type Look, PLAIN_LOOK } from "./look.js";
import type { Stage } from "./stage.js";
import type { StageGroup } from "./stage-group.js";
import type { StageWindow } from "./stage-window.js";
import type { ViewContent, ViewState } from "./view-content.js";

/** How a view lies in its window. */
export interface ViewSettings {
  readonly bounds: Rect;
  readonly scale: number;
  readonly refreshInterval: number;
  readonly visible: boolean;
  /** Its group is hidden. */
  readonly groupHidden?: boolean;
  /** Somebody reads its frames, so it draws even while it is hidden. */
  readonly watched?: boolean;
}

/** What lies behind a View: a group of its window's graph, and the content that fills it. */
export class StageView {
  readonly stage: Stage;
  readonly node = new GroupNode();
  readonly animator = new Animator(this);
  /** It has other content, or something of its content has come, gone, moved or changed its size. */
  readonly onChange = new Listeners();
  /** The same, and also each commit that changes only pixels. */
  readonly onUpdate = new Listeners(() => this.nodes.onUpdate.add(() => this.onUpdate.emit()));
  /** Its settings, its look, its group or its window changed. */
  readonly onLayout = new Listeners();
  /** Its state has changed, which content that waits outside the view must follow. */
  readonly onConfigure = new Listeners<[ViewState]>();
  /** New pixels of its content went to the window. It gives their serial. */
  readonly onFrame = new Listeners<[serial: number]>(() => this.#startCounting());
  /** The process that drew in it ended unasked. */
  readonly onCrash = new Listeners<[Crash]>();
  /** Ends the waits for a frame with an error: no frame will come. */
  readonly onFailure = new Listeners<[Error]>();
  /** It is closing. Whoever starts a process for it stops that here, and passes the wait to `closeAfter`. */
  readonly onClose = new Listeners();
  /** Its window sets this. */
  group: StageGroup | undefined;
  /** Whether the window chooses its bounds. */
  tiled: boolean;
  inputTransparent = false;
  closed = false;
  /** The serial that `onFrame` last gave. It is kept up only while that has a listener. */
  presentedSerial = 0;
  readonly #nodes = new ContentNodes();
  readonly #ending = new Ending();
  /** What runs when it has closed, before `close` resolves. */
  readonly onClosed = this.#ending.onEnd;
  /** Reading the nodes has them follow any new surfaces. */
  readonly #updates = new Arrears(
    () => this.#nodes.surfaces.length,
    () => this.nodes && this.onUpdate.emit(),
  );
  #settings: ViewSettings;
  #look = PLAIN_LOOK;
  #state: ViewState;
  #content: ViewContent | undefined;
  #stopFollowing: (() => void) | undefined;
  #stale = false;
  readonly #withholding = new Set<object>();

  constructor(
    public window: StageWindow,
    readonly id: number,
    readonly name: string,
    readonly alwaysOnTop: boolean,
    readonly events: InputEmitter<ViewInputEvents>,
    bounds: Rect | undefined,
    visible: boolean,
  ) {
    const { size, scale, refreshInterval } = window.hostWindow;
    const settings = {
      bounds: bounds ?? { x: 0, y: 0, ...size },
      scale,
      refreshInterval,
      visible,
      groupHidden: false,
    };
    this.tiled = !bounds;
    this.stage = window.stage;
    this.#settings = settings;
    this.#state = stateOf(settings);
    this.node.children = [this.#nodes.group];
    this.#placeNode();
  }

  get settings(): ViewSettings {
    this.window.tiling.settle(this);
    return this.#settings;
  }

  get bounds(): Rect {
    return this.settings.bounds;
  }

  get pose(): Pose {
    return { ...this.#look, bounds: this.bounds };
  }

  /** Neither it nor its group is hidden. */
  get visible(): boolean {
    return isShown(this.#settings);
  }

  /** Whether it is given frames: it is visible, or watched. */
  get awake(): boolean {
    return this.#state.visible;
  }

  get state(): ViewState {
    this.window.tiling.settle(this);
    return this.#state;
  }

  get content(): ViewContent | undefined {
    return this.#content;
  }

  /** Whether it shows surfaces of its own. A mirror's get neither frame callbacks nor input through it. */
  get ownsSurfaces(): boolean {
    return this.#content?.kind !== "mirror";
  }

  /** Whether its window lets its surfaces draw their next frames. */
  get paced(): boolean {
    return this.ownsSurfaces && this.#withholding.size === 0 && !this.#content?.pacedApart;
  }

  /** Its content's nodes, brought up to date. */
  get nodes(): ContentNodes {
    if (this.#stale) {
      this.#stale = false;
      this.#nodes.place(this.#content?.placements() ?? [], { counts: this.ownsSurfaces, paces: this.paced });
    }
    return this.#nodes;
  }

  update(change: Partial<ViewSettings>): void {
    const before = this.#settings;
    const settings = { ...before, ...change };
    if (isDeepStrictEqual(settings, before)) return;
    this.#settings = settings;
    const state = stateOf(settings);
    const reconfigured = !isDeepStrictEqual(state, this.#state);
    if (reconfigured) this.#state = state;
    this.#placeNode();
    if (reconfigured) {
      this.#content?.configure(state);
      this.onConfigure.emit(state);
    }
    this.#invalidate();
    if (isShown(settings) !== isShown(before)) this.stage.watches.update();
    if (settings.watched === before.watched) this.onLayout.emit();
  }

  /** A point of the view in its window's coordinates. */
  toWindow(point: Point): Point {
    this.window.settle();
    return this.node.toRoot(point);
  }

  fromWindow(point: Point): Point {
    this.window.settle();
    return this.node.toLocal(point);
  }

  /** Its surfaces get no frame callbacks until the function that this returns is called. */
  withholdFrames(): () => void {
    const reason = {};
    this.#withholding.add(reason);
    this.#invalidate();
    return () => {
      if (this.#withholding.delete(reason) && !this.closed) this.#invalidate();
    };
  }

  setPose({ bounds, ...change }: Partial<Pose>): void {
    const look: Look = { ...this.#look, ...change };
    const changed = !isDeepStrictEqual(look, this.#look);
    this.#look = look;
    if (bounds && (this.tiled || !sameRect(bounds, this.bounds))) this.setBounds(bounds);
    if (!changed) return;
    this.#placeNode();
    this.onLayout.emit();
  }

  /** With no bounds it is tiled. */
  setBounds(bounds: Rect | undefined): void {
    const retile = this.tiled !== !bounds;
    this.tiled = !bounds;
    if (bounds) this.update({ bounds });
    if (retile) this.window.tiling.changed(this);
  }

  moveTo(window: StageWindow): void {
    const from = this.window;
    if (window === from) return;
    this.window = window;
    from.removeView(this);
    window.addView(this);
    this.onLayout.emit();
  }

  /** Replaces the content, and closes the old. */
  show(content: ViewContent | undefined): void {
    if (content === this.#content) return;
    const leaving = this.closed && content ? content : this.#replaceContent(content);
    if (leaving) this.closeAfter(leaving.close());
  }

  /** For its window alone: it has changed, and is about to be shown. */
  prepare(): void {
    const { nodes } = this;
    if (this.ownsSurfaces) nodes.moveOntoOutput(this.stage.compositor, nodes.mapped);
  }

  /** For its window alone: its pictures have been shown, up to this serial. A later one has a repaint to come. */
  presented(upTo: number): void {
    const serial = this.onFrame.isEmpty ? 0 : this.nodes.newestSerial;
    if (serial <= this.presentedSerial || serial > upTo) return;
    this.presentedSerial = serial;
    this.onFrame.emit(serial);
  }

  /** Lets its surfaces draw their next frames, apart from its window's other views. */
  sendFrame(time: number, interval: number): void {
    if (!this.ownsSurfaces || this.#withholding.size > 0) return;
    for (const { picture } of this.nodes.surfaces) picture.sendFrame(time, interval);
  }

  /** Shows its content alone, in the device pixels that it has in its window. */
  get viewpoint(): Viewpoint {
    const { bounds, scale } = this.settings;
    const { pixelSize } = this.#state;
    const covered = pixelsOf(this.#settings);
    const matrix = {
      x: bounds.x * scale - covered.x,
      y: bounds.y * scale - covered.y,
      scaleX: scale,
      scaleY: scale,
    };
    return { ...pixelSize, matrix };
  }

  capture(): RgbaPixels {
    const { viewpoint } = this;
    return captureWith(viewpoint, (target) =>
      paintNode(this.stage.renderer, this.nodes.group, viewpoint, target),
    );
  }

  /** Names the view, and says why it may not be drawing. */
  explain(): string {
    const facts = [
      !this.awake && "it is hidden, so it gets no frames",
      this.#withholding.size > 0 && "its frame callbacks are being withheld",
      this.window.busy && "the host has not taken its window's last frame",
      this.#content?.explain() ?? "it is empty",
    ];
    return `${this.name} (${facts.filter(Boolean).join("; ")})`;
  }

  assertOpen(): void {
    if (this.closed) throw new ClosedError(`${this.name} is closed. Create another view.`);
  }

  /** Makes `close` wait for something that is ending. */
  closeAfter(ending: Promise<void>): void {
    this.#ending.after(ending);
  }

  close(): Promise<void> {
    return this.#ending.run(() => {
      this.closed = true;
      this.animator.stop();
      this.onFailure.emit(new ClosedError(`${this.name} was closed.`));
      this.onClose.emit();
      this.show(undefined);
      this.window.removeView(this);
      const ended = this.#ending.settled();
      this.stage.closeAfter(ended);
      return ended;
    });
  }

  #placeNode(): void {
    const { visible } = this;
    const { bounds } = this.#settings;
    this.node.matrix = translation(bounds);
    this.node.clip = bounds;
    // Only a node that is in the graph gets frames.
    applyLook(this.node, visible ? this.#look : { ...this.#look, opacity: 0 }, bounds);
    this.node.visible = this.awake;
  }

  #replaceContent(content: ViewContent | undefined): ViewContent | undefined {
    const replaced = this.#content;
    this.#stopFollowing?.();
    this.#content = content;
    this.#stopFollowing = content?.onChange.add(() => this.#invalidate());
    this.presentedSerial = 0;
    content?.configure(this.#state);
    if (!content) this.#nodes.moveOntoOutput(this.stage.compositor, []);
    this.#invalidate();
    if (this.#settings.watched) this.stage.watches.update();
    return replaced;
  }

  #invalidate(): void {
    this.#stale = true;
    this.window.viewChanged(this, this.#nodes.surfaces.length);
    this.onChange.emit();
    if (!this.onUpdate.isEmpty) this.#updates.add();
  }

  /** Frames that were shown while nobody listened are not new. */
  #startCounting(): () => void {
    if (this.window.hasPresented(this)) this.presentedSerial = this.nodes.newestSerial;
    this.window.attend();
    return () => {};
  }
}

function isShown({ visible, groupHidden }: ViewSettings): boolean {
  return visible && !groupHidden;
}

function pixelsOf({ bounds: { x, y, width, height }, scale }: ViewSettings): Rect {
  return snapToPixels(x * scale, y * scale, width * scale, height * scale);
}

function stateOf(settings: ViewSettings): ViewState {
  const { bounds, scale, refreshInterval } = settings;
  const visible = isShown(settings) || settings.watched === true;
  const { width, height } = pixelsOf(settings);
  const pixelSize = { width: Math.max(1, width), height: Math.max(1, height) };
  return { width: bounds.width, height: bounds.height, pixelSize, scale, refreshInterval, visible };
}
