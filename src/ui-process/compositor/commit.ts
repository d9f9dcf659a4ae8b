import type { Point, Rect } from "../../geometry.js";
import type { WlCallback } from "../../wayland/generated/server.js";
import { addDamage } from "../buffers/picture.js";
import type { ClientBuffer } from "./buffer.js";
import type { Region } from "./region.js";
import type { Surface } from "./surface.js";
import { SurfaceLayout } from "./surface-layout.js";

/** A place in the stack of a surface and its subsurfaces, relative to that surface. */
export interface StackEntry extends Point {
  readonly surface: Surface;
}

/** Someone who waits to hear whether a commit's pixels were shown. */
export interface Feedback {
  presented(frame: FrameTiming): void;
  discarded(): void;
}

export interface FrameTiming {
  /** Milliseconds on the UI process's clock. */
  readonly time: number;
  readonly interval: number;
}

/** The state of one wl_surface.commit, on its way to becoming current. Undefined means unchanged. */
export class Commit {
  /** Null removes the surface's pixels. The commit holds a lock on the buffer. */
  attached: ClientBuffer | null | undefined;
  layout = SurfaceLayout.EMPTY;
  /** In buffer pixels. */
  damage: Rect[] = [];
  /** How far the surface's top left corner moves. */
  offset: Point | undefined;
  opaque: Region | undefined;
  /** Null is the whole surface. */
  input: Region | null | undefined;
  stack: readonly StackEntry[] | undefined;
  readonly frameCallbacks: WlCallback[] = [];
  feedback: Feedback[] | undefined;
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
    if (later.attached !== undefined) {
      this.#discard();
      this.attached = later.attached;
    }
    // Damage counted in one layout means nothing in another.
    if (later.layout !== this.layout) this.damage = [later.layout.bufferSize];
    this.layout = later.layout;
    for (const rect of later.damage) addDamage(this.damage, rect);
    const { x = 0, y = 0 } = this.offset ?? {};
    if (later.offset) this.offset = { x: x + later.offset.x, y: y + later.offset.y };
    this.opaque = later.opaque ?? this.opaque;
    if (later.input !== undefined) this.input = later.input;
    this.stack = later.stack ?? this.stack;
    for (const callback of later.frameCallbacks) this.frameCallbacks.push(callback);
    for (const feedback of later.feedback ?? []) this.addFeedback(feedback);
    for (const [key, apply] of later.#deferred ?? []) this.defer(key, apply);
  }

  addFeedback(feedback: Feedback): void {
    this.feedback ??= [];
    this.feedback.push(feedback);
  }

  /** None of it will ever apply. */
  abandon(): void {
    this.#discard();
    for (const callback of this.frameCallbacks.splice(0)) callback.dispose();
  }

  /** Its pixels will never be shown. */
  #discard(): void {
    this.attached?.buffer.unlock();
    this.attached = undefined;
    for (const feedback of this.feedback ?? []) feedback.discarded();
    this.feedback = undefined;
  }
}
