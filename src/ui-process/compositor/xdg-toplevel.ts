import { isDeepStrictEqual } from "node:util";
import type { Point, Size } from "../../geometry.js";
import {
  XdgToplevelWmCapabilities as Capability,
  XdgToplevelState as State,
  XdgToplevelError,
  XdgToplevelResizeEdge,
  ZxdgToplevelDecorationV1Error,
  ZxdgToplevelDecorationV1Mode,
} from "../../wayland/generated/enums.js";
import type {
  WlSeat,
  XdgToplevel,
  XdgToplevelRequests,
  ZxdgToplevelDecorationV1,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Commit } from "./commit.js";
import type { Popup } from "./xdg-popup.js";
import type { ShellRole, ShellSurface } from "./xdg-surface.js";

export type WindowMode = "floating" | "tiled" | "maximized" | "fullscreen";

/** What a configure tells a toplevel. A length of zero is the client's to choose. */
export interface ToplevelState extends Size {
  readonly mode: WindowMode;
  readonly fillsView: boolean;
  readonly activated: boolean;
  readonly resizing: boolean;
  readonly bounds: Size;
}

/** Zero means no limit. */
interface SizeLimits {
  readonly min: Size;
  readonly max: Size;
}

const NO_LIMITS: SizeLimits = { min: { width: 0, height: 0 }, max: { width: 0, height: 0 } };
const TILED_STATES_VERSION = 2;
const DEEPEST_DIALOG = 32;

export class Toplevel implements XdgToplevelRequests, ShellRole {
  title = "";
  appId = "";
  /** Always a mapped one. */
  parent: Toplevel | undefined;
  limits = NO_LIMITS;
  wantsMaximized = false;
  wantsFullscreen = false;
  /** The configure that its pixels answer. */
  current: ToplevelState | undefined;
  /** Where its top left corner was put, while it floats. It comes back there after an unmap. */
  position: Point | undefined;
  /** The size that it should have while it floats, until it has taken it. */
  floatingSize: Size | undefined;
  /** Nested ones too, oldest first. */
  readonly popups: Popup[] = [];
  decoration: ZxdgToplevelDecorationV1 | undefined;
  readonly #children = new Set<Toplevel>();
  #pendingLimits = NO_LIMITS;
  #sent: ToplevelState | undefined;
  #decorationOwed = false;

  constructor(
    readonly resource: XdgToplevel,
    readonly shell: ShellSurface,
  ) {
    resource.implement(this);
  }

  /** Whether it has drawn what it was last told to. */
  get upToDate(): boolean {
    return this.current === this.#sent;
  }

