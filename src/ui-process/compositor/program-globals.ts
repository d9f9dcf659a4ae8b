// The globals that programs see and pages do not. Whatever they reach lies in their client's own view.
import type { Point, Size } from "../../geometry.js";
import type { Listeners } from "../../listeners.js";
import { perObject } from "../../per-object.js";
import { Audience } from "../../wayland/audience.js";
import { ProtocolError, type Resource, type ResourceClass } from "../../wayland/resource.js";
import type { WaylandServer } from "../../wayland/server.js";
import type { Client } from "../../wayland/server-client.js";
import type { Screen } from "./capture/camera.js";
import type { Desktop } from "./desktop.js";
import type { InputArea } from "./seat/area.js";
import type { Surface } from "./surface.js";

/** All that these globals know of a view. Points are in its logical pixels. */
export interface ProgramView extends InputArea {
  readonly size: Size;
  readonly screen: Screen;
  readonly desktop: Desktop;
  /** The surface that takes keys while the view has the keyboard. */
  readonly keyboardTarget: Surface | undefined;
  /** Whether it has the keyboard, or would get it for opening a window and takes it from nobody. */
  readonly focused: boolean;
  /** `focused` may have changed. */
  readonly onFocus: Listeners;
  readonly onClose: Listeners;
  has(client: Client): boolean;
  /** Raises the surface's window and makes it the view's active one. No other view loses the keyboard. */
  activate(surface: Surface): void;
  /** Shows a surface above the windows, or with no position, stops showing it. */
  float(surface: Surface, position: Point | undefined): void;
  /** Keeps the host's screen on while one of these surfaces is shown. */
  keepAwakeFor(surfaces: readonly Surface[]): void;
}

export class ProgramGlobals {
  readonly #audience = new Audience();
  readonly #views = new WeakMap<Client, ProgramView>();

  constructor(readonly server: WaylandServer) {}

  admit(client: Client, view: ProgramView): void {
    this.#views.set(client, view);
    this.#audience.admit(client);
  }

  add<Instance extends Resource>(
    type: ResourceClass<Instance>,
    bind: (resource: Instance, view: ProgramView) => void,
  ): void {
    const bindInView = (resource: Instance): void => {
      const view = this.#views.get(resource.client);
      if (view) bind(resource, view);
    };
    this.server.addGlobal(type, bindInView, this.#audience);
  }
}

/** Gives a function that counts an object against its view for as long as it lives. It throws past `most`. */
export function viewLimit(most: number, what: string): (view: ProgramView, resource: Resource) => void {
  const countOf = perObject(() => ({ used: 0 }));
  return (view, resource) => {
    const count = countOf(view);
    if (count.used >= most) throw ProtocolError.exhausted(`a view may have at most ${most} ${what}`);
    count.used++;
    resource.onDispose(() => count.used--);
  };
}
