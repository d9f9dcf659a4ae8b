// wl_subcompositor. A subsurface's place in its parent's stack is the parent's state, and commits with it.
import { WlSubcompositorError, WlSubsurfaceError } from "../../wayland/generated/enums.js";
import {
  WlSubcompositor,
  type WlSubsurface,
  type WlSubsurfaceRequests,
  type WlSurface,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { StackEntry } from "./commit.js";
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
    ...parent.pending.stack.map(({ surface }) => (surface === parent ? 0 : 1 + depthBelow(surface))),
  );
}

/** Their next commits may have to wait for a parent's. */
function touchTree(parent: Surface): void {
  parent.pending.touch();
  for (const { surface } of parent.pending.stack) if (surface !== parent) touchTree(surface);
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
    parent.pending.stack = [...parent.pending.stack, { surface, x: 0, y: 0 }];
    resource.implement(this);
    resource.onDispose(() => {
      this.#leave();
      surface.role = undefined;
    });
    this.#stopListening = [surface, parent].map((either) => either.resource.onDispose(() => this.#leave()));
  }

  setPosition(x: number, y: number): void {
    const { surface } = this;
    const placed = surface.parent?.pending.stack.find((entry) => entry.surface === surface);
    if (placed?.x === x && placed.y === y) return;
    this.#restack((stack) => stack.map((entry) => (entry.surface === surface ? { surface, x, y } : entry)));
  }

  placeAbove(sibling: WlSurface): void {
    this.#placeBeside(Surface.of(sibling), 1);
  }

  placeBelow(sibling: WlSurface): void {
    this.#placeBeside(Surface.of(sibling), 0);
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

  #placeBeside(sibling: Surface, after: 0 | 1): void {
    this.#restack((stack) => {
      const others = stack.filter((entry) => entry.surface !== this.surface);
      const index = others.findIndex((entry) => entry.surface === sibling);
      if (index < 0) {
        throw new ProtocolError(
          this.resource,
          WlSubsurfaceError.badSurface,
          "that is neither a sibling nor the parent",
        );
      }
      return others.toSpliced(index + after, 0, ...stack.filter((entry) => entry.surface === this.surface));
    });
  }

  #restack(change: (stack: readonly StackEntry[]) => readonly StackEntry[]): void {
    const pending = this.surface.parent?.pending;
    if (pending) pending.stack = change(pending.stack);
  }

  /** Unlike joining, leaving takes effect at once, with no commit of the parent. */
  #leave(): void {
    const { surface } = this;
    const { parent } = surface;
    if (!parent) return;
    for (const stop of this.#stopListening) stop();
    const without = (stack: readonly StackEntry[]): StackEntry[] =>
      stack.filter((entry) => entry.surface !== surface);
    this.#restack(without);
    parent.stack = without(parent.stack);
    surface.parent = undefined;
    this.resource.implement(undefined);
    parent.changed();
  }
}
