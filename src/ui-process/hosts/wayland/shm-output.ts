// Shows frames on a Wayland window: the painted picture on its own surface, and each plane on a subsurface.
import type { Point, Rect } from "../../../geometry.js";
import type { PixelBuffer } from "../../scene/pixel-buffer.js";
import type { HostBuffer, Plane, ShmOutput } from "../host.js";
import { isWorthAPlane } from "../plane-rules.js";
import type { Globals } from "./globals.js";
import type { Layout } from "./layout.js";
import { PlaneBuffers } from "./plane-buffers.js";
import { HostSurface } from "./surface.js";
import { Swapchain } from "./swapchain.js";

/** What the output needs of its window. */
export interface FrameTarget {
  readonly surface: HostSurface;
  readonly layout: Layout;
  /** Sends what must arrive with the next frame, and asks `paced` to tell when another is due. */
  beginFrame(paced: HostSurface): void;
}

interface PlaneSurface {
  readonly surface: HostSurface;
  /** Where it was last put, in device pixels, and at what scale. */
  placed: (Rect & { readonly scale: number }) | undefined;
  buffer: PixelBuffer | undefined;
  /** The last frame that it was in. */
  frame: number;
}

export class WaylandShmOutput implements ShmOutput {
  readonly #globals: Globals;
  readonly #window: FrameTarget;
  readonly #swapchain: Swapchain;
  readonly #buffers: PlaneBuffers;
  readonly #planes = new Map<object, PlaneSurface>();
  #frame = 0;
  #closed = false;

  constructor(globals: Globals, window: FrameTarget, onBufferFree: () => void) {
    this.#globals = globals;
    this.#window = window;
    this.#swapchain = new Swapchain(globals, onBufferFree);
    this.#buffers = new PlaneBuffers(globals);
  }

  acquire(): HostBuffer | undefined {
    return this.#closed ? undefined : this.#swapchain.acquire(this.#window.layout.pixelSize);
  }

  acceptsPlane(buffer: PixelBuffer, { x, y }: Point): boolean {
    const { hostScale, pixelSize } = this.#window.layout;
    // A subsurface lies on the host's logical grid, which meets device pixels only at a whole scale.
    const offGrid =
      (x % hostScale) + (y % hostScale) + (buffer.width % hostScale) + (buffer.height % hostScale);
    return (
      !this.#closed &&
      Number.isInteger(hostScale) &&
      offGrid === 0 &&
      isWorthAPlane(buffer, pixelSize) &&
      this.#buffers.prepare(buffer)
    );
  }

  present(
    painted: { buffer: HostBuffer; damage: readonly Rect[] } | undefined,
    planes: readonly Plane[],
  ): void {
    if (this.#closed) return;
    const main = this.#window.surface;
    this.#frame++;
    const paced = this.#surfaceToPace(planes);
    this.#window.beginFrame(paced);
    for (const plane of planes) {
      const shown = this.#surfaceOf(plane);
      if (this.#update(shown, plane) || shown.surface === paced) shown.surface.proxy.commit();
    }
    const picture = painted && this.#swapchain.submit(painted.buffer);
    if (picture) main.attach(picture, painted.damage);
    if (this.#planes.size > planes.length) this.#commitWithoutOldPlanes();
    else main.proxy.commit();
  }

  close(): void {
    this.#closed = true;
    for (const { surface } of this.#planes.values()) surface.destroy();
    this.#planes.clear();
    this.#buffers.close();
    this.#swapchain.close();
  }

  // Some hosts give no frame callbacks to a surface that its own planes hide.
  #surfaceToPace(planes: readonly Plane[]): HostSurface {
    const { width, height } = this.#window.layout.pixelSize;
    let uncovered = width * height;
    for (const { buffer } of planes) uncovered -= buffer.width * buffer.height;
    return uncovered <= 0 && planes[0] ? this.#surfaceOf(planes[0]).surface : this.#window.surface;
  }

  #surfaceOf({ key }: Plane): PlaneSurface {
    let shown = this.#planes.get(key);
    if (!shown) {
      const surface = new HostSurface(this.#globals, this.#window.surface);
      surface.makeOpaque();
      surface.ignoreInput();
      shown = { surface, placed: undefined, buffer: undefined, frame: 0 };
      this.#planes.set(key, shown);
    }
    shown.frame = this.#frame;
    return shown;
  }

  /** Returns whether the surface needs a commit. */
  #update(shown: PlaneSurface, { buffer, position, damage }: Plane): boolean {
    const { surface, placed } = shown;
    const scale = this.#window.layout.hostScale;
    const { x, y } = position;
    const { width, height } = buffer;
    const inPlace =
      placed?.scale === scale &&
      placed.x === x &&
      placed.y === y &&
      placed.width === width &&
      placed.height === height;
    // A new buffer is attached even with no damage, so that the host lets go of the old one.
    const unchanged = inPlace && damage.length === 0 && buffer === shown.buffer;
    const proxy = unchanged ? undefined : this.#buffers.lend(buffer);
    if (!proxy) return false;
    shown.buffer = buffer;
    if (!inPlace) {
      shown.placed = { x, y, width, height, scale };
      surface.moveTo(x / scale, y / scale);
      surface.fit(buffer, { width: width / scale, height: height / scale });
    }
    surface.attach(proxy, inPlace ? damage : [{ x: 0, y: 0, width, height }]);
    return true;
  }

  // Destroying a subsurface takes effect at once, so it is emptied in step with the frame first.
  #commitWithoutOldPlanes(): void {
    const old = [...this.#planes].filter(([, { frame }]) => frame !== this.#frame);
    for (const [, { surface }] of old) {
      surface.proxy.attach(null, 0, 0);
      surface.proxy.commit();
    }
    this.#window.surface.proxy.commit();
    for (const [key, { surface }] of old) {
      surface.destroy();
      this.#planes.delete(key);
    }
  }
}
