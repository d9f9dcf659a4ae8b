// When a window's frames may go by way of a Relay.
import type { EventEmitter } from "node:events";
import type { WaylandServer } from "../wayland/server.js";
import type { Change } from "./buffers/picture.js";
import type { PixelBuffer } from "./buffers/pixel-buffer.js";
import type { HostWindow } from "./hosts/host.js";
import { Relay } from "./relay.js";
import type { FramePlan } from "./render/frame-plan.js";

/** How many frames in a row must have changed nothing but planes. */
const FIRST_WAIT = 8;
/** Starting and finishing costs a few frames' work, so after a shorter relay the wait doubles. */
const WORTHWHILE_FRAMES = 30;
const LONGEST_WAIT = 512;

/** The relays of a UI process. Whoever reads or follows frames ends them first. */
export class Relays {
  readonly running = new Set<WindowRelay>();
  #suspensions = 0;

  constructor(private readonly server: WaylandServer) {}

  get suspended(): boolean {
    return this.#suspensions > 0;
  }

  /** Brings every surface and buffer up to date. That holds until the end of the task. */
  finish(): void {
    if (this.running.size === 0) return;
    for (const relay of this.running) relay.finish();
    // That handles the commits that they had yet to show.
    this.server.flush();
  }

  /** Has every frame pass through JavaScript until the function that it returns is called. */
  suspend(): () => void {
    let ended = false;
    this.#suspensions++;
    this.finish();
    return () => {
      if (!ended) this.#suspensions--;
      ended = true;
    };
  }

  /** Finishes them when someone starts to listen for frames. Ask `isFollowed` before starting another. */
  yieldToListeners(emitter: EventEmitter): void {
    emitter.on("newListener", (event) => event === "frame" && this.finish());
    emitter.on("removeListener", (event) => event === "newListener" && this.finish());
  }
}

/** After `removeAllListeners` we would not hear of a new listener, and must assume one. */
export function isFollowed(emitter: EventEmitter): boolean {
  return emitter.listenerCount("frame") > 0 || emitter.listenerCount("newListener") === 0;
}

/** Starts a relay for one window whenever its frames have become steady. */
export class WindowRelay {
  #seen = new WeakSet<PixelBuffer>();
  #relay: Relay | undefined;
  #steadyFrames = 0;
  #wait = FIRST_WAIT;

  /** @param onFinish Takes the monotonic time of the relay's last frame. */
  constructor(
    private readonly relays: Relays,
    private readonly host: HostWindow,
    private readonly isFollowed: () => boolean,
    private readonly onFinish: (lastFrame: number) => void,
  ) {}

  /** A frame has gone to the host, and its clients were told to draw the next. */
  presented(plan: FramePlan | undefined, time: number): void {
    const output = plan?.relayOutput;
    this.#steadyFrames = output ? this.#steadyFrames + 1 : 0;
    if (!output || this.relays.suspended) return;
    const layers = plan.relayable;
    for (const { layer } of layers) this.#seen.add(layer.buffer);
    if (this.#steadyFrames < this.#wait || this.isFollowed()) return;
    const { host } = this;
    const onHalt = (): void => this.finish();
    this.#relay = Relay.start({ host, output, layers, seen: this.#seen, lastFrame: time, onHalt });
    if (this.#relay) this.relays.running.add(this);
    else this.#steadyFrames = 0;
  }

  hostReady(): void {
    if (!this.host.busy) this.#relay?.hostReady();
  }

  /** Something in the window has changed. */
  changed(change: Change): void {
    this.finish();
    // A surface may have left for another window, and taken its buffers along.
    if (change === "shape") this.#seen = new WeakSet();
  }

  finish(): void {
    const relay = this.#relay;
    if (!relay) return;
    this.#relay = undefined;
    this.relays.running.delete(this);
    const { frames, lastFrame } = relay.finish();
    this.#steadyFrames = 0;
    this.#wait = frames < WORTHWHILE_FRAMES ? Math.min(2 * this.#wait, LONGEST_WAIT) : FIRST_WAIT;
    this.onFinish(lastFrame);
  }
}
