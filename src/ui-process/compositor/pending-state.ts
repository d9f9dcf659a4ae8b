import { isDeepStrictEqual } from "node:util";
import { intersect, type Rect } from "../../geometry.js";
import { WlSurfaceError } from "../../wayland/generated/enums.js";
import type { WlBuffer, WlCallback, WlRegion, WlSurfaceRequests } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Transform } from "../buffers/frame.js";
import { addDamage } from "../buffers/picture.js";
import { bufferOf } from "./buffer.js";
import { Commit, type Feedback, type StackEntry } from "./commit.js";
import { checkSize } from "./limits.js";
import { Region } from "./region.js";
import type { Surface } from "./surface.js";
import { type LayoutSettings, SurfaceLayout } from "./surface-layout.js";

const TRANSFORMS: readonly Transform[] = [0, 1, 2, 3, 4, 5, 6, 7];
const OFFSET_REQUEST_VERSION = 5;

/** Handles wl_surface's requests. None of them shows until `commit` gathers them into a Commit. */
export class PendingState implements WlSurfaceRequests {
  #next: Commit;
  #buffer: WlBuffer | null | undefined;
  readonly #surfaceDamage: Rect[] = [];
  readonly #bufferDamage: Rect[] = [];
  #settings = SurfaceLayout.DEFAULT_SETTINGS;
  /** As of the last commit, which may not have applied yet. */
  #layout = SurfaceLayout.EMPTY;
  #stack: readonly StackEntry[];
  /** The client's `otherRequests` at the last commit. Any since then may have left state with an extension. */
  #otherRequests = 0;

  constructor(readonly surface: Surface) {
    this.#next = new Commit(surface);
    this.#stack = surface.stack;
  }

  /** Whether a buffer is attached or committed. */
  get hasBuffer(): boolean {
    return Boolean(this.#buffer) || this.#layout.width > 0;
  }

  /** Whether a commit now would change nothing. */
  get isEmpty(): boolean {
    const { changesState, frameCallbacks, feedback } = this.#next;
    const requested = frameCallbacks.length + this.#surfaceDamage.length + this.#bufferDamage.length;
    return (
      requested === 0 &&
      !changesState &&
      !feedback &&
      this.#buffer === undefined &&
      this.#settings === this.#layout.settings &&
      this.#otherRequests === this.surface.client.otherRequests
    );
  }

  get stack(): readonly StackEntry[] {
    return this.#stack;
  }

  set stack(stack: readonly StackEntry[]) {
    this.#stack = stack;
    this.#next.stack = stack;
  }

  /** Clients repeat their settings every frame, which must not count as a change: that damages it all. */
  changeLayout(change: Partial<LayoutSettings>): void {
    const settings = { ...this.#settings, ...change };
    if (!isDeepStrictEqual(settings, this.#settings)) this.#settings = settings;
  }

  addFeedback(feedback: Feedback): void {
    this.#next.addFeedback(feedback);
  }

  attach(buffer: WlBuffer | null, x: number, y: number): void {
    if (buffer) this.surface.role?.attaching?.();
    this.#buffer = buffer;
    if (x === 0 && y === 0) return;
    if (this.surface.resource.version >= OFFSET_REQUEST_VERSION) {
      throw this.#error(WlSurfaceError.invalidOffset, "attach takes no offset from version 5 on; use offset");
    }
    this.offset(x, y);
  }

  offset(x: number, y: number): void {
    this.#next.offset = { x, y };
  }

  damage(x: number, y: number, width: number, height: number): void {
    addDamage(this.#surfaceDamage, { x, y, width, height });
  }

  damageBuffer(x: number, y: number, width: number, height: number): void {
    addDamage(this.#bufferDamage, { x, y, width, height });
  }

  frame(callback: WlCallback): void {
    this.#next.frameCallbacks.push(callback);
  }

  setOpaqueRegion(region: WlRegion | null): void {
    this.#next.opaque = region ? Region.of(region) : Region.EMPTY;
  }

  setInputRegion(region: WlRegion | null): void {
    this.#next.input = region && Region.of(region);
  }

  setBufferTransform(value: number): void {
    const transform = TRANSFORMS[value];
    if (transform === undefined)
      throw this.#error(WlSurfaceError.invalidTransform, `invalid transform ${value}`);
    if (transform !== this.#settings.transform) this.changeLayout({ transform });
  }

  setBufferScale(scale: number): void {
    if (scale < 1)
      throw this.#error(WlSurfaceError.invalidScale, `the buffer scale must be positive, not ${scale}`);
    if (scale !== this.#settings.scale) this.changeLayout({ scale });
  }

  commit(): void {
    const commit = this.#next;
    if (this.#buffer !== undefined) {
      // A buffer that was destroyed after it was attached counts as none.
      const attached = (this.#buffer && bufferOf(this.#buffer)) ?? null;
      attached?.checks.validate?.();
      attached?.buffer.lock();
      commit.attached = attached;
      this.#buffer = undefined;
    }
    const size =
      commit.attached === null ? SurfaceLayout.EMPTY : (commit.attached?.buffer ?? this.#layout.bufferSize);
    commit.layout = this.#layout.update(size, this.#settings);
    if (commit.layout !== this.#layout) this.#checkLayout(commit.layout);
    this.#gatherDamage(commit);
    this.surface.onCommit.emit(commit);

    this.#layout = commit.layout;
    this.#otherRequests = this.surface.client.otherRequests;
    this.#next = new Commit(this.surface);
    this.surface.commit(commit);
  }

  /** The surface is gone. */
  abandon(): void {
    this.#next.abandon();
  }

  #checkLayout({ width, height, bufferSize, settings: { scale } }: SurfaceLayout): void {
    checkSize("surface", width, height);
    // libwayland-cursor has long broken this rule, so cursors, and what may become one, are let off.
    const { roleName = "cursor" } = this.surface;
    if (roleName === "cursor" || (bufferSize.width % scale === 0 && bufferSize.height % scale === 0)) return;
    const message = `a ${bufferSize.width}x${bufferSize.height} buffer is not a multiple of its scale ${scale}`;
    throw this.#error(WlSurfaceError.invalidSize, message);
  }

  #gatherDamage({ layout, damage }: Commit): void {
    for (const rect of this.#bufferDamage) {
      const inside = intersect(rect, layout.bufferSize);
      if (inside) addDamage(damage, inside);
    }
    for (const rect of this.#surfaceDamage) {
      const inside = layout.toBuffer(rect);
      if (inside) addDamage(damage, inside);
    }
    this.#bufferDamage.length = 0;
    this.#surfaceDamage.length = 0;
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.surface.resource, code, message);
  }
}
