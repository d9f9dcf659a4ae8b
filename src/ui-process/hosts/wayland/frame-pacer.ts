import type { WlCallback } from "../../../wayland/generated/client.js";
import type { HostConnection } from "./connection.js";
import type { HostSurface } from "./surface.js";

/** A host gives a hidden window no frame callbacks. It goes on at this pace, so that waits for frames end. */
const HIDDEN_INTERVAL_MS = 1000;

/** Tells when the host wants a window's next frame. */
export class FramePacer {
  busy = false;
  readonly #onReady: () => void;
  readonly #timer: NodeJS.Timeout;
  #callback: WlCallback | undefined;
  #surface: HostSurface | undefined;

  constructor(connection: HostConnection, onReady: () => void) {
    this.#onReady = onReady;
    // The round trip keeps frames from piling up in the socket of a host that has stopped.
    const overdue = (): void => {
      if (this.busy) connection.roundTrip(() => this.#ready());
    };
    this.#timer = setTimeout(overdue, HIDDEN_INTERVAL_MS).unref();
  }

  /** Call it before the surface commits. */
  request(surface: HostSurface): void {
    this.busy = true;
    this.#timer.refresh();
    if (this.#callback && surface === this.#surface) return;
    this.#callback?.dispose();
    this.#surface = surface;
    this.#callback = surface.proxy.frame().listen(this.#listeners);
  }

  close(): void {
    this.busy = false;
    clearTimeout(this.#timer);
    this.#callback?.dispose();
  }

  readonly #listeners = {
    done: (): void => {
      this.#callback = undefined;
      this.#ready();
    },
  };

  #ready(): void {
    if (!this.busy) return;
    this.busy = false;
    this.#onReady();
  }
}
