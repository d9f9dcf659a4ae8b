import type { Point, Rect } from "../../../geometry.js";
import type { WlBuffer } from "../../../wayland/generated/client.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { Plane, RelayOutput } from "../host.js";
import { isWorthAPlane } from "../plane-rules.js";
import type { Globals } from "./globals.js";
import type { WindowLayout } from "./layout.js";
import { PlaneBuffers } from "./plane-buffers.js";
import { HostSurface } from "./surface.js";

/** What an output needs of its window. */
export interface FrameTarget {
  readonly surface: HostSurface;
  readonly layout: WindowLayout;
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

/** A window's planes, each on a subsurface. They change with the next commit of the window's surface. */
export class PlaneSurfaces {
  readonly #globals: Globals;
  readonly #window: FrameTarget;
  readonly #buffers: PlaneBuffers;
  readonly #planes = new Map<object, PlaneSurface>();
  /** Destroying a subsurface takes effect at once, so these are emptied in step with the frame first. */
  readonly #leaving: HostSurface[] = [];
  #frame = 0;
  #paced: HostSurface;

  constructor(globals: Globals, window: FrameTarget) {
    this.#globals = globals;
    this.#window = window;
    this.#paced = window.surface;
    this.#buffers = new PlaneBuffers(globals);
  }

  accepts(buffer: PixelBuffer, { x, y }: Point): boolean {
    const { hostScale, pixelSize } = this.#window.layout;
    // A subsurface lies on the host's logical grid, which meets device pixels only at a whole scale.
    const offGrid =
      (x % hostScale) + (y % hostScale) + (buffer.width % hostScale) + (buffer.height % hostScale);
    return (
      Number.isInteger(hostScale) &&
      offGrid === 0 &&
      isWorthAPlane(buffer, pixelSize) &&
      this.#buffers.prepare(buffer)
    );
  }

  /** Sends all of a frame but its picture. Commit the window's surface next, then call `endFrame`. */
  beginFrame(planes: readonly Plane[]): void {
    this.#frame++;
    const paced = this.#surfaceToPace(planes);
    this.#paced = paced;
    this.#window.beginFrame(paced);
    for (const plane of planes) {
      const shown = this.#surfaceOf(plane);
      if (this.#update(shown, plane) || shown.surface === paced) shown.surface.proxy.commit();
    }
    if (this.#planes.size > planes.length) this.#emptyOldPlanes();
  }

  /** For a buffer that was accepted in this frame, and goes on the window's own surface. */
  lend(buffer: PixelBuffer): WlBuffer | undefined {
    return this.#buffers.lend(buffer);
  }

  /** A plane that has no subsurface is on the window's own surface. */
  readonly relay: RelayOutput = {
    accepts: (buffer) => this.#buffers.proxyOf(buffer) !== undefined,
    open: (places, buffers) => ({
      native: this.#globals.connection.native.openRelayOutput({
        window: this.#window.surface.proxy,
        paced: this.#paced.proxy,
        planes: places.map(({ key }) => (this.#planes.get(key) ?? this.#window).surface.proxy),
        buffers: buffers.flatMap((buffer) => this.#buffers.proxyOf(buffer) ?? []),
      }),
      takeOver: (lent) => {
        for (const [index, buffer] of buffers.entries()) if (lent.includes(index)) this.#buffers.lend(buffer);
      },
    }),
  };

  endFrame(): void {
    while (this.#leaving.length > 0) this.#leaving.pop()?.destroy();
  }

  close(): void {
    for (const { surface } of this.#planes.values()) surface.destroy();
    this.#planes.clear();
    this.#buffers.close();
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

  #emptyOldPlanes(): void {
    for (const [key, { surface, frame }] of this.#planes) {
      if (frame === this.#frame) continue;
      surface.proxy.attach(null, 0, 0);
      surface.proxy.commit();
      this.#planes.delete(key);
      this.#leaving.push(surface);
    }
  }
}
