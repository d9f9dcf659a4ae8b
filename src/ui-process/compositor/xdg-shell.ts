// xdg_wm_base. These files keep the protocol's rules; where windows go is up to a Desktop.
import { Listeners } from "../../listeners.js";
import { isWorking } from "../../system/activity.js";
import { XdgWmBaseError } from "../../wayland/generated/enums.js";
import {
  type WlSurface,
  type XdgPositioner,
  type XdgSurface,
  XdgWmBase,
  type XdgWmBaseRequests,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import type { Compositor } from "./compositor.js";
import type { Desktop } from "./desktop.js";
import { Surface } from "./surface.js";
import { implementPositioner } from "./xdg-positioner.js";
import { ShellSurface } from "./xdg-surface.js";

/** One client's use of the shell. */
export class ShellClient {
  readonly bases = new Set<XdgWmBase>();
  readonly onPong = new Listeners();
  #awaitedPong: number | undefined;

  constructor(
    readonly client: Client,
    readonly desktop: Desktop,
  ) {}

  /** Whether a ping is unanswered. */
  get silent(): boolean {
    return this.#awaitedPong !== undefined;
  }

  isWorking(): boolean {
    return isWorking(this.client.pid);
  }

  /** There is one ping at a time, so a client that does not read is not flooded. */
  ping(): void {
    const [base] = this.bases;
    if (!base || this.silent) return;
    this.#awaitedPong = this.client.server.nextSerial();
    base.sendPing(this.#awaitedPong);
  }

  /** With no serial, the answer is no longer awaited. */
  pong(serial = this.#awaitedPong): void {
    if (serial !== this.#awaitedPong) return;
    this.#awaitedPong = undefined;
    this.onPong.emit();
  }
}

/** Returns a function that lets a client open windows. */
export function addXdgShell({ server }: Compositor): (client: Client, desktop: Desktop) => ShellClient {
  const clients = new WeakMap<Client, ShellClient>();
  server.addGlobal(XdgWmBase, (resource) =>
    resource.implement(new WmBase(resource, clients.get(resource.client))),
  );
  return (client, desktop) => {
    const admitted = new ShellClient(client, desktop);
    clients.set(client, admitted);
    return admitted;
  };
}

class WmBase implements XdgWmBaseRequests {
  #surfaces = 0;

  constructor(
    private readonly resource: XdgWmBase,
    private readonly owner: ShellClient | undefined,
  ) {
    owner?.bases.add(resource);
    resource.onDispose(() => {
      owner?.bases.delete(resource);
      owner?.pong();
    });
  }

  destroy(): void {
    if (this.#surfaces > 0) throw this.#error(XdgWmBaseError.defunctSurfaces, "its surfaces must go first");
  }

  createPositioner(id: XdgPositioner): void {
    implementPositioner(id);
  }

  getXdgSurface(id: XdgSurface, surfaceResource: WlSurface): void {
    const surface = Surface.of(surfaceResource);
    if (surface.role || surface.roleName?.startsWith("xdg_") === false) {
      throw this.#error(XdgWmBaseError.role, `the surface already has the role ${surface.roleName}`);
    }
    if (surface.pending.hasBuffer) {
      throw this.#error(XdgWmBaseError.invalidSurfaceState, "the surface already has a buffer");
    }
    if (!this.owner) throw this.#error(XdgWmBaseError.role, "this connection has no view for windows");
    id.implement(new ShellSurface(id, surface, this.resource, this.owner.desktop));
    this.#surfaces++;
    id.onDispose(() => this.#surfaces--);
  }

  pong(serial: number): void {
    this.owner?.pong(serial);
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}
