// How steps and injected input wait for a program. No message says "I will not draw", a pong may come before
// the drawing, and a client that is blocked in eglSwapBuffers sends no pong. So we also look at the process.
import type { Listeners } from "../../../listeners.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Surface } from "../../compositor/surface.js";

const LOOK_INTERVAL_MS = 10;
/** Toolkits draw from a timer of up to a frame's length, so one look at a sleeping process proves nothing. */
const LOOKS_UNTIL_IDLE = 5;
/** A program that stays busy is waited for this long, provided that it answers pings or draws. */
const LOOKS_UNTIL_BUSY = 200;

/** A client that can be asked whether it has read all that it was sent. */
export interface Pinged {
  readonly client: Client;
  /** Whether a ping is unanswered. */
  readonly silent: boolean;
  readonly onPong: Listeners;
  ping(): void;
  /** Whether any process behind it is running. */
  isWorking(): boolean;
}

/** Follows whether one client has answered the last frame. */
export class FrameAnswers {
  /** Its surfaces that got a frame callback. */
  #called: readonly Surface[] = [];
  /** It was found asleep with a ping unanswered: it is paused, or does not read its socket. */
  #deaf = false;

  /** @param surfaces Those of the client that the view holds. */
  constructor(
    private readonly owner: Pinged,
    private readonly surfaces: () => readonly Surface[],
    private readonly onUpdate: Listeners,
  ) {}

  /** Call it just before the frame callbacks go out. */
  beforeStep(): void {
    this.#called = this.surfaces().filter((surface) => surface.wantsFrame);
  }

  async settle(givenUp: AbortSignal): Promise<void> {
    const { owner } = this;
    if (this.surfaces().length === 0 || this.#awaitsFrame()) return;
    if (this.#deaf && owner.silent && this.#called.length === 0) return;
    await this.#ping(givenUp, () => (!owner.silent && this.#called.length === 0) || this.#awaitsFrame());
    if (!givenUp.aborted) this.#called = [];
  }

  /** A request for a frame does not show that it has read its input. Only a pong does. */
  async awaitReading(givenUp: AbortSignal): Promise<void> {
    const { owner } = this;
    if (this.surfaces().length === 0 || (this.#deaf && owner.silent)) return;
    await this.#ping(givenUp, () => !owner.silent);
  }

  async #ping(givenUp: AbortSignal, answered: () => boolean): Promise<void> {
    const { owner } = this;
    owner.ping();
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearInterval(timer);
        for (const stop of listening) stop();
        resolve();
      };
      let drawing = false;
      const check = (): void => {
        drawing ||= this.#awaitsFrame();
        if (answered() || !owner.client.connected) finish();
      };
      let [asleep, busy] = [0, 0];
      const timer = setInterval(() => {
        const working = owner.isWorking();
        asleep = working ? 0 : asleep + 1;
        if (working && (drawing || !owner.silent)) busy++;
        if (asleep >= LOOKS_UNTIL_IDLE || busy >= LOOKS_UNTIL_BUSY) finish();
      }, LOOK_INTERVAL_MS);
      const listening = [this.onUpdate, owner.onPong, owner.client.onDisconnect].map((event) =>
        event.add(check),
      );
      givenUp.addEventListener("abort", finish);
      check();
    });
    if (!givenUp.aborted) this.#deaf = owner.silent;
  }

  /** Whether it has drawn, and asked for the next frame, wherever it was told to. */
  #awaitsFrame(): boolean {
    const surfaces = this.surfaces();
    return (
      surfaces.some((surface) => surface.wantsFrame) &&
      this.#called.every((surface) => surface.wantsFrame || !surfaces.includes(surface))
    );
  }
}
