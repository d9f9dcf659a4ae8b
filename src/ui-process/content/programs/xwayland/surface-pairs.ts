import type { Client } from "../../../../wayland/server-client.js";
import type { Compositor } from "../../../compositor/compositor.js";
import type { Surface, SurfaceRole } from "../../../compositor/surface.js";

/** An X11 window, as its surface sees it. */
export interface SurfaceHolder {
  /** The surface came to have pixels, changed its shape, or with undefined, has none any more. */
  show(surface: Surface | undefined): void;
}

const ROLE: SurfaceRole = { name: "X11 window" };

/**
 * Pairs X11 windows with their surfaces. The window's message and the surface come over two sockets, so either
 * may be first, and a message may even be so late that its id has gone to the next window's surface. The next
 * window's own message then puts that right.
 */
export class SurfacePairs {
  readonly close: () => void;
  readonly #surfaces = new Map<number, Surface>();
  readonly #holders = new Map<number, SurfaceHolder>();
  readonly #ids = new Map<SurfaceHolder, number>();

  constructor(compositor: Compositor, client: Client) {
    this.close = compositor.onSurface.add((surface) => {
      if (surface.client !== client) return;
      const { id } = surface.resource;
      this.#surfaces.set(id, surface);
      surface.onTreeChange.add(() => this.#update(id));
      surface.resource.onDispose(() => {
        if (this.#surfaces.get(id) !== surface) return;
        this.#surfaces.delete(id);
        const holder = this.#holders.get(id);
        if (holder) this.part(holder);
      });
    });
  }

  pair(holder: SurfaceHolder, id: number): void {
    const former = this.#holders.get(id);
    if (former) this.part(former);
    this.part(holder);
    this.#holders.set(id, holder);
    this.#ids.set(holder, id);
    this.#update(id);
  }

  part(holder: SurfaceHolder): void {
    const id = this.#ids.get(holder);
    if (id === undefined) return;
    this.#ids.delete(holder);
    this.#holders.delete(id);
    holder.show(undefined);
  }

  #update(id: number): void {
    const [surface, holder] = [this.#surfaces.get(id), this.#holders.get(id)];
    if (!surface || !holder || (surface.roleName ?? ROLE.name) !== ROLE.name) return;
    surface.assignRole(ROLE, surface.resource, 0);
    holder.show(surface.buffer ? surface : undefined);
  }
}
