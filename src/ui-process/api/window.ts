import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkBoolean, checkInteger, checkNumber, checkOptions, checkString } from "../../check.js";
import { parseColor, premultiply } from "../../color.js";
import { LimitError } from "../../errors.js";
import type { Point, Size } from "../../geometry.js";
import { LIMITS } from "../compositor/limits.js";
import { wholeWindow } from "../input/injection.js";
import { windowSubject } from "../recording/subject.js";
import type { KeyDownEvent } from "../stage/input-events.js";
import type { StageWindow } from "../stage/stage-window.js";
import { groups, uiProcesses, views, windows } from "./cores.js";
import { emitFramesWhileHeard } from "./frame-events.js";
import { type FrameStream, type FrameStreamOptions, streamFrames } from "./frame-stream.js";
import { Group, type GroupOptions } from "./group.js";
import { Image } from "./image.js";
import { Mouse } from "./mouse.js";
import { LOOK_NAMES, RECT_NAMES } from "./option-names.js";
import { type Recording, type RecordOptions, record } from "./recording.js";
import { Touchscreen } from "./touchscreen.js";
import type { UIProcess } from "./ui-process.js";
import { View, type ViewOptions } from "./view.js";

/** The options of `ui.createWindow`. */
export interface WindowOptions {
  /** "Mullion" by default. */
  title?: string | undefined;
  /** Logical pixels; 800 by default. A host that tiles its windows may choose another size. */
  width?: number | undefined;
  /** Logical pixels; 600 by default. */
  height?: number | undefined;
  /** Its left edge on the screen, in logical pixels. By default the host chooses, and Wayland always does. */
  x?: number | undefined;
  /** The same for its top edge. */
  y?: number | undefined;
  /** Whether it fills the screen. A headless window keeps its size. */
  fullscreen?: boolean | undefined;
  /** Device pixels for each logical one. By default the host's, which is 1 when headless. */
  scale?: number | undefined;
  /** "#rrggbb", "#rrggbbaa" or a basic CSS name; black by default. Only screenshots keep its alpha. */
  background?: string | undefined;
}

/** The events of a window. */
export interface WindowEvents {
  /** Its size or scale changed. Tiled views have already followed. */
  resize: [size: Size];
  /** Its position changed, on a host that tells. */
  move: [position: Point];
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

/** A window on the host, which holds views. Make one with `ui.createWindow`. */
export class Window extends EventEmitter<WindowEvents> {
  /** The UI process that it belongs to. */
  readonly ui: UIProcess;
  /** Injects mouse input in the window's coordinates. It goes to the view that is drawn at the point. */
  readonly mouse: Mouse;
  /** Injects touches in the same way. */
  readonly touch: Touchscreen;
  readonly #core: StageWindow;
  #background: string;

  /** @internal */
  constructor(ui: UIProcess, core: StageWindow, background: string) {
    super();
    this.ui = ui;
    this.#core = core;
    this.#background = background;
    windows.add(this, core);
    const target = { view: wholeWindow(core), input: uiProcesses.coreOf(ui).input };
    this.mouse = new Mouse(target);
    this.touch = new Touchscreen(target);
    core.events = this;
    emitFramesWhileHeard(this, core.onFrame);
    core.onResize.add(() => announce(() => this.emit("resize", { width: this.width, height: this.height })));
    core.onMove.add(() => announce(() => this.emit("move", { x: this.x ?? 0, y: this.y ?? 0 })));
    core.onClosing.add(() => announce(() => this.emit("closing")));
    core.onClosed.add(() => announce(() => this.emit("close")));
    announce(() => ui.emit("window", this));
  }

  /** Logical pixels. */
  get width(): number {
    return this.#core.hostWindow.size.width;
  }

  /** Logical pixels. */
  get height(): number {
    return this.#core.hostWindow.size.height;
  }

  /** Its left edge on the screen, in logical pixels. Undefined on Wayland, which does not tell. */
  get x(): number | undefined {
    return this.#core.hostWindow.place.position?.x;
  }

  set x(x: number) {
    this.move(x, this.y ?? 0);
  }

  /** The same for its top edge. */
  get y(): number | undefined {
    return this.#core.hostWindow.place.position?.y;
  }

  set y(y: number) {
    this.move(this.x ?? 0, y);
  }

