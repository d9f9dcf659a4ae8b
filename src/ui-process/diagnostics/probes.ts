import type { TransportName } from "../../control.js";
import { Listeners } from "../../listeners.js";
import type { Client } from "../../wayland/server-client.js";
import type { Window } from "../api/window.js";
import type { Surface } from "../compositor/surface.js";

/** A page drew the `frame`th buffer of its surface, counting from 1, between two monotonic times. */
export interface PageDraw {
  readonly surface: Surface;
  readonly frame: number;
  readonly start: number;
  readonly end: number;
}

/** Where the diagnostics attach to a UI process. It is the only part of them that is always loaded. */
export class Probes {
  /** The web process behind a connection, whose own pid is ours, since we made the socket pair. */
  readonly webProcesses = new WeakMap<Client, { readonly pid: number; readonly transport: TransportName }>();
  /** Web processes that start now must pass over these. */
  readonly refusedTransports = new Set<TransportName>();
  /** Web processes report their draws only if this has a listener when they start. */
  readonly onDraw = new Listeners<[PageDraw]>();
  /** A window begins to composite. */
  readonly onCompose = new Listeners<[Window]>();
  /** Its frame has gone to the host. This does not follow if the host had no room. */
  readonly onComposed = new Listeners<[Window]>();
}
