import type { Point } from "../../geometry.js";
import { waylandAddon } from "../../wayland/native.js";
import { deliverNotices } from "../buffers/frame-loop.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import type { Region } from "./region.js";
import type { Surface } from "./surface.js";
import { SurfaceLayout } from "./surface-layout.js";

/** With its layout, and the damage that native code keeps for it. */
const PLAIN_BYTES = 2048;
const STACK_ENTRY_BYTES = 56;

/** A place in the stack of a surface and its subsurfaces, relative to that surface. */
export interface StackEntry extends Point {
  readonly surface: Surface;
}

/**
 * A wl_surface.commit that has state for JavaScript, or must wait, on its way to becoming current. Undefined
 * means unchanged.
 */
export class Commit {
  /** The number under which native code keeps its buffer, damage, frame callbacks and feedback. */
  held = 0;
  /** Null removes the surface's pixels. */
  attached: PixelBuffer | null | undefined;
  layout = SurfaceLayout.EMPTY;
  /** How far the surface's top left corner moves. */
  offset: Point | undefined;
  opaque: Region | undefined;
  /** Null is the whole surface. */
  input: Region | null | undefined;
  stack: readonly StackEntry[] | undefined;
  #deferred: Map<object, () => void> | undefined;

  constructor(readonly surface: Surface) {}

  /** Whether the surface has pixels once this commit applies. */
  get hasBuffer(): boolean {
    return this.layout.width > 0;
  }

  /** Whether it carries more than a buffer, its layout, damage and requests to hear back. */
  get changesState(): boolean {
    return (this.offset ?? this.opaque ?? this.stack ?? this.#deferred ?? this.input) !== undefined;
  }

  /** What keeping it costs. */
  get bytes(): number {
    const regions = (this.opaque?.bytes ?? 0) + (this.input?.bytes ?? 0);
    return PLAIN_BYTES + regions + (this.stack?.length ?? 0) * STACK_ENTRY_BYTES;
  }

  /** Runs `apply` when the commit takes effect, unless a later commit with the same key is merged in. */
  defer(key: object, apply: () => void): void {
    this.#deferred ??= new Map();
    this.#deferred.set(key, apply);
  }

  runDeferred(): void {
    if (this.#deferred) for (const apply of this.#deferred.values()) apply();
  }

  /** Takes in a later commit, as a synchronized subsurface must until its parent commits. */
  merge(later: Commit): void {
    waylandAddon().merge(this.surface.native, this.held, later.held);
    if (later.attached !== undefined) this.attached = later.attached;
    this.layout = later.layout;
    const { x = 0, y = 0 } = this.offset ?? {};
    if (later.offset) this.offset = { x: x + later.offset.x, y: y + later.offset.y };
    this.opaque = later.opaque ?? this.opaque;
    if (later.input !== undefined) this.input = later.input;
    this.stack = later.stack ?? this.stack;
    for (const [key, apply] of later.#deferred ?? []) this.defer(key, apply);
    deliverNotices();
  }

  /** None of it will ever apply. */
  abandon(): void {
    waylandAddon().abandon(this.surface.native, this.held);
    deliverNotices();
  }
}
