// wl_subcompositor. A subsurface's place in its parent's stack is the parent's state, and commits with it.
import { WlSubcompositorError, WlSubsurfaceError } from "../../wayland/generated/enums.js";
import {
  WlSubcompositor,
  type WlSubsurface,
  type WlSubsurfaceRequests,
  type WlSurface,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Compositor } from "./compositor.js";
import { LIMITS } from "./limits.js";
import { Surface, type SurfaceRole } from "./surface.js";

export function addSubcompositor({ server }: Compositor): void {
  server.addGlobal(WlSubcompositor, (subcompositor) =>
    subcompositor.implement({
      getSubsurface(id, surfaceResource, parentResource) {
        const [surface, parent] = [Surface.of(surfaceResource), Surface.of(parentResource)];
        const ancestors = lineage(parent);
        if (ancestors.includes(surface)) {
          const message = "a surface cannot be a subsurface of itself or of one of its descendants";
          throw new ProtocolError(subcompositor, WlSubcompositorError.badSurface, message);
        }
        if (ancestors.length + depthBelow(surface) > LIMITS.subsurfaceDepth) {
          throw ProtocolError.exhausted(`subsurfaces may nest at most ${LIMITS.subsurfaceDepth} deep`);
        }
        const subsurface = new Subsurface(id, surface);
        surface.assignRole(subsurface, subcompositor, WlSubcompositorError.badSurface);
        subsurface.join(parent);
      },
    }),
  );
}

function lineage(surface: Surface): Surface[] {
  return surface.parent ? [surface, ...lineage(surface.parent)] : [surface];
}

function depthBelow(parent: Surface): number {
  return Math.max(
    ...Array.from(parent.pending.stack.surfaces, (surface) =>
      surface === parent ? 0 : 1 + depthBelow(surface),
    ),
  );
}

/** Their next commits may have to wait for a parent's. */
function touchTree(parent: Surface): void {
  parent.pending.touch();
  for (const surface of parent.pending.stack.surfaces) if (surface !== parent) touchTree(surface);
}

class Subsurface implements WlSubsurfaceRequests, SurfaceRole {
  readonly name = "subsurface";
  #synchronized = true;
  #stopListening: (() => void)[] = [];

  constructor(
    private readonly resource: WlSubsurface,
    private readonly surface: Surface,
  ) {}

  /** A subsurface of a synchronized one is synchronized too, whatever its own mode. */
  get synchronized(): boolean {
    const { parent } = this.surface;
    return parent !== undefined && (this.#synchronized || parent.role?.synchronized === true);
  }

  join(parent: Surface): void {
    const { surface, resource } = this;
    surface.parent = parent;
    touchTree(surface);
    parent.pending.stack.addOnTop(surface);
    resource.implement(this);
    resource.onDispose(() => {
      this.#leave();
      surface.role = undefined;
    });
    this.#stopListening = [surface, parent].map((either) => either.resource.onDispose(() => this.#leave()));
  }

  setPosition(x: number, y: number): void {
    this.surface.parent?.pending.stack.move(this.surface, { x, y });
  }

  placeAbove(sibling: WlSurface): void {
    this.#place("above", sibling);
  }

  placeBelow(sibling: WlSurface): void {
    this.#place("below", sibling);
  }

  setSync(): void {
    if (this.#synchronized) return;
    this.#synchronized = true;
    touchTree(this.surface);
  }

  setDesync(): void {
    const was = this.synchronized;
    this.#synchronized = false;
    if (was && !this.synchronized) this.surface.submitCached();
  }

  #place(side: "above" | "below", sibling: WlSurface): void {
    if (this.surface.parent?.pending.stack.place(this.surface, side, Surface.of(sibling)) !== false) return;
    const message = "that is neither a sibling nor the parent";
    throw new ProtocolError(this.resource, WlSubsurfaceError.badSurface, message);
  }

  #leave(): void {
    const { parent } = this.surface;
    if (!parent) return;
    for (const stop of this.#stopListening) stop();
    this.resource.implement(undefined);
    parent.removeChild(this.surface);
  }
}
