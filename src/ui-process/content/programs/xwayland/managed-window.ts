import { isDeepStrictEqual } from "node:util";
import { type Point, type Rect, type Size, sameRect } from "../../../../geometry.js";
import { XdgToplevelResizeEdge as Edge } from "../../../../wayland/generated/enums.js";
import { LIMITS } from "../../../compositor/limits.js";
import { ShellWindow, type WindowState } from "../../../compositor/shell-window.js";
import type { Surface } from "../../../compositor/surface.js";
import { keepInside } from "../../../compositor/xdg-positioner.js";
import { Throttle } from "../../../hosts/throttle.js";
import type { WindowEvent } from "../../../hosts/x11/addon.js";
import { CURRENT_TIME, EventMask, Geometry, NONE } from "../../../hosts/x11/protocol.js";
import { withinLimits } from "../arrangement.js";
import type { ViewDesktop } from "../view-desktop.js";
import type { WmAtom, WmConnection } from "./atoms.js";
import { type HintName, Hints } from "./hints.js";
import type { SurfaceHolder } from "./surface-pairs.js";

const CONFIGURE_NOTIFY = 22;
/** Of a longer run of sizes and places for one window, only the latest goes to the server. */
const MOST_RECTS_AHEAD = 8;
const IcccmState = { withdrawn: 0, normal: 1, iconic: 3 } as const;
const StateAction = { remove: 0, add: 1, toggle: 2 } as const;
/** By the directions of _NET_WM_MOVERESIZE. The last is a move. */
// biome-ignore format: clockwise
const DRAGGED_EDGES = [
  Edge.topLeft, Edge.top, Edge.topRight, Edge.right, Edge.bottomRight, Edge.bottom, Edge.bottomLeft, Edge.left,
  undefined,
];

/** An X11 window, from when its program asks to map it until it is unmapped. */
export class ManagedWindow extends ShellWindow implements SurfaceHolder {
  readonly declaresGeometry = true;
  readonly hints: Hints;
  mapped = false;
  readonly #rectThrottle: Throttle;
  #surface: Surface | undefined;
  #stage: "reading" | "managed" | "gone" = "reading";
  /** The size that it has while it floats. */
  #ownSize: Size = { width: 1, height: 1 };
  /** As the X server has it. */
  #rect: Rect = { x: 0, y: 0, ...this.#ownSize };
  #sent: WindowState | undefined;
  #sentStates: readonly WmAtom[] | undefined;

