import { containsRect } from "../../geometry.js";
import { WpViewportError, WpViewporterError } from "../../wayland/generated/enums.js";
import { type WpViewport, WpViewporter, type WpViewportRequests } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Commit } from "./commit.js";
import type { Compositor } from "./compositor.js";
import { Surface } from "./surface.js";

const UNSET = -1;

export function addViewporter({ server }: Compositor): void {
  const withViewport = new WeakSet<Surface>();
  server.addGlobal(WpViewporter, (viewporter) =>
    viewporter.implement({
      getViewport(id, resource) {
        const surface = Surface.of(resource);
        if (withViewport.has(surface)) {
          throw new ProtocolError(
            viewporter,
            WpViewporterError.viewportExists,
            "the surface already has a viewport",
          );
        }
        withViewport.add(surface);
        const viewport = new Viewport(id, surface);
        const stopChecking = surface.onCommit.add((commit) => viewport.check(commit));
        id.implement(viewport).onDispose(() => {
          stopChecking();
          withViewport.delete(surface);
          surface.pending.changeLayout({ crop: undefined, size: undefined });
        });
      },
    }),
  );
}

class Viewport implements WpViewportRequests {
  constructor(
    private readonly resource: WpViewport,
    private readonly surface: Surface,
  ) {}

  setSource(x: number, y: number, width: number, height: number): void {
    this.#needSurface();
    const unset = [x, y, width, height].every((value) => value === UNSET);
    if (!unset && (x < 0 || y < 0 || width <= 0 || height <= 0)) {
      throw this.#error(WpViewportError.badValue, `invalid source rectangle ${width}x${height} at ${x},${y}`);
    }
    this.surface.pending.changeLayout({ crop: unset ? undefined : { x, y, width, height } });
  }

  setDestination(width: number, height: number): void {
    this.#needSurface();
    const unset = width === UNSET && height === UNSET;
    if (!unset && (width <= 0 || height <= 0)) {
      throw this.#error(WpViewportError.badValue, `invalid destination size ${width}x${height}`);
    }
    this.surface.pending.changeLayout({ size: unset ? undefined : { width, height } });
  }

  check({ layout, hasBuffer }: Commit): void {
    const { crop, size } = layout.settings;
    if (!crop) return;
    if (!size && !(Number.isInteger(crop.width) && Number.isInteger(crop.height))) {
      throw this.#error(WpViewportError.badSize, "a fractional source size needs a destination size");
    }
    if (hasBuffer && !containsRect({ x: 0, y: 0, ...layout.uncropped }, crop)) {
      throw this.#error(WpViewportError.outOfBuffer, "the source rectangle reaches outside the buffer");
    }
  }

  #needSurface(): void {
    if (!this.surface.resource.alive)
      throw this.#error(WpViewportError.noSurface, "the surface was destroyed");
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}
