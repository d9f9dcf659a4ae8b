import { containsPoint, type Rect } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { WlCallback, WlSurface } from "../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import type { Transform } from "../buffers/frame.js";
import { type Change, DamageHistory, type Picture } from "../buffers/picture.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import type { Commit, Feedback, FrameTiming, StackEntry } from "./commit.js";
import { answer, answerAfter } from "./frame-callbacks.js";
import { PendingState } from "./pending-state.js";
import { Region } from "./region.js";
import { SurfaceLayout } from "./surface-layout.js";
import type { Transactions } from "./transactions.js";

/** What a surface is for. A surface keeps the first role's name for life. A cursor's is "cursor". */
export interface SurfaceRole {
  readonly name: string;
  /** Whether its commits wait for its parent's. */
  readonly synchronized?: boolean;
  /** A buffer is being attached. Throws a ProtocolError if the role forbids that now. */
  attaching?(): void;
}

/** Counts of the buffers that a surface was given. A dropped one was replaced before it was shown. */
export interface FrameCounts {
  committed: number;
  presented: number;
  dropped: number;
}

/** What a relay has shown of a surface. */
export interface RelayedFrames {
  readonly count: number;
  /** Of the last frame, as the damage is. */
  readonly buffer: PixelBuffer;
  readonly damage: readonly Rect[];
  /** Those that wait for the host to give `lent` back. */
  readonly callbacks: readonly WlCallback[];
  readonly lent: PixelBuffer | undefined;
}

/** A wl_surface's current state. Requests change `pending`, and a commit carries that here. */
export class Surface implements Picture {
  readonly pending: PendingState;
  /** A commit was requested. An extension validates it here, and defers its own state with it. */
  readonly onCommit = new Listeners<[Commit]>();
  /** A commit took effect, with all others of its transaction. */
  readonly onApplied = new Listeners<[Commit]>();
  /** Something changed in the tree of which this surface is the root. */
  readonly onTreeChange = new Listeners<[Change]>();
  readonly frames: FrameCounts = { committed: 0, presented: 0, dropped: 0 };
  /** The name of the role that it has or had. */
  roleName: string | undefined;
  /** Cleared by the role object when that goes. */
  role: SurfaceRole | undefined;
  /** Set while it is a subsurface. */
  parent: Surface | undefined;
  /** Itself and its subsurfaces, bottom first. */
  stack: readonly StackEntry[] = [{ surface: this, x: 0, y: 0 }];
  buffer: PixelBuffer | null = null;
  layout = SurfaceLayout.EMPTY;
  readonly #damage = new DamageHistory();
  #opaque = Region.EMPTY;
  #input: Region | null = null;
  readonly #frameCallbacks: WlCallback[] = [];
  readonly #feedback: Feedback[] = [];
  #presented = true;
  /** The last of its buffers to be replaced while the host had it. */
  #lent: PixelBuffer | undefined;
  /** Commits that wait for the parent's. */
  #cached: Commit | undefined;

