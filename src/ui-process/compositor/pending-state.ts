import { isDeepStrictEqual } from "node:util";
import { WlSurfaceError } from "../../wayland/generated/enums.js";
import type { WlBuffer, WlRegion, WlSurfaceRequests } from "../../wayland/generated/server.js";
import { waylandAddon } from "../../wayland/native.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { BufferTransform } from "../buffers/picture.js";
import { PixelBuffer } from "../buffers/pixel-buffer.js";
import { checksOf } from "./buffer.js";
import { Commit } from "./commit.js";
import { checkSize } from "./limits.js";
import { PendingStack } from "./pending-stack.js";
import { Region } from "./region.js";
import type { Surface } from "./surface.js";
import { type LayoutSettings, SurfaceLayout } from "./surface-layout.js";

const TRANSFORMS: readonly BufferTransform[] = [0, 1, 2, 3, 4, 5, 6, 7];
const OFFSET_REQUEST_VERSION = 5;

/**
 * Handles the requests of wl_surface that are not native code's. None of them shows until the next commit.
 * Clients repeat their settings with every frame, so each is compared by value.
 */
export class PendingState implements WlSurfaceRequests {
  readonly stack: PendingStack;
  #next: Commit;
  #settings = SurfaceLayout.DEFAULT_SETTINGS;
  /** As of the last commit, which may not have applied yet. */
  #layout = SurfaceLayout.EMPTY;
  #restacked = false;
  #opaque = Region.EMPTY;
  #input: Region | null = null;

  constructor(readonly surface: Surface) {
    this.#next = new Commit(surface);
    this.stack = new PendingStack(surface, () => {
      this.#restacked = true;
      this.touch();
    });
  }

  /** Whether a buffer is attached or committed. */
  get hasBuffer(): boolean {
    return waylandAddon().pendingBuffer(this.surface.native) > 0 || this.#layout.width > 0;
  }

  /**
   * Call it whenever state changes that goes with the next commit. A commit that has none takes effect in
   * native code, with no `onCommit` or `onApplied`.
   */
  touch(): void {
    waylandAddon().setAttended(this.surface.native, true);
  }

  changeLayout(change: Partial<LayoutSettings>): void {
    const settings = { ...this.#settings, ...change };
    if (isDeepStrictEqual(settings, this.#settings)) return;
    this.#settings = settings;
    this.touch();
  }

  attach(buffer: WlBuffer | null, x: number, y: number): void {
    if (buffer) this.surface.role?.attaching?.();
    if (x === 0 && y === 0) return;
    if (this.surface.resource.version >= OFFSET_REQUEST_VERSION) {
      throw this.#error(WlSurfaceError.invalidOffset, "attach takes no offset from version 5 on; use offset");
    }
    this.offset(x, y);
  }

  offset(x: number, y: number): void {
    if (x !== 0 || y !== 0 || this.#next.offset) this.#change().offset = { x, y };
  }

  setOpaqueRegion(resource: WlRegion | null): void {
    const region = resource ? Region.of(resource, this.surface.resource) : Region.EMPTY;
    if (!Region.same(region, this.#opaque)) this.#change().opaque = this.#opaque = region;
  }

  setInputRegion(resource: WlRegion | null): void {
    const region = resource && Region.of(resource, this.surface.resource);
    if (!Region.same(region, this.#input)) this.#change().input = this.#input = region;
  }

  setBufferTransform(value: number): void {
    const transform = TRANSFORMS[value];
    if (transform === undefined)
      throw this.#error(WlSurfaceError.invalidTransform, `invalid transform ${value}`);
    this.changeLayout({ transform });
  }

  setBufferScale(scale: number): void {
    if (scale < 1)
      throw this.#error(WlSurfaceError.invalidScale, `the buffer scale must be positive, not ${scale}`);
    this.changeLayout({ scale });
  }

  commit(): void {
    const { surface } = this;
    const commit = this.#next;
    // A buffer that was destroyed after it was attached counts as none.
    const id = waylandAddon().pendingBuffer(surface.native);
    if (id >= 0) commit.attached = PixelBuffer.withId(id);
    checksOf(commit.attached).validate?.();
    if (commit.attached?.encoding) surface.reserveDecoding(commit.attached);
    const size =
      commit.attached === null ? SurfaceLayout.EMPTY : (commit.attached ?? this.#layout.bufferSize);
    const layout = this.#layout.update(size, this.#settings);
    const reshaped = layout !== this.#layout;
    if (reshaped) this.#checkLayout(layout);
    commit.layout = layout;
    if (this.#restacked) commit.stack = this.stack.list();
    this.#restacked = false;
    surface.onCommit.emit(commit);

    commit.held = waylandAddon().hold(surface.native, layout.toBuffer, size.width, size.height, reshaped);
    this.#layout = layout;
    this.#next = new Commit(surface);
    surface.commit(commit);
  }

  #change(): Commit {
    this.touch();
    return this.#next;
  }

  #checkLayout({ width, height, bufferSize, settings: { scale } }: SurfaceLayout): void {
    checkSize("surface", width, height);
    // libwayland-cursor has long broken this rule, so cursors, and what may become one, are let off.
    const { roleName = "cursor" } = this.surface;
    if (roleName === "cursor" || (bufferSize.width % scale === 0 && bufferSize.height % scale === 0)) return;
    const message = `a ${bufferSize.width}x${bufferSize.height} buffer is not a multiple of its scale ${scale}`;
    throw this.#error(WlSurfaceError.invalidSize, message);
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.surface.resource, code, message);
  }
}
