// The window manager of one view's Xwayland. It never waits: every answer comes by a callback.

import { BUDGET } from "../../../../budget.js";
import { Listeners } from "../../../../listeners.js";
import { isWorking } from "../../../../system/activity.js";
import type { Client } from "../../../../wayland/server-client.js";
import type { Compositor } from "../../../compositor/compositor.js";
import type { Seat } from "../../../compositor/seat/seat.js";
import { SeatClient } from "../../../compositor/seat/seat-client.js";
import type { WindowEvent } from "../../../hosts/x11/addon.js";
import { CURRENT_TIME, EventMask } from "../../../hosts/x11/protocol.js";
import type { AppDisplay } from "../app-display.js";
import { SUPPORTED, type WmConnection } from "./atoms.js";
import { paceEvents } from "./event-pace.js";
import { grantConfigure, ManagedWindow } from "./managed-window.js";
import { OverrideWindow } from "./override-window.js";
import { bridgeSelections } from "./selection-bridge.js";
import { SurfacePairs } from "./surface-pairs.js";
import { limitSurfaceRate } from "./surface-rate.js";
import { X11Focus } from "./x11-focus.js";
import { X11Pings } from "./x11-pings.js";

/** A program that has grabbed the server may be waiting for input, and until then we get no answer. */
const LONGEST_HOLD_MS = 1000;

/** The view that an Xwayland serves. */
export interface XwmOwner {
  readonly compositor: Compositor;
  readonly seat: Seat;
  readonly display: AppDisplay;
  /** Of the command. */
  pid(): number;
}

interface Tracked {
  readonly window: ManagedWindow | OverrideWindow;
  readonly stopListening: () => void;
}

export class Xwm {
  /** It cannot go on, for a reason that follows the word "Xwayland", or because the connection has ended. */
  readonly onFault = new Listeners<[string | undefined]>();
  readonly #client: Client;
  readonly #pings: X11Pings;
  readonly #pairs: SurfacePairs;
  readonly #windows = new Map<number, Tracked>();
  readonly #subscriptions: (() => void)[] = [];
  /** Mapped windows whose programs have not had the time to draw them. */
  readonly #blank = new Set<number>();
  /** Windows that ask to be mapped. They wait for a round trip, since those that are gone by then cost nothing. */
  readonly #asking = new Set<number>();
  #admitting = false;
  #x: WmConnection | undefined;
  #focus: X11Focus | undefined;
  #closed = false;