  /** Whether it fills the screen. Setting it asks the host, and the `resize` event follows if that agrees. */
  get fullscreen(): boolean {
    return this.#core.hostWindow.place.fullscreen;
  }

  set fullscreen(fullscreen: boolean) {
    this.#core.assertOpen();
    this.#core.hostWindow.place.setFullscreen(checkBoolean("fullscreen", fullscreen));
  }

  /** Device pixels for each logical one. Setting it overrides the host's. */
  get scale(): number {
    return this.#core.hostWindow.scale;
  }

  set scale(scale: number) {
    this.#core.assertOpen();
    checkSize(this.#core.hostWindow.size, scale);
    this.#core.hostWindow.setScale(scale);
  }

  /** What the host shows as its name. */
  get title(): string {
    return this.#core.title;
  }

  set title(title: string) {
    this.#core.title = checkString("title", title);
  }

  /** The colour behind its views. */
  get background(): string {
    return this.#background;
  }

  set background(background: string) {
    this.#core.background = premultiply(parseColor("background", background));
    this.#background = background;
  }

  /** Bottom first. */
  get views(): readonly View[] {
    return this.#core.views.map((view) => views.facadeOf(view));
  }

  /** Bottom first. */
  get groups(): readonly Group[] {
    return this.#core.groups.map((group) => groups.facadeOf(group));
  }

  /** Whether it has been closed, by the user or by `close`. */
  get closed(): boolean {
    return this.#core.closed;
  }

  /** Adds an empty view above the others. */
  createView(options: ViewOptions = {}): View {
    this.#core.assertOpen();
    checkOptions(options, { name: true, visible: true, alwaysOnTop: true, ...RECT_NAMES, ...LOOK_NAMES });
    const view = new View(this, options);
    this.#core.addView(views.coreOf(view));
    announce(() => this.emit("view", view));
    return view;
  }

  /** Joins views of this window, to move, clip and fade them as one. The group lies where the topmost did. */
  createGroup(members: readonly View[] = [], options: GroupOptions = {}): Group {
    this.#core.assertOpen();
    return new Group(this, members, options);
  }

  /** Asks the host for a size. A headless window has it at once; otherwise wait for the `resize` event. */
  resize(width: number, height: number): void {
    this.#core.assertOpen();
    checkSize({ width, height }, this.scale);
    this.#core.hostWindow.resize({ width, height });
  }

  /** Asks the host to put its top left corner there. On Wayland this does nothing. */
  move(x: number, y: number): void {
    this.#core.assertOpen();
    this.#core.hostWindow.place.move(checkPosition(x, y));
  }

  /** What the window shows now, in device pixels. */
  async screenshot(): Promise<Image> {
    this.#core.assertOpen();
    return new Image(this.#core.capture());
  }

  /** Its frames as `screenshot` gives them, for `for await`. The first is the present picture. */
  frames(options: FrameStreamOptions = {}): FrameStream {
    return streamFrames(windowSubject(this.#core), options);
  }

  /**
   * Starts saving it as .mp4, .webm or .gif, which need ffmpeg, or as an animated .png or .y4m. "-" sends Y4M
   * to standard output.
   */
  record(path: string | URL, options: RecordOptions = {}): Promise<Recording> {
    return record(windowSubject(this.#core), path, options);
  }

  /** Closes the window and its views. */
  close(): Promise<void> {
    return this.#core.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

export async function openWindow(ui: UIProcess, options: WindowOptions): Promise<Window> {
  checkOptions(options);
  const { title = "Mullion", width = 800, height = 600, scale, background = "#000000" } = options;
  checkString("title", title);
  checkSize({ width, height }, scale);
  const color = premultiply(parseColor("background", background));
  const { x, y, fullscreen = false } = options;
  const position = x === undefined && y === undefined ? undefined : checkPosition(x ?? 0, y ?? 0);
  checkBoolean("fullscreen", fullscreen);
  const settings = { title, width, height, scale, position, fullscreen, background: color };
  return uiProcesses.coreOf(ui).openWindow(settings, (core) => new Window(ui, core, background));
}

function checkPosition(x: number, y: number): Point {
  const reach = 2 * LIMITS.size - 1;
  return {
    x: Math.round(checkNumber("The window's x", x, -reach, reach)),
    y: Math.round(checkNumber("The window's y", y, -reach, reach)),
  };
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
