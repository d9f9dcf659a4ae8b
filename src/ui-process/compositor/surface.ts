import { containsPoint, type Rect, type Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { Shared } from "../../system/addons.js";
import type { WlOutput, WlSurface } from "../../wayland/generated/server.js";
import { waylandAddon } from "../../wayland/native.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import { DECODED_RUN } from "../buffers/encoded-formats.js";
import { frames } from "../buffers/frame-loop.js";
import { type BufferTransform, Picture } from "../buffers/picture.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { checksOf } from "./buffer.js";
import type { Commit, StackEntry } from "./commit.js";
import { EarlyRelease } from "./early-release.js";
import { PendingState } from "./pending-state.js";
import { Region } from "./region.js";
import { SurfaceLayout } from "./surface-layout.js";
import type { Transactions } from "./transactions.js";

/** What a surface is for. A surface keeps the first role's name for life. A cursor's is "cursor". */
export interface SurfaceRole {
  readonly name: string;
  /** Whether its commits wait for its parent's. */
  readonly synchronized?: boolean;
  /** Whether it must see the next commit whatever that carries, as a window that is not mapped must. */
  readonly awaitsCommit?: boolean;
  /** A buffer is being attached. Throws a ProtocolError if the role forbids that now. */
  attaching?(): void;
}

/**
 * A wl_surface's current state. Requests change `pending`, and a commit carries that here. Its buffer, damage
 * and frame callbacks are native code's: subscribe to `picture` to follow those.
 */
export class Surface {
  readonly picture = new Picture();
  readonly native: Shared<"surface">;
  readonly pending: PendingState;
  readonly earlyRelease: EarlyRelease;
  /** A commit with state was requested. An extension validates it here, and defers its own state with it. */
  readonly onCommit = new Listeners<[Commit]>();
  /** Such a commit took effect, with all others of its transaction. */
  readonly onApplied = new Listeners<[Commit]>();
  /** Something came, went, moved or changed its size in the tree of which this surface is the root. */
  readonly onTreeChange = new Listeners();
  /** It is about to lose its pixels, by a commit or by being destroyed. */
  readonly onEmptying = new Listeners();
  /** The name of the role that it has or had. */
  roleName: string | undefined;
  /** Cleared by the role object when that goes. */
  role: SurfaceRole | undefined;
  /** Set while it is a subsurface. */
  parent: Surface | undefined;
  layout = SurfaceLayout.EMPTY;
  #decodedBytes = 0;
  #opaque = Region.EMPTY;
  #opaqueRects: readonly Rect[] | undefined;
  #input: Region | null = null;
  #stack: readonly StackEntry[] = [{ surface: this, x: 0, y: 0 }];
  /** Subsurfaces that have left, and are still to be taken out of `#stack`. */
  #departed: Set<Surface> | undefined;
  /** Commits that wait for the parent's. */
  #cached: Commit | undefined;

  /** @param serverId What the frame loop calls the surface's server. */
  constructor(
    readonly resource: WlSurface,
    private readonly transactions: Transactions,
    serverId: number,
  ) {
    this.native = resource.client.server.native.serveSurface(resource.handle, this.picture.native, serverId);
    this.earlyRelease = new EarlyRelease(this.picture, resource.client.budget);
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

  get buffer(): PixelBuffer | null {
    return this.picture.buffer;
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

  get transform(): BufferTransform {
    return this.layout.settings.transform;
  }

  get opaque(): readonly Rect[] {
    this.#opaqueRects ??= this.#opaque.listRects();
    return this.#opaqueRects;
  }

  /** Itself and its subsurfaces, bottom first. */
  get stack(): readonly StackEntry[] {
    const departed = this.#departed;
    if (departed) this.#stack = this.#stack.filter(({ surface }) => !departed.has(surface));
    this.#departed = undefined;
    return this.#stack;
  }

  /** Unlike joining, leaving takes effect at once, with no commit of the parent. */
  removeChild(child: Surface): void {
    this.pending.stack.remove(child);
    // Nobody may read the stack, and a client can add and remove children without end.
    if (this.#departed?.size === this.#stack.length) void this.stack;
    this.#departed ??= new Set();
    this.#departed.add(child);
    child.parent = undefined;
    this.changed();
  }

  /** The top of its tree of subsurfaces. */
  get root(): Surface {
    return this.parent?.root ?? this;
  }

  get wantsFrame(): boolean {
    return waylandAddon().wantsFrame(this.native);
  }

  /** The outputs that its presentation feedback names. */
  set outputs(outputs: Iterable<WlOutput>) {
    waylandAddon().setOutputs(
      this.native,
      Array.from(outputs, ({ handle }) => handle),
    );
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
    this.pending.touch();
  }

  /**
   * Charges its client for the memory that a buffer will be decoded into. Commits may wait, so the charge is that
   * for its largest buffer yet.
   */
  reserveDecoding({ width, height }: Size): void {
    const growth =
      Math.ceil(width / DECODED_RUN) * DECODED_RUN * height * BYTES_PER_PIXEL - this.#decodedBytes;
    if (growth <= 0) return;
    this.client.budget.take("decodedBytes", growth);
    this.#decodedBytes += growth;
  }

  /** Takes a validated commit from `pending`. */
  commit(commit: Commit): void {
    if (this.#cached) this.#cached.merge(commit);
    else this.#cached = commit;
    if (this.role?.synchronized) {
      for (let waiting: Surface | undefined = this; waiting; waiting = waiting.parent)
        waiting.pending.touch();
      return;
    }
    // Whatever applying the commit sets in motion may touch the surface again.
    waylandAddon().setAttended(this.native, false);
    this.submitCached();
    if (this.role?.awaitsCommit || !commit.hasBuffer || !this.transactions.isEmpty) this.pending.touch();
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
    for (const surface of this.pending.stack.surfaces) {
      if (surface !== this && (synchronized || surface.role?.synchronized))
        surface.#takeCached(commits, true);
    }
  }

  /** For Transactions alone: makes a commit's state current. */
  apply(commit: Commit): void {
    const { attached, layout, stack } = commit;
    if (attached === null) this.onEmptying.emit();
    this.layout = layout;
    waylandAddon().apply(this.native, commit.held);
    if (attached !== undefined) this.earlyRelease.consider(attached);
    if (attached && !checksOf(attached).committed?.()) frames().setKnown(attached.native);
    if (commit.opaque) [this.#opaque, this.#opaqueRects] = [commit.opaque, undefined];
    if (commit.input !== undefined) this.#input = commit.input;
    if (!stack) return;
    this.#stack = stack.filter(({ surface }) => surface === this || surface.parent === this);
    this.#departed = undefined;
  }

  /** For Transactions alone. */
  announce(commit: Commit): void {
    commit.runDeferred();
    this.onApplied.emit(commit);
  }

  /** Whether applying the commit could change more than its pixels. */
  isReshapedBy(commit: Commit): boolean {
    const { attached, layout, changesState } = commit;
    const { buffer } = this;
    return (
      layout !== this.layout || changesState || !buffer || (attached?.hasShapeOf(buffer) ?? true) === false
    );
  }

  changed(): void {
    this.root.onTreeChange.emit();
  }

  #dispose(): void {
    this.onEmptying.emit();
    this.#cached = undefined;
    this.layout = SurfaceLayout.EMPTY;
    this.earlyRelease.close();
    this.picture.close();
    this.client.budget.giveBack("decodedBytes", this.#decodedBytes);
    this.changed();
    this.transactions.forget(this);
  }
}