  /**
   * @param find Looks up another managed window.
   * @param onMapping It has its place, and is about to be mapped.
   */
  constructor(
    private readonly x: WmConnection,
    override readonly desktop: ViewDesktop,
    private readonly find: (xid: number) => ManagedWindow | undefined,
    readonly xid: number,
    onMapping: () => void,
  ) {
    super(desktop);
    this.#rectThrottle = new Throttle(x, () => this.#sendRect(), MOST_RECTS_AHEAD);
    x.selectEvents(xid, EventMask.property | EventMask.focus);
    this.hints = new Hints(x, xid, (name) => this.#stage === "managed" && this.#hintChanged(name));
    x.send.getGeometry(xid, (rect) => {
      if (!rect || this.#stage === "gone") return;
      this.#manage(rect);
      onMapping();
      x.send.mapWindow(xid);
    });
  }

  /** After an unmap, the last one. */
  get surface(): Surface {
    if (!this.#surface) throw new Error("The X11 window has not been drawn yet.");
    return this.#surface;
  }

  get geometry(): Rect {
    const { width, height } = this.mapped ? this.surface : this.#rect;
    return { x: 0, y: 0, width, height };
  }

  get upToDate(): boolean {
    return this.current === this.#sent;
  }

  configure(always = false): void {
    if (this.#stage !== "managed") return;
    const state = this.desktop.stateFor(this);
    if (!isDeepStrictEqual(state, this.#sent)) this.#sent = state;
    if (state.mode === "floating") {
      const room = state.bounds;
      const { width, height } = this.floatingSize ?? this.#ownSize;
      this.#ownSize = withinLimits(this, {
        width: Math.min(width, room.width),
        height: Math.min(height, room.height),
      });
    }
    const { width, height } = state.mode === "floating" ? this.#ownSize : state;
    const former = this.#rect;
    this.#rect = { ...former, width, height };
    this.#noteDrawn();
    const { x, y } = this.desktop.arrangement.rectOf(this);
    this.#rect = { x, y, width, height };
    if (always || !sameRect(this.#rect, former)) this.#rectThrottle.update();
    this.#sendStates();
  }

  /** A program that knows no such request is disconnected, as under any window manager. */
  askToClose(): void {
    if (this.#stage !== "gone" && !this.sendProtocol("WM_DELETE_WINDOW")) this.x.send.killClient(this.xid);
  }

  /** Returns whether it takes part in that protocol. */
  sendProtocol(protocol: WmAtom): boolean {
    if (!this.hints.has("WM_PROTOCOLS", protocol)) return false;
    this.x.sendMessage(this.xid, 0, [this.xid, "WM_PROTOCOLS", protocol, CURRENT_TIME, this.xid, 0, 0]);
    return true;
  }

  show(surface: Surface | undefined): void {
    const { mapped } = this;
    this.mapped = surface !== undefined;
    this.#surface = surface ?? this.#surface;
    if (!surface) {
      if (mapped) this.withdraw();
      return;
    }
    this.#noteDrawn();
    if (mapped) {
      this.desktop.changed(this);
      return;
    }
    this.#hintChanged("WM_NORMAL_HINTS");
    this.#hintChanged("WM_TRANSIENT_FOR");
    this.desktop.show(this);
  }

  handle(event: WindowEvent): void {
    if (event.type === "property") this.hints.changed(event.property);
    else if (event.type === "configureRequest") this.#requested(event, event.mask);
    else if (event.type === "message" && this.#stage === "managed") this.#message(event.kind, event.values);
  }

  /** Its program has unmapped it. */
  release(): void {
    this.#stage = "gone";
    this.#rectThrottle.close();
    this.adopt(undefined);
    this.x.setProperty(this.xid, "WM_STATE", "WM_STATE", [IcccmState.withdrawn, NONE]);
    this.x.setProperty(this.xid, "_NET_WM_STATE", "ATOM", []);
  }

  #manage(rect: Rect): void {
    const { hints } = this;
    this.#rect = rect;
    this.#ownSize = { width: rect.width, height: rect.height };
    this.wantsFullscreen = hints.has("_NET_WM_STATE", "_NET_WM_STATE_FULLSCREEN");
    this.wantsMaximized = hints.has("_NET_WM_STATE", "_NET_WM_STATE_MAXIMIZED_VERT");
    this.floats = hints.floats;
    for (const name of ["WM_NAME", "WM_NORMAL_HINTS", "WM_TRANSIENT_FOR"] as const) this.#hintChanged(name);
    // Many programs claim to have chosen the position that they were given by default.
    const placed = hints.placedBy === "user" || (hints.placedBy && (rect.x !== 0 || rect.y !== 0));
    if (placed) this.#putAt(rect);
    this.#stage = "managed";
    this.configure(true);
  }

  #hintChanged(name: HintName): void {
    const { hints } = this;
    if (name === "WM_NORMAL_HINTS") {
      if (isDeepStrictEqual(hints.limits, this.limits)) return;
      this.limits = hints.limits;
      this.rearrange();
    } else if (name === "WM_TRANSIENT_FOR") {
      const parent = this.find(hints.transientFor);
      this.adopt(this.objectionTo(parent) ? undefined : parent);
      this.rearrange();
    } else {
      this.setTitle(hints.title);
      this.setAppId(hints.appId);
    }
  }

  /** Only a floating window gets its way, but every request is answered. */
  #requested(wanted: Rect, mask: number): void {
    const pick = (field: keyof Rect): number => (mask & Geometry[field] ? wanted : this.#rect)[field];
    if (this.#stage === "reading") {
      grantConfigure(this.x, this.xid, wanted, mask);
      return;
    }
    if (this.desktop.stateFor(this).mode === "floating") {
      if (mask & (Geometry.width | Geometry.height)) {
        this.#ownSize = { width: pick("width"), height: pick("height") };
        this.floatingSize = undefined;
      }
      if (mask & (Geometry.x | Geometry.y)) this.#putAt({ x: pick("x"), y: pick("y") });
    }
    this.configure(true);
  }

  #putAt({ x, y }: Point): void {
    const { desktop } = this;
    if (desktop.stateFor(this).mode !== "floating") return;
    const rect = { x, y, ...this.#ownSize };
    this.output = desktop.outputUnder(rect) ?? this.output;
    const inside = keepInside(rect, desktop.arrangement.workAreaOf(this));
    this.position = { x: inside.x, y: inside.y };
    if (this.mapped) desktop.rearrange();
  }

  #message(kind: number, [first = 0, second = 0, third = 0]: Uint32Array): void {
    const { x, desktop } = this;
    if (kind === x.atom("_NET_WM_STATE")) {
      const change = (wish: "wantsMaximized" | "wantsFullscreen", state: WmAtom): void => {
        if (second !== x.atom(state) && third !== x.atom(state)) return;
        this.want(wish, first === StateAction.toggle ? !this[wish] : first === StateAction.add);
      };
      change("wantsFullscreen", "_NET_WM_STATE_FULLSCREEN");
      change("wantsMaximized", "_NET_WM_STATE_MAXIMIZED_VERT");
    } else if (kind === x.atom("_NET_WM_MOVERESIZE")) {
      if (third < DRAGGED_EDGES.length) desktop.drag(this, undefined, DRAGGED_EDGES[third]);
    } else if (kind === x.atom("WM_CHANGE_STATE")) {
      if (first === IcccmState.iconic && desktop.taskLists > 0) desktop.minimize(this);
    } else if (kind === x.atom("_NET_ACTIVE_WINDOW")) desktop.activate(this);
    else if (kind === x.atom("_NET_CLOSE_WINDOW")) this.askToClose();
  }

  /** X11 has no answer to a configure. Pixels of the right size are the nearest thing. */
  #noteDrawn(): void {
    const [{ width, height }, sent] = [this.geometry, this.#sent];
    if (!sent || width !== this.#rect.width || height !== this.#rect.height) return;
    const moves = this.mapped && this.current !== sent;
    this.current = sent;
    this.drawn(sent);
    if (moves) this.desktop.changed(this);
  }

  #sendRect(): void {
    const [connection, id] = [this.x, this.xid];
    const { x, y, width, height } = this.#rect;
    const mask = Geometry.x | Geometry.y | Geometry.width | Geometry.height | Geometry.border;
    connection.send.configureWindow(id, mask, Uint32Array.of(x, y, width, height, 0));
    // The ICCCM has the window manager report a move or a refusal itself.
    const pair = (low: number, high: number): number => (low & 0xffff) | (high << 16);
    const event = Uint32Array.of(CONFIGURE_NOTIFY, id, id, NONE, pair(x, y), pair(width, height), 0, 0);
    connection.send.sendEvent(0, id, EventMask.structure, event);
  }

  #sendStates(): void {
    const states: WmAtom[] = [];
    if (this.wantsFullscreen) states.push("_NET_WM_STATE_FULLSCREEN");
    if (this.wantsMaximized) states.push("_NET_WM_STATE_MAXIMIZED_VERT", "_NET_WM_STATE_MAXIMIZED_HORZ");
    if (this.minimized) states.push("_NET_WM_STATE_HIDDEN");
    if (isDeepStrictEqual(states, this.#sentStates)) return;
    this.#sentStates = states;
    this.x.setProperty(this.xid, "WM_STATE", "WM_STATE", [
      this.minimized ? IcccmState.iconic : IcccmState.normal,
      NONE,
    ]);
    this.x.setProperty(this.xid, "_NET_WM_STATE", "ATOM", states);
  }
}

/** Gives a window that is not managed the place and the size that it asks for. */
export function grantConfigure(x: WmConnection, window: number, wanted: Rect, mask: number): void {
  const fields = (["x", "y", "width", "height"] as const).filter((field) => mask & Geometry[field]);
  const granted = fields.reduce((bits, field) => bits | Geometry[field], 0);
  x.send.configureWindow(
    window,
    granted,
    Uint32Array.from(fields, (field) => Math.min(wanted[field], LIMITS.size)),
  );
}
