import { WlCallback } from "../wayland/generated/server.js";
import type { RelayPlane } from "../wayland/relay.js";
import type { WaylandServer } from "../wayland/server.js";
import type { PixelBuffer } from "./buffers/pixel-buffer.js";
import { buffersOf } from "./compositor/buffer.js";
import { Surface } from "./compositor/surface.js";
import type { HostWindow, OpenRelayOutput, RelayOutput } from "./hosts/host.js";
import { sameShape } from "./render/frame-tracker.js";
import type { VisibleLayer } from "./render/visible-layers.js";
import { Pane } from "./stage/stage-view.js";

/** Long enough for a video's frames, and short against the time in which a hung page is reported. */
const PATIENCE_MS = 250;

/** Native code searches them for each attach. */
const MOST_BUFFERS = 512;

export interface RelayOptions {
  readonly host: HostWindow;
  readonly output: RelayOutput;
  readonly layers: readonly VisibleLayer[];
  /** The buffers that the window has shown. A client may use its others in another window. */
  readonly seen: WeakSet<PixelBuffer>;
  /** The monotonic time of the window's last frame. */
  readonly lastFrame: number;
  /** It shows nothing more, and must be finished at once. */
  onHalt(): void;
}

interface Source {
  readonly surface: Surface;
  readonly pane: Pane;
  readonly visible: VisibleLayer;
}

/**
 * Has native code pass a window's planes to the host, frame after frame. Waking JavaScript for that costs
 * more than copying a whole frame. Meanwhile the surfaces and buffers here are out of date, and `finish`
 * brings them up to it.
 */
export class Relay {
  readonly #server: WaylandServer;
  readonly #output: OpenRelayOutput;
  readonly #surfaces: readonly Surface[];
  readonly #buffers: readonly PixelBuffer[];
  readonly #handle: number;
  #awaitsHost = true;

  /** Call it just after a frame went to the host. Undefined if no layer is in a state for it. */
  static start(options: RelayOptions): Relay | undefined {
    const settled = options.layers.flatMap((visible): Source[] => {
      const { groupKey: pane, layer } = visible;
      const surface = layer.owner;
      return surface instanceof Surface && surface.settled && pane instanceof Pane
        ? [{ surface, pane, visible }]
        : [];
    });
    const current = new Set(settled.map(({ surface }) => surface.buffer));
    // Anyone else who holds a buffer, as `keepLastFrame` does, expects to hear of the next one.
    const isFree = (buffer: PixelBuffer): boolean =>
      !buffer.keeper && buffer.locks === buffer.hostLocks + Number(current.has(buffer));
    const resources = new Map<PixelBuffer, number>();
    for (const client of new Set(settled.map(({ surface }) => surface.client))) {
      for (const [buffer, { handle }] of buffersOf(client)) {
        if (options.seen.has(buffer) && isFree(buffer) && options.output.accepts(buffer))
          resources.set(buffer, handle);
      }
    }
    const sources = settled.filter(({ visible }) => resources.has(visible.layer.buffer));
    const server = sources[0]?.surface.client.server;
    return server && resources.size <= MOST_BUFFERS
      ? new Relay(server, sources, resources, options)
      : undefined;
  }

  private constructor(
    server: WaylandServer,
    sources: readonly Source[],
    resources: ReadonlyMap<PixelBuffer, number>,
    { host, output, lastFrame, onHalt }: RelayOptions,
  ) {
    const buffers = [...resources.keys()];
    this.#server = server;
    this.#output = output.open(
      sources.map(({ visible }) => visible),
      buffers,
    );
    this.#surfaces = sources.map(({ surface }) => surface);
    this.#buffers = buffers;
    this.#handle = server.startRelay(onHalt, {
      output: this.#output.native,
      planes: sources.map((source) => describePlane(source, buffers)),
      buffers: Array.from(resources, ([buffer, resource]) => ({
        resource,
        shape: buffers.findIndex((other) => sameShape(other, buffer)),
        locks: buffer.locks,
        fences: buffer.pixels.kind === "dmabuf" ? buffer.pixels.planes : [],
      })),
      lastFrame,
      interval: host.pacesFrames ? 0 : host.refreshInterval,
      patience: PATIENCE_MS,
    });
    buffers.forEach((buffer, index) => {
      buffer.keeper = () => server.native.unlockRelayed(this.#handle, index);
    });
  }

  /** The host has taken the frame that went before the relay's first. */
  hostReady(): void {
    if (this.#awaitsHost) this.#server.native.hostReady(this.#handle);
    this.#awaitsHost = false;
  }

  /** Returns how many frames its busiest plane showed, and when the last went out. */
  finish(): { frames: number; lastFrame: number } {
    const { planes, lent, lastFrame } = this.#server.finishRelay(this.#handle);
    this.#output.takeOver(lent);
    // The clients have heard of every release, so the keepers stay until the locks are as the relay left them.
    const advanced = this.#surfaces.filter((surface, index) => {
      const shown = planes[index];
      const buffer = shown?.frames ? this.#buffers[shown.buffer] : undefined;
      if (!shown || !buffer) return false;
      const callbacks = shown.owed.map((handle) => this.#server.adopt(surface.client, WlCallback, handle, 1));
      const { frames: count, damage, replaced } = shown;
      surface.catchUp({ count, buffer, damage, callbacks, lent: this.#buffers[replaced] });
      return true;
    });
    for (const buffer of this.#buffers) buffer.keeper = undefined;
    for (const surface of advanced) surface.changed("pixels");
    return { frames: Math.max(...planes.map(({ frames }) => frames)), lastFrame };
  }
}

function describePlane({ surface, pane, visible }: Source, buffers: readonly PixelBuffer[]): RelayPlane {
  const { buffer } = visible.layer;
  const { width, height } = buffer;
  const clock = pane.content?.frameClockOf?.(surface);
  return {
    surface: surface.resource.handle,
    buffer: buffers.indexOf(buffer),
    width,
    height,
    across: width / surface.width,
    down: height / surface.height,
    view: clock?.view.handle ?? 0,
    timeOrigin: clock?.origin ?? 0,
  };
}
