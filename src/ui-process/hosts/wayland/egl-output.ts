// Shows frames on a Wayland window: EGL's picture on its own surface, and the planes above it.
import type { Point } from "../../../geometry.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { EglOutput, Plane, RelayOutput } from "../host.js";
import type { HostConnection } from "./connection.js";
import type { PlaneSurfaces } from "./plane-surfaces.js";
import type { HostSurface } from "./surface.js";

export class WaylandEglOutput implements EglOutput {
  readonly relay: RelayOutput;
  readonly native: EglOutput["native"];
  readonly #connection: HostConnection;
  readonly #surface: HostSurface;
  readonly #planes: PlaneSurfaces;
  #closed = false;

  constructor(connection: HostConnection, surface: HostSurface, planes: PlaneSurfaces) {
    this.native = {
      platform: "wayland",
      display: connection.display.address,
      surface: surface.proxy.address,
    };
    this.#connection = connection;
    this.#surface = surface;
    this.#planes = planes;
    this.relay = planes.relay;
  }

  acceptsPlane(buffer: PixelBuffer, position: Point): boolean {
    return !this.#closed && this.#planes.accepts(buffer, position);
  }

  present(swapBuffers: (() => void) | undefined, planes: readonly Plane[]): void {
    if (this.#closed) return;
    this.#planes.beginFrame(planes);
    try {
      if (swapBuffers) {
        // EGL reads our events along with its own.
        setImmediate(() => this.#connection.dispatch());
        // EGL_KHR_platform_wayland has the swap commit the surface before it returns, which shows the planes.
        swapBuffers();
      } else {
        this.#surface.proxy.commit();
      }
    } finally {
      this.#planes.endFrame();
    }
  }

  close(): void {
    this.#closed = true;
  }
}
