import type { Point, Rect, Size } from "../../geometry.js";
import type { Desktop, DesktopSurface } from "./desktop.js";
import type { Output } from "./output.js";
import type { Surface } from "./surface.js";
import type { Popup } from "./xdg-popup.js";

export type WindowMode = "floating" | "tiled" | "maximized" | "fullscreen";

/** What a window is told. A length of zero is the client's to choose. */
export interface WindowState extends Size {
  readonly mode: WindowMode;
  readonly fillsView: boolean;
  readonly activated: boolean;
  readonly resizing: boolean;
  readonly bounds: Size;
}

/** Zero means no limit. */
export interface SizeLimits {
  readonly min: Size;
  readonly max: Size;
}

export const NO_LIMITS: SizeLimits = { min: { width: 0, height: 0 }, max: { width: 0, height: 0 } };
export const DEEPEST_DIALOG = 32;

let lastId = 0;

/** A program's top-level window, whichever shell it came by: xdg-shell or X11. */
export abstract class ShellWindow implements DesktopSurface {
  /** Never used again in this process. It outlasts an unmap. */
  readonly id = ++lastId;
  readonly popups: Popup[] = [];
  position: Point | undefined;
  output: Output | undefined;
  /** Always a mapped one. */
  parent: ShellWindow | undefined;
  limits = NO_LIMITS;
  wantsMaximized = false;
  wantsFullscreen = false;
  minimized = false;
  /** It takes no tile, even with no parent. */
  floats = false;
  /** It has once been larger than its output, so it is no longer left to choose its size. */
  confined = false;
  /** The state that its pixels answer. */
  current: WindowState | undefined;
  /** The size that it should have while it floats, until it has taken it. */
  floatingSize: Size | undefined;
  #title = "";
  #appId = "";
  readonly #children = new Set<ShellWindow>();

  constructor(readonly desktop: Desktop) {}

  abstract readonly surface: Surface;
  abstract readonly geometry: Rect;
  /** Otherwise the geometry follows its subsurfaces. */
  abstract readonly declaresGeometry: boolean;
  abstract readonly mapped: boolean;
  /** Whether it has drawn what it was last told to. */
  abstract readonly upToDate: boolean;

  /** Tells the client its state, if that has changed or `always` is set. */
  abstract configure(always?: boolean): void;
  /** As a click on a close button would. The program may refuse. */
  abstract askToClose(): void;

  get title(): string {
    return this.#title;
  }

  get appId(): string {
    return this.#appId;
  }

  /** Itself, then its parent, and so on. */
  get lineage(): ShellWindow[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  setTitle(title: string): void {
    if (title === this.#title) return;
    this.#title = title;
    this.#described();
  }

  setAppId(appId: string): void {
    if (appId === this.#appId) return;
    this.#appId = appId;
    this.#described();
  }

  /** The client asks for this, or somebody does on its behalf. */
  want(wish: "wantsMaximized" | "wantsFullscreen", wanted: boolean): void {
    if (wanted && this.mapped && this.desktop.stateFor(this).mode === "floating") {
      const { width, height } = this.geometry;
      this.floatingSize ??= { width, height };
    }
    this[wish] = wanted;
    if (this.mapped) this.desktop.rearrange();
    this.#described();
    // These requests are answered even if they change nothing.
    this.configure(true);
  }

  /** Why that window cannot be its parent, if it cannot. */
  protected objectionTo(parent: ShellWindow | undefined): "cycle" | "depth" | undefined {
    const lineage = parent?.lineage ?? [];
    if (lineage.includes(this)) return "cycle";
    return lineage.length + this.#depth() > DEEPEST_DIALOG ? "depth" : undefined;
  }

  protected adopt(parent: ShellWindow | undefined): void {
    if (this.parent) this.parent.#children.delete(this);
    this.parent = parent?.mapped ? parent : undefined;
    if (this.parent) this.parent.#children.add(this);
    this.#described();
  }

  /** Its parent or its limits changed. */
  protected rearrange(): void {
    if (this.mapped) this.desktop.rearrange();
    else this.configure();
  }

  /** Its pixels answer this state. From here on a floating window's size is its own affair again. */
  protected drawn(state: WindowState): void {
    this.current = state;
    if (state.mode === "floating" && !state.resizing && this.upToDate) this.floatingSize = undefined;
  }

  /** Takes it off the desktop. If it comes back, it keeps only its id, its name and its place. */
  protected withdraw(): void {
    for (const popup of this.popups.toReversed()) popup.dismiss();
    for (const child of this.#children) child.adopt(this.parent);
    this.adopt(undefined);
    this.limits = NO_LIMITS;
    this.wantsMaximized = this.wantsFullscreen = this.minimized = this.confined = false;
    this.current = this.floatingSize = undefined;
    this.desktop.hide(this);
  }

  #described(): void {
    if (this.mapped) this.desktop.onWindow.emit(this);
  }

  #depth(): number {
    return 1 + Math.max(0, ...[...this.#children].map((child) => child.#depth()));
  }
}
