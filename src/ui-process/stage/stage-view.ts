import { isDeepStrictEqual } from "node:util";
import type { Rect } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { Frame, Group } from "../buffers/frame.js";
import type { Change } from "../buffers/picture.js";
import type { FrameTiming } from "../compositor/commit.js";
import type { Compositor } from "../compositor/compositor.js";
import type { Surface } from "../compositor/surface.js";
import { type PictureLayer, refreshed, snapToPixels, ViewScene } from "./content-nodes.js";
import type { ViewContent, ViewState } from "./view-content.js";

/** How a pane lies in its window. */
export interface PaneSettings {
  readonly bounds: Rect;
  readonly scale: number;
  readonly refreshInterval: number;
  readonly visible: boolean;
  readonly opacity: number;
}

const TRANSPARENT = [0, 0, 0, 0] as const;

/** The working half of a View: it holds the content, and does the view's part of each frame. */
export class Pane {
  /** What it shows has changed. */
  readonly onChange = new Listeners<[Change]>();
  readonly onSettings = new Listeners();
  /** Its state has changed, which content that waits outside the view must follow. */
  readonly onConfigure = new Listeners<[ViewState]>();
  /** A frame with changes of this pane went to the window. */
  readonly onPresented = new Listeners<[ViewScene]>();
  /** While this is set its surfaces get no frame callbacks. */
  framesWithheld = false;
  #settings: PaneSettings;
  #clip: Rect;
  #state: ViewState;
  #content: ViewContent | undefined;
  #stopFollowing: (() => void) | undefined;
  #scene: ViewScene | undefined;
  #group: Group | undefined;
  #layers: readonly PictureLayer[] | undefined;
  #presented = false;
  #answered = false;
  #onOutput: readonly Surface[] = [];

  constructor(
    private readonly compositor: Compositor,
    settings: PaneSettings,
  ) {
    this.#settings = settings;
    this.#clip = clipOf(settings);
    this.#state = stateOf(settings, this.#clip);
  }

  get settings(): PaneSettings {
    return this.#settings;
  }

  get bounds(): Rect {
    return this.#settings.bounds;
  }

  get state(): ViewState {
    return this.#state;
  }

  get content(): ViewContent | undefined {
    return this.#content;
  }

  get scene(): ViewScene {
    this.#scene ??= this.#content ? new ViewScene(this.#content.placements()) : ViewScene.EMPTY;
    return this.#scene;
  }

  /** Its part of the window's frame. */
  get group(): Group {
    if (this.#group) return this.#group;
    const { bounds, scale, opacity } = this.#settings;
    const clip = this.#clip;
    const layers =
      this.#layers?.map(refreshed) ??
      this.scene.layers({ x: bounds.x * scale, y: bounds.y * scale }, scale, clip);
    this.#layers = layers;
    this.#group = { key: this, clip, opacity, layers };
    return this.#group;
  }

  /** A frame of its content alone, with nothing behind it. */
  get frame(): Frame {
    const { clip, layers } = this.group;
    const { bounds, scale } = this.#settings;
    const own = { ...this.#state.pixelSize, x: 0, y: 0 };
    const origin = { x: bounds.x * scale - clip.x, y: bounds.y * scale - clip.y };
    const shifted = clip.x === 0 && clip.y === 0 ? layers : this.scene.layers(origin, scale, own);
    const groups = [{ key: this, clip: own, opacity: 1, layers: shifted }];
    return { width: own.width, height: own.height, background: TRANSPARENT, groups };
  }

  update(change: Partial<PaneSettings>): void {
    const settings = { ...this.#settings, ...change };
    if (isDeepStrictEqual(settings, this.#settings)) return;
    this.#settings = settings;
    this.#clip = clipOf(settings);
    const state = stateOf(settings, this.#clip);
    if (!isDeepStrictEqual(state, this.#state)) {
      this.#state = state;
      this.#content?.configure(state);
      this.onConfigure.emit(state);
    }
    this.invalidate();
    this.onSettings.emit();
  }

  /** Returns the content that it held, for the caller to close. */
  replaceContent(content: ViewContent | undefined): ViewContent | undefined {
    const replaced = this.#content;
    this.#stopFollowing?.();
    this.#content = content;
    this.#stopFollowing = content?.onChange.add(this.invalidate);
    content?.configure(this.#state);
    if (!content) this.#moveOntoOutput([]);
    this.invalidate();
    return replaced;
  }

  readonly invalidate = (change: Change = "shape"): void => {
    if (change === "shape") {
      this.#scene = undefined;
      this.#layers = undefined;
    }
    this.#group = undefined;
    this.#presented = false;
    this.#answered = false;
    this.onChange.emit(change);
  };

  /** The window has shown its `group`. */
  markPresented(): void {
    if (this.#presented) return;
    this.#presented = true;
    const { scene } = this;
    if (!this.#content?.passive) {
      for (const surface of scene.mapped) surface.markPresented();
      this.#moveOntoOutput(scene.mapped);
    }
    this.onPresented.emit(scene);
  }

  /** Lets its surfaces draw their next frame. */
  sendFrame(frame: FrameTiming): void {
    const content = this.#content;
    if (!content || content.passive || this.framesWithheld) return;
    // A request for a frame comes with a commit, and so with a change.
    if (this.#answered) return;
    this.#answered = true;
    content.beginFrame?.(frame);
    for (const surface of this.scene.surfaces) surface.sendFrame(frame, content.hasSpareBuffers);
  }

  #moveOntoOutput(surfaces: readonly Surface[]): void {
    const before = this.#onOutput;
    if (surfaces === before) return;
    this.#onOutput = surfaces;
    const left = new Set(before);
    for (const surface of surfaces) {
      if (!left.delete(surface)) this.compositor.outputOf(surface.client).enter(surface);
    }
    for (const surface of left) this.compositor.outputOf(surface.client).leave(surface);
  }
}

function clipOf({ bounds: { x, y, width, height }, scale }: PaneSettings): Rect {
  return snapToPixels(x * scale, y * scale, width * scale, height * scale);
}

function stateOf({ bounds, scale, refreshInterval, visible }: PaneSettings, clip: Rect): ViewState {
  const pixelSize = { width: Math.max(1, clip.width), height: Math.max(1, clip.height) };
  return { width: bounds.width, height: bounds.height, pixelSize, scale, refreshInterval, visible };
}