  constructor(
    readonly resource: WlSurface,
    private readonly transactions: Transactions,
  ) {
    this.pending = new PendingState(this);
    resource.implement(this.pending);
    resource.onDispose(() => this.#dispose());
  }

  /** Throws if the resource is gone, which the binding rules out for the argument of a request. */
  static of(resource: WlSurface): Surface {
    if (resource.handlers instanceof PendingState) return resource.handlers.surface;
    throw new Error("The wl_surface has been destroyed.");
  }

  get client(): Client {
    return this.resource.client;
  }

  get width(): number {
    return this.layout.width;
  }

  get height(): number {
    return this.layout.height;
  }

  get source(): Rect {
    return this.layout.source;
  }

  get transform(): Transform {
    return this.layout.settings.transform;
  }

  get opaque(): readonly Rect[] {
    return this.#opaque.rects;
  }

  get serial(): number {
    return this.#damage.serial;
  }

  /** The top of its tree of subsurfaces. */
  get root(): Surface {
    return this.parent?.root ?? this;
  }

  get wantsFrame(): boolean {
    return this.#frameCallbacks.length > 0;
  }

  /** What its last change damaged, in buffer pixels. Undefined means all of it. */
  get lastDamage(): readonly Rect[] | undefined {
    return this.#damage.latest;
  }

  /** Whether nothing is under way for it, and a new buffer would take effect at once and alone. */
  get settled(): boolean {
    return (
      this.pending.isEmpty &&
      this.transactions.isEmpty &&
      this.pending.stack.length === 1 &&
      !this.role?.synchronized &&
      !this.#cached &&
      this.#frameCallbacks.length + this.#feedback.length === 0
    );
  }

  damageSince(serial: number): readonly Rect[] | undefined {
    return this.#damage.damageSince(serial);
  }

  acceptsInput(x: number, y: number): boolean {
    const { width, height } = this;
    return containsPoint({ x: 0, y: 0, width, height }, x, y) && (this.#input?.contains(x, y) ?? true);
  }

  /** Throws the given protocol error if the surface has another role object, or once had another role. */
  assignRole(role: SurfaceRole, errorResource: Resource, errorCode: number): void {
    if (this.role === role) return;
    if (this.role || (this.roleName ?? role.name) !== role.name) {
      throw new ProtocolError(errorResource, errorCode, `the surface already has the role ${this.roleName}`);
    }
    this.roleName = role.name;
    this.role = role;
  }

  /** Takes a validated commit from `pending`. */
  commit(commit: Commit): void {
    if (this.#cached) this.#cached.merge(commit);
    else this.#cached = commit;
    if (!this.role?.synchronized) this.submitCached();
  }

  /** Sends on what it has cached, along with all that its synchronized subsurfaces have. */
  submitCached(): void {
    const commits: Commit[] = [];
    this.#takeCached(commits, false);
    if (commits.length > 0) this.transactions.submit(commits);
  }

  #takeCached(commits: Commit[], synchronized: boolean): void {
    if (this.#cached) commits.push(this.#cached);
    this.#cached = undefined;
    for (const { surface } of this.pending.stack) {
      if (surface !== this && (synchronized || surface.role?.synchronized))
        surface.#takeCached(commits, true);
    }
  }

  /** For Transactions alone: makes a commit's state current. */
  apply(commit: Commit): void {
    const { attached, layout, damage, stack } = commit;
    if (layout !== this.layout) this.#damage.record(undefined);
    else if (attached || damage.length > 0) this.#damage.record(damage);
    this.layout = layout;
    if (attached !== undefined) this.#replaceBuffer(attached?.buffer ?? null);
    if (commit.feedback) for (const feedback of commit.feedback) this.#feedback.push(feedback);
    this.#opaque = commit.opaque ?? this.#opaque;
    if (commit.input !== undefined) this.#input = commit.input;
    if (stack) this.stack = stack.filter(({ surface }) => surface === this || surface.parent === this);
    for (const callback of commit.frameCallbacks) this.#frameCallbacks.push(callback);
  }

  /** For Transactions alone. */
  announce(commit: Commit): void {
    commit.runDeferred();
    this.onApplied.emit(commit);
  }

  /** Whether applying the commit could change more than its pixels. */
  isReshapedBy(commit: Commit): boolean {
    const { attached, layout } = commit;
    return (
      layout !== this.layout ||
      commit.changesState ||
      (attached ? attached.buffer.hasAlpha !== this.buffer?.hasAlpha : !this.buffer)
    );
  }

  changed(change: Change = "shape"): void {
    this.root.onTreeChange.emit(change);
  }

  /** Call `changed` next. */
  catchUp({ count, buffer, damage, callbacks, lent }: RelayedFrames): void {
    this.#damage.record(undefined);
    this.#damage.record(damage);
    buffer.lock();
    this.#replaceBuffer(buffer);
    this.#presented = true;
    this.frames.committed += count - 1;
    this.frames.presented += count;
    this.#frameCallbacks.push(...callbacks);
    this.#lent = lent;
  }

  /** Its current pixels are in the window. */
  markPresented(): void {
    if (!this.#presented) this.frames.presented++;
    this.#presented = true;
  }

  /** Tells the client that its last commit was shown, and that it is time to draw the next. */
  sendFrame(frame: FrameTiming, hasSpareBuffers = false): void {
    if (this.#feedback.length > 0 && this.buffer) {
      for (const feedback of this.#feedback.splice(0)) feedback.presented(frame);
    }
    if (!this.wantsFrame) return;
    const callbacks = this.#frameCallbacks.splice(0);
    const lent = this.#lent;
    // A host may keep a dma-buf on screen for another frame, and its clients allow for that.
    const waits = !hasSpareBuffers && lent?.hostLocks && lent !== this.buffer && lent.pixels.kind === "shm";
    if (waits) answerAfter(lent, callbacks, frame.time);
    else answer(callbacks, frame.time);
  }

  /** Takes over the commit's lock on the new buffer. */
  #replaceBuffer(buffer: PixelBuffer | null): void {
    while (this.#feedback.length > 0) this.#feedback.pop()?.discarded();
    if (!this.#presented) this.frames.dropped++;
    if (buffer) this.frames.committed++;
    this.#presented = !buffer;
    const replaced = this.buffer;
    this.buffer = buffer;
    if (replaced?.hostLocks) this.#lent = replaced;
    replaced?.unlock();
  }

  #dispose(): void {
    this.pending.abandon();
    this.#cached?.abandon();
    this.#cached = undefined;
    this.#replaceBuffer(null);
    this.layout = SurfaceLayout.EMPTY;
    for (const callback of this.#frameCallbacks.splice(0)) callback.dispose();
    this.changed();
    this.transactions.forget(this);
  }
}
