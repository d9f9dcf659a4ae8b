import { isDeepStrictEqual } from "node:util";
import type { Point, Rect, Size } from "../../geometry.js";
import {
  XdgToplevelWmCapabilities as Capability,
  XdgToplevelState as State,
  XdgToplevelError,
  XdgToplevelResizeEdge,
  ZxdgToplevelDecorationV1Error,
  ZxdgToplevelDecorationV1Mode,
} from "../../wayland/generated/enums.js";
import type {
  WlOutput,
  WlSeat,
  XdgToplevel,
  XdgToplevelRequests,
  ZxdgToplevelDecorationV1,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Commit } from "./commit.js";
import { Output } from "./output.js";
import { DEEPEST_DIALOG, NO_LIMITS, ShellWindow, type SizeLimits, type WindowState } from "./shell-window.js";
import type { Surface } from "./surface.js";
import type { ShellRole, ShellSurface } from "./xdg-surface.js";

const TILED_STATES_VERSION = 2;

export class Toplevel extends ShellWindow implements XdgToplevelRequests, ShellRole {
  decoration: ZxdgToplevelDecorationV1 | undefined;
  #pendingLimits = NO_LIMITS;
  #sent: WindowState | undefined;
  /** The one size that it has been told so far, if it has been told no other. */
  #onlySize: Size | undefined;
  /** Stands in for its state in the configure that is being sent. */
  #interim: WindowState | undefined;
  #decorationOwed = false;

  constructor(
    readonly resource: XdgToplevel,
    readonly shell: ShellSurface,
  ) {
    super(shell.desktop);
    resource.implement(this);
  }

  get surface(): Surface {
    return this.shell.surface;
  }

  get geometry(): Rect {
    return this.shell.geometry;
  }

  get declaresGeometry(): boolean {
    return this.shell.declaresGeometry;
  }

  get mapped(): boolean {
    return this.shell.mapped;
  }

  /** Being told that any size will do gives a program nothing to draw, so it need not answer that. */
  get upToDate(): boolean {
    const { current } = this;
    if (current === this.#sent) return true;
    return isDeepStrictEqual(this.#sent, { ...current, width: 0, height: 0 });
  }

  configure(always = false): void {
    this.shell.configure(always);
  }

  askToClose(): void {
    if (!this.resource.client.congested) this.resource.sendClose();
  }

  destroy(): void {
    if (!this.decoration) return;
    const message = "a decoration must go before its toplevel";
    throw new ProtocolError(this.decoration, ZxdgToplevelDecorationV1Error.orphaned, message);
  }

  setParent(resource: XdgToplevel | null): void {
    const parent = resource?.handlers instanceof Toplevel ? resource.handlers : undefined;
    const objection = this.objectionTo(parent);
    if (objection === "cycle") {
      throw this.#error(XdgToplevelError.invalidParent, "a window cannot be its own ancestor");
    }
    if (objection === "depth") {
      throw ProtocolError.exhausted(`dialogs may nest at most ${DEEPEST_DIALOG} deep`);
    }
    this.adopt(parent);
    this.rearrange();
  }

  move(_seat: WlSeat, serial: number): void {
    this.desktop.drag(this, serial, undefined);
  }

  resize(_seat: WlSeat, serial: number, edges: number): void {
    if (!Object.values<number>(XdgToplevelResizeEdge).includes(edges)) {
      throw this.#error(XdgToplevelError.invalidResizeEdge, `${edges} is not an edge or a corner`);
    }
    this.desktop.drag(this, serial, edges);
  }

  setMaxSize(width: number, height: number): void {
    this.#limit("max", { width, height });
  }

  setMinSize(width: number, height: number): void {
    this.#limit("min", { width, height });
  }

  setMaximized(): void {
    this.want("wantsMaximized", true);
  }

  unsetMaximized(): void {
    this.want("wantsMaximized", false);
  }

  setFullscreen(resource: WlOutput | null): void {
    const output = Output.of(resource);
    if (output) this.desktop.sendTo(this, output);
    this.want("wantsFullscreen", true);
  }

  unsetFullscreen(): void {
    this.want("wantsFullscreen", false);
  }

  setMinimized(): void {
    if (this.desktop.taskLists > 0) this.desktop.minimize(this);
  }

  // wm_capabilities leaves this out, and the protocol then has it ignored.
  showWindowMenu(): void {}

  /** Tells it again that it should draw no decorations. */
  configureDecoration(): void {
    this.#decorationOwed = true;
    this.shell.configure(true);
  }

  sendConfigure(always: boolean): (() => void) | undefined {
    const state = this.#interim ?? this.desktop.stateFor(this);
    const { resource } = this;
    const sent = this.#sent;
    if (!always && isDeepStrictEqual(state, sent)) return undefined;
    this.#sent = state;
    if (!sent) this.#onlySize = state;
    else if (state.width !== sent.width || state.height !== sent.height) this.#onlySize = undefined;
    if (!sent) {
      const minimize = this.desktop.taskLists > 0 ? [Capability.minimize] : [];
      resource.sendWmCapabilities(Uint32Array.of(Capability.maximize, Capability.fullscreen, ...minimize));
    }
    if (!isDeepStrictEqual(state.bounds, sent?.bounds)) {
      resource.sendConfigureBounds(state.bounds.width, state.bounds.height);
    }
    resource.sendConfigure(state.width, state.height, Uint32Array.from(statesOf(state, resource.version)));
    if (this.#decorationOwed) this.decoration?.sendConfigure(ZxdgToplevelDecorationV1Mode.serverSide);
    this.#decorationOwed = false;
    return () => this.drawn(state);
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
      this.rearrange();
    });
  }

  map(): void {
    this.desktop.show(this);
  }

  unmap(): void {
    this.#pendingLimits = NO_LIMITS;
    this.#sent = undefined;
    this.#decorationOwed = true;
    this.withdraw();
    this.setTitle("");
    this.setAppId("");
  }

  changed(): void {
    this.#insist();
    this.desktop.changed(this);
  }

  /**
   * Most compositors give no size at first, so some programs, such as mpv, overlook the first one and act only
   * on a change. One that has drawn itself smaller is told its own size, and ours again
   * with the desktop's next configures.
   */
  #insist(): void {
    const told = this.#onlySize;
    if (!told || !this.#sent || !this.current || !this.mapped) return;
    const { width, height } = this.geometry;
    if (width >= told.width && height >= told.height) return;
    this.#interim = { ...this.#sent, width, height };
    this.configure();
    this.#interim = this.#onlySize = undefined;
  }

  #shift({ x, y }: Point): void {
    const { position, current } = this;
    if (position && !current?.resizing) this.position = { x: position.x + x, y: position.y + y };
  }

  #limit(which: keyof SizeLimits, size: Size): void {
    if (size.width < 0 || size.height < 0) {
      throw this.#error(XdgToplevelError.invalidSize, `a size limit cannot be ${size.width}x${size.height}`);
    }
    if (isDeepStrictEqual(size, this.#pendingLimits[which])) return;
    this.#pendingLimits = { ...this.#pendingLimits, [which]: size };
    this.shell.surface.pending.touch();
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}

function statesOf({ mode, fillsView, activated, resizing }: WindowState, version: number): number[] {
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
