// Shows frames on a Wayland window: the painted picture on its own surface, and the planes above it.
import type { Point, Rect } from "../../../geometry.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { HostBuffer, Plane, RelayOutput, ShmOutput } from "../host.js";
import { sameSize } from "../metrics.js";
import { withoutAlpha } from "../plane-rules.js";
import type { Globals } from "./globals.js";
import type { FrameTarget, PlaneSurfaces } from "./plane-surfaces.js";
import { Swapchain } from "./swapchain.js";

const NO_PLANES: readonly Plane[] = [];

export class WaylandShmOutput implements ShmOutput {
  readonly relay: RelayOutput;
  readonly #globals: Globals;
  readonly #window: FrameTarget;
  readonly #planes: PlaneSurfaces;
  readonly #swapchain: Swapchain;
  /** The plane that is on the window's own surface, in place of a picture. */
  #filling: Plane | undefined;
  #closed = false;

  constructor(globals: Globals, window: FrameTarget, planes: PlaneSurfaces, onBufferFree: () => void) {
    this.#globals = globals;
    this.#window = window;
    this.#planes = planes;
    this.relay = planes.relay;
    this.#swapchain = new Swapchain(globals, onBufferFree);
  }

  acquire(): HostBuffer | undefined {
    return this.#closed ? undefined : this.#swapchain.acquire(this.#window.layout.pixelSize);
  }

  acceptsPlane(buffer: PixelBuffer, position: Point): boolean {
    const cheap = !this.#globals.slowWithSubsurfaces || sameSize(buffer, this.#window.layout.pixelSize);
    return !this.#closed && cheap && this.#planes.accepts(buffer, position);
  }

  readonly copyingRelay: RelayOutput = {
    // Reading memory that may shrink would leave its client unpunished for as long as the relay runs.
    accepts: ({ pixels }) =>
      pixels.kind === "shm" && pixels.memory.sealed && withoutAlpha(pixels.format) === "xrgb8888",
    open: (places, buffers) => {
      const { surface, layout } = this.#window;
      const slots = this.#swapchain.slotsOf(layout.pixelSize);
      const heldBefore = slots.map(({ held }) => held);
      return {
        native: this.#globals.connection.native.openRelayOutput({
          window: surface.proxy,
          paced: surface.proxy,
          planes: [surface.proxy],
          buffers: slots.map(({ proxy, held }) => ({ handle: proxy.handle, lent: held })),
          copies: {
            window: { x: 0, y: 0, ...layout.pixelSize },
            places: places.map(({ area }) => area),
            sources: buffers.flatMap(({ pixels }) => (pixels.kind === "shm" ? pixels : [])),
            canvases: slots.map(({ pixels }) => pixels),
          },
        }),
        takeOver(lent) {
          for (const [index, slot] of slots.entries()) {
            // A release that had been read when the relay started came here, and the relay still waits for it.
            const missed = heldBefore[index] && !slot.held;
            slot.held = lent.includes(index) && !missed;
            slot.age = 0;
          }
        },
      };
    },
  };

  present(
    painted: { buffer: HostBuffer; damage: readonly Rect[] } | undefined,
    planes: readonly Plane[],
  ): void {
    if (this.#closed) return;
    const [first] = planes;
    // A host that does not cull, such as Sway on pixman, would copy the hidden picture below a subsurface.
    const fills = first !== undefined && sameSize(first.buffer, this.#window.layout.pixelSize);
    if (painted) this.#swapchain.markPainted(painted.buffer);
    this.#planes.beginFrame(fills ? NO_PLANES : planes);
    if (fills) this.#attachPlane(first);
    // Even if other planes hide all of it, a picture must take the buffer's place, or that is never released.
    else if (this.#filling) this.#attachPicture(painted?.buffer ?? this.acquire(), this.#everything());
    else if (painted) this.#attachPicture(painted.buffer, painted.damage);
    this.#window.surface.proxy.commit();
    this.#planes.endFrame();
  }

  close(): void {
    this.#closed = true;
    this.#filling = undefined;
    this.#swapchain.close();
  }

  #attachPlane(plane: Plane): void {
    const { key, buffer, damage } = plane;
    const stays = this.#filling?.key === key;
    if (stays && damage.length === 0 && buffer === this.#filling?.buffer) return;
    const proxy = this.#planes.lend(buffer);
    if (!proxy) return;
    this.#window.surface.attach(proxy, stays ? damage : this.#everything());
    this.#filling = plane;
  }

  #attachPicture(buffer: HostBuffer | undefined, damage: readonly Rect[]): void {
    const proxy = buffer && this.#swapchain.submit(buffer);
    if (!proxy) return;
    this.#window.surface.attach(proxy, damage);
    this.#filling = undefined;
  }

  #everything(): Rect[] {
    return [{ x: 0, y: 0, ...this.#window.layout.pixelSize }];
  }
}