  /** @param socket The compositor's end of Xwayland's connection. It is taken. */
  constructor(
    private readonly owner: XwmOwner,
    socket: number,
    pid: number,
    pause: (milliseconds: number) => void,
  ) {
    let pings: X11Pings | undefined;
    const working = (): boolean => isWorking(pid) || isWorking(owner.pid());
    const client = owner.display.connect(socket, (shell) => {
      pings = new X11Pings(shell, () => this.#managed, working);
      return pings;
    });
    if (!client || !pings) throw new Error("the view takes no more connections");
    client.pid = pid;
    this.#client = client;
    this.#pings = pings;
    this.#pairs = new SurfacePairs(owner.compositor, client);
    this.#subscriptions.push(limitSurfaceRate(owner.compositor, client, pause));
    client.onDisconnect.add(() => {
      this.onFault.emit(client.error && `was disconnected for a protocol error (${client.error})`);
    });
  }

  /** Takes the connection, and closes it in the end. */
  manage(x: WmConnection): void {
    if (this.#closed) x.close();
    if (this.#closed) return;
    this.#x = this.#pings.x = x;
    paceEvents(x, this.#client.budget);
    const { root } = x.server;
    x.selectEvents(root, EventMask.substructure | EventMask.substructureRedirect);
    x.send.redirectSubwindows(root);
    x.send.xfixesQueryVersion(1, 0);
    x.roundTrip(() => this.#announce(x));
  }

  close(): void {
    this.#closed = true;
    for (const stop of this.#subscriptions.splice(0)) stop();
    this.#x?.close();
    for (const id of this.#windows.keys()) this.#forget(id);
    this.#focus?.close();
    this.#pairs.close();
    this.#client.disconnect();
  }

  get #managed(): ManagedWindow[] {
    return [...this.#windows.values()].map(({ window }) => window).filter((w) => w instanceof ManagedWindow);
  }

  /** Xwayland lets clients in once WM_S0 has an owner. */
  #announce(x: WmConnection): void {
    const { seat, display } = this.owner;
    const { desktop } = display;
    const { root } = x.server;
    const focus = new X11Focus(x, desktop, () => this.#holdInput(x));
    this.#focus = focus;
    this.#subscriptions.push(
      x.onStrayEvent.add((event) => this.#stray(x, event)),
      desktop.onConfigured.add(focus.update),
      desktop.onWindow.add(focus.updateFocus),
      bridgeSelections(x, seat, this.#client, desktop, () => this.#holdInput(x)),
    );
    const ours = x.createHiddenWindow();
    for (const window of [ours, root]) x.setProperty(window, "_NET_SUPPORTING_WM_CHECK", "WINDOW", [ours]);
    x.setProperty(ours, "_NET_WM_NAME", "UTF8_STRING", Buffer.from("Mullion"));
    x.setProperty(root, "_NET_SUPPORTED", "ATOM", [...SUPPORTED, "_NET_WM_NAME"]);
    for (const name of ["_NET_WM_CM_S0", "WM_S0"] as const)
      x.send.setSelectionOwner(ours, x.atom(name), CURRENT_TIME);
  }

  #stray(x: WmConnection, event: WindowEvent): void {
    const id = event.window;
    const { desktop } = this.owner.display;
    if (event.type === "configureRequest") grantConfigure(x, id, event, event.mask);
    else if (event.type === "destroy") this.#asking.delete(id);
    else if (event.type === "mapRequest") {
      if (this.#hasRoom()) this.#asking.add(id);
      if (!this.#admitting) x.roundTrip(() => this.#admit(x));
      this.#admitting = true;
    } else if (event.type === "map" && event.overridesRedirect) {
      this.#track(x, id, () => new OverrideWindow(x, id, desktop));
    } else if (event.type === "message" && event.values[0] === x.atom("_NET_WM_PING")) {
      this.#pings.answered(event.values[2] ?? 0);
    }
  }

  #admit(x: WmConnection): void {
    const { desktop } = this.owner.display;
    const find = (other: number): ManagedWindow | undefined => {
      const window = this.#windows.get(other)?.window;
      return window instanceof ManagedWindow ? window : undefined;
    };
    this.#admitting = false;
    for (const id of this.#asking) {
      this.#asking.delete(id);
      this.#track(x, id, () => new ManagedWindow(x, desktop, find, id, () => this.#withhold(x, id)));
    }
  }

  #hasRoom(): boolean {
    if (this.#windows.size + this.#asking.size < BUDGET.surfaces) return true;
    this.onFault.emit(`was ended: its programs may map at most ${BUDGET.surfaces} windows`);
    return false;
  }

  #track(x: WmConnection, id: number, create: () => Tracked["window"]): void {
    if (this.#windows.has(id) || !this.#hasRoom()) return;
    const window = create();
    const stopListening = x.listen(id, (event) => {
      if (event.type === "unmap" || event.type === "destroy") this.#forget(id);
      else if (event.type === "message" && event.kind === x.atom("WL_SURFACE_ID")) {
        if (event.fromServer) this.#pairs.pair(window, event.values[0] ?? 0);
      } else {
        window.handle(event);
        if (window instanceof ManagedWindow) this.#focus?.handle(window, event);
      }
    });
    this.#windows.set(id, { window, stopListening });
  }

  #forget(id: number): void {
    const tracked = this.#windows.get(id);
    if (!tracked) return;
    const { window, stopListening } = tracked;
    this.#windows.delete(id);
    stopListening();
    if (window instanceof ManagedWindow) window.release();
    this.#pairs.part(window);
    this.#pings.answered(id);
  }

  /** Xwayland would show a new window's bare background at once, and that is no first frame. */
  #withhold(x: WmConnection, id: number): void {
    x.setProperty(id, "_XWAYLAND_ALLOW_COMMITS", "CARDINAL", [0]);
    const waiting = this.#blank.size > 0;
    this.#blank.add(id);
    if (waiting) return;
    queueMicrotask(async () => {
      await this.#pings.rested();
      for (const window of this.#blank) x.setProperty(window, "_XWAYLAND_ALLOW_COMMITS", "CARDINAL", [1]);
      this.#blank.clear();
    });
  }

  /** Input goes over another socket than our requests do, and would overtake them. */
  #holdInput(x: WmConnection): void {
    const release = SeatClient.of({ client: this.#client }).outbox.hold();
    const timer = setTimeout(release, LONGEST_HOLD_MS).unref();
    x.roundTrip(() => {
      clearTimeout(timer);
      release();
    });
  }
}