  /** Itself, then its parent, and so on. */
  get lineage(): Toplevel[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  destroy(): void {
    if (!this.decoration) return;
    const message = "a decoration must go before its toplevel";
    throw new ProtocolError(this.decoration, ZxdgToplevelDecorationV1Error.orphaned, message);
  }

  setParent(resource: XdgToplevel | null): void {
    const parent = resource?.handlers instanceof Toplevel ? resource.handlers : undefined;
    if (parent?.lineage.includes(this)) {
      throw this.#error(XdgToplevelError.invalidParent, "a window cannot be its own ancestor");
    }
    if ((parent?.lineage.length ?? 0) + this.#depth() > DEEPEST_DIALOG) {
      throw ProtocolError.exhausted(`dialogs may nest at most ${DEEPEST_DIALOG} deep`);
    }
    this.#adopt(parent?.shell.mapped ? parent : undefined);
    this.#rearrange();
  }

  setTitle(title: string): void {
    this.title = title;
  }

  setAppId(appId: string): void {
    this.appId = appId;
  }

  move(_seat: WlSeat, serial: number): void {
    this.shell.desktop.drag(this, serial, undefined);
  }

  resize(_seat: WlSeat, serial: number, edges: number): void {
    if (!Object.values<number>(XdgToplevelResizeEdge).includes(edges)) {
      throw this.#error(XdgToplevelError.invalidResizeEdge, `${edges} is not an edge or a corner`);
    }
    this.shell.desktop.drag(this, serial, edges);
  }

  setMaxSize(width: number, height: number): void {
    this.#limit("max", { width, height });
  }

  setMinSize(width: number, height: number): void {
    this.#limit("min", { width, height });
  }

  setMaximized(): void {
    this.#want("wantsMaximized", true);
  }

  unsetMaximized(): void {
    this.#want("wantsMaximized", false);
  }

  setFullscreen(): void {
    this.#want("wantsFullscreen", true);
  }

  unsetFullscreen(): void {
    this.#want("wantsFullscreen", false);
  }

  // wm_capabilities leaves these two out, and the protocol then has them ignored.
  showWindowMenu(): void {}
  setMinimized(): void {}

  /** Tells it again that it should draw no decorations. */
  configureDecoration(): void {
    this.#decorationOwed = true;
    this.shell.configure(true);
  }

  sendConfigure(always: boolean): (() => void) | undefined {
    const state = this.shell.desktop.stateFor(this);
    const { resource } = this;
    const sent = this.#sent;
    if (!always && isDeepStrictEqual(state, sent)) return undefined;
    this.#sent = state;
    if (!sent) resource.sendWmCapabilities(Uint32Array.of(Capability.maximize, Capability.fullscreen));
    if (!isDeepStrictEqual(state.bounds, sent?.bounds)) {
      resource.sendConfigureBounds(state.bounds.width, state.bounds.height);
    }
    resource.sendConfigure(state.width, state.height, Uint32Array.from(statesOf(state, resource.version)));
    if (this.#decorationOwed) this.decoration?.sendConfigure(ZxdgToplevelDecorationV1Mode.serverSide);
    this.#decorationOwed = false;
    return () => {
      this.current = state;
      // From here on a floating window's size is its own affair again.
      if (state.mode === "floating" && !state.resizing && this.upToDate) this.floatingSize = undefined;
    };
  }

  prepare(commit: Commit): void {
    const { offset } = commit;
    if (offset) commit.defer(offset, () => this.#shift(offset));
    const limits = this.#pendingLimits;
    if (limits === this.limits) return;
    const { min, max } = limits;
    if ((max.width > 0 && min.width > max.width) || (max.height > 0 && min.height > max.height)) {
      const message = `the minimum size ${min.width}x${min.height} exceeds the maximum ${max.width}x${max.height}`;
      throw this.#error(XdgToplevelError.invalidSize, message);
    }
    commit.defer(this, () => {
      this.limits = limits;
      this.#rearrange();
    });
  }

  map(): void {
    this.shell.desktop.show(this);
  }

  unmap(): void {
    for (const popup of this.popups.toReversed()) popup.dismiss();
    for (const child of this.#children) child.#adopt(this.parent);
    this.#adopt(undefined);
    this.title = this.appId = "";
    this.limits = this.#pendingLimits = NO_LIMITS;
    this.wantsMaximized = this.wantsFullscreen = false;
    this.current = this.floatingSize = this.#sent = undefined;
    this.#decorationOwed = true;
    this.shell.desktop.hide(this);
  }

  changed(): void {
    this.shell.desktop.changed(this);
  }

  #shift({ x, y }: Point): void {
    const { position, current } = this;
    if (position && !current?.resizing) this.position = { x: position.x + x, y: position.y + y };
  }

  #depth(): number {
    return 1 + Math.max(0, ...[...this.#children].map((child) => child.#depth()));
  }

  #adopt(parent: Toplevel | undefined): void {
    if (this.parent) this.parent.#children.delete(this);
    this.parent = parent;
    if (parent) parent.#children.add(this);
  }

  #limit(which: keyof SizeLimits, size: Size): void {
    if (size.width < 0 || size.height < 0) {
      throw this.#error(XdgToplevelError.invalidSize, `a size limit cannot be ${size.width}x${size.height}`);
    }
    // GTK repeats its limits with every frame.
    if (isDeepStrictEqual(size, this.#pendingLimits[which])) return;
    this.#pendingLimits = { ...this.#pendingLimits, [which]: size };
  }

  #want(wish: "wantsMaximized" | "wantsFullscreen", wanted: boolean): void {
    if (wanted && this.shell.mapped && !this.wantsMaximized && !this.wantsFullscreen) {
      const { width, height } = this.shell.geometry;
      if (this.#sent?.mode === "floating") this.floatingSize ??= { width, height };
    }
    this[wish] = wanted;
    if (this.shell.mapped) this.shell.desktop.rearrange();
    // These requests are answered even if they change nothing.
    this.shell.configure(true);
  }

  #rearrange(): void {
    if (this.shell.mapped) this.shell.desktop.rearrange();
    else this.shell.configure();
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}

function statesOf({ mode, fillsView, activated, resizing }: ToplevelState, version: number): number[] {
  const states: number[] = [];
  const knowsTiles = version >= TILED_STATES_VERSION;
  // Some programs, such as mpv, take the size that they are given only when maximized.
  if (mode === "maximized" || (mode === "tiled" && (fillsView || !knowsTiles))) states.push(State.maximized);
  if (mode === "tiled" && knowsTiles)
    states.push(State.tiledLeft, State.tiledRight, State.tiledTop, State.tiledBottom);
  if (mode === "fullscreen") states.push(State.fullscreen);
  if (activated) states.push(State.activated);
  if (resizing) states.push(State.resizing);
  return states;
}
