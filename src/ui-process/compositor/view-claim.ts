// mullion_view_v1: one token, and the surface that is presented with it.
import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { MullionViewV1 } from "../../wayland/generated/server.js";
import { waylandAddon } from "../../wayland/native.js";
import type { SourceOutlet } from "./source-outlet.js";
import type { Surface } from "./surface.js";

/** The size is logical. */
export interface ClaimState extends Size {
  readonly pixelSize: Size;
  readonly scale: number;
  readonly visible: boolean;
}

const SCALE_UNITS = 120;

export class ViewClaim {
  /** The surface came, changed or went. */
  readonly onChange = new Listeners();
  /** The views that its client may read. */
  sources: readonly SourceOutlet[] = [];
  #bound: { readonly view: MullionViewV1; readonly surface: Surface; unbind(): void } | undefined;
  #closed = false;
  #state: ClaimState | undefined;
  #stateSent = false;
  #sendScheduled = false;
  readonly #pings = { wanted: 0, sent: 0, answered: 0 };
  /** A fence can hold a commit back. */
  readonly #commits = { requested: 0, applied: 0 };
  #timeOrigin = Number.NaN;
  readonly #onProgress = new Listeners();

  constructor(readonly token: string) {}

  get surface(): Surface | undefined {
    return this.#bound?.surface;
  }

  /** For MullionViews alone. */
  bind(view: MullionViewV1, surface: Surface): void {
    if (this.#closed) {
      view.sendClose();
      return;
    }
    view.implement({
      getSource: (source, index) => {
        const outlet = this.sources[index];
        if (outlet) outlet.bind(source);
        else source.sendEnded();
      },
      pong: (serial) => {
        if (serial > this.#pings.sent || serial <= this.#pings.answered) return;
        this.#pings.answered = serial;
        this.#onProgress.emit();
      },
    });
    const listening = [
      view.onDispose(() => this.#bound?.unbind()),
      surface.resource.onDispose(() => this.#bound?.unbind()),
      surface.onTreeChange.add(() => this.onChange.emit()),
      surface.onCommit.add(() => this.#commits.requested++),
      surface.onApplied.add(() => {
        this.#commits.applied++;
        this.#onProgress.emit();
      }),
    ];
    const unbind = (): void => {
      for (const stop of listening) stop();
      view.implement(undefined);
      waylandAddon().setClock(surface.native, 0, 0);
      this.#bound = undefined;
      this.#onProgress.emit();
      this.onChange.emit();
    };
    this.#bound = { view, surface, unbind };
    this.startClock(this.#timeOrigin);
    this.send();
    this.onChange.emit();
  }

  /** Changes made in one task are sent as one. */
  configure(state: ClaimState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.#stateSent = false;
    if (this.#sendScheduled) return;
    this.#sendScheduled = true;
    queueMicrotask(this.send);
  }

  /** Queues what is due, or waits for a client that is behind in reading. */
  readonly send = (): void => {
    this.#sendScheduled = false;
    const view = this.#bound?.view;
    const state = this.#stateSent ? undefined : this.#state;
    const pings = this.#pings;
    if (!view || (!state && pings.sent === pings.wanted)) return;
    if (view.client.congested) {
      view.client.whenDrained(this.send);
      return;
    }
    if (state) {
      const { width, height, pixelSize, visible } = state;
      const scale = Math.round(state.scale * SCALE_UNITS);
      view.sendConfigure(width, height, pixelSize.width, pixelSize.height, scale, Number(visible));
      this.#stateSent = true;
    }
    if (pings.sent < pings.wanted) view.sendPing(pings.wanted);
    pings.sent = pings.wanted;
  };

  /** Frame times count from this time of the UI process's clock. Otherwise they count from the first frame. */
  startClock(time: number): void {
    this.#timeOrigin = time;
    if (this.#bound) waylandAddon().setClock(this.#bound.surface.native, this.#bound.view.handle, time);
  }

  /** Resolves when the surface has been given its next frame. */
  async frameSent(givenUp: AbortSignal): Promise<void> {
    let sent = false;
    const stop = this.surface?.picture.onFrameSent.add(() => {
      sent = true;
      this.#onProgress.emit();
    });
    await this.#until(() => sent, givenUp);
    stop?.();
  }

  /** Resolves when the client has handled all that it was sent, and what it drew in answer is here. */
  async settle(givenUp: AbortSignal): Promise<void> {
    const serial = ++this.#pings.wanted;
    this.send();
    await this.#until(() => this.#pings.answered >= serial, givenUp);
    await this.commitsApplied(givenUp);
  }

  /** Resolves when the commits that have arrived have taken effect. */
  commitsApplied(givenUp: AbortSignal): Promise<void> {
    const { requested } = this.#commits;
    return this.#until(() => this.#commits.applied >= requested, givenUp);
  }

  close(): void {
    this.#closed = true;
    this.#bound?.view.sendClose();
    this.#bound?.unbind();
  }

  /** With no surface there is nothing to wait for. */
  async #until(reached: () => boolean, givenUp: AbortSignal): Promise<void> {
    while (this.#bound && !givenUp.aborted && !reached()) await this.#onProgress.next(givenUp);
  }
}
