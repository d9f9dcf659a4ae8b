import { Listeners } from "../../listeners.js";
import type { RgbaPixels } from "../../png.js";
import type { FrameSubject } from "./subject.js";

/** A picture, and the time of the UI process's clock at which it was taken. */
export interface Shot extends RgbaPixels {
  readonly time: number;
}

const MOST_BYTES = 256 * 2 ** 20;

/**
 * Holds a subject's frames for one reader. While it is full, frames are only counted, so a reader that has
 * stalled costs nothing. The picture is taken when there is room again, and so the latest is never lost.
 */
export class FrameQueue {
  dropped = 0;
  ended = false;
  readonly onEnd = new Listeners();
  readonly #shots: Shot[] = [];
  readonly #onChange = new Listeners();
  #bytes = 0;
  #missed = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly subject: FrameSubject,
    private readonly length: number,
  ) {}

  /** Takes the picture as it is now, if there is room. */
  offer(): void {
    if (this.ended) return;
    if (!this.#full) this.#take();
    else if (this.#missed) this.dropped++;
    else this.#missed = true;
  }

  /** Takes no more. With `last`, or if it had no room for the present picture, that goes in first. */
  end(last = false): void {
    if (!this.ended && (last || this.#missed)) this.#take();
    this.#end();
  }

  /** Ends it, and forgets what has not been read. */
  discard(): void {
    this.#shots.length = 0;
    this.#end();
  }

  /** The same, and the next read throws. */
  fail(error: unknown): void {
    this.#failure ??= { error };
    this.discard();
  }

  /** Undefined at the end. */
  async read(): Promise<Shot | undefined> {
    while (this.#shots.length === 0 && !this.ended) await this.#onChange.next();
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
    const shot = this.#shots.shift();
    this.#bytes -= shot?.data.length ?? 0;
    if (this.#missed && !this.ended && !this.#full) this.#take();
    this.#onChange.emit();
    return shot;
  }

  /** Resolves when an offer would not be turned down. */
  async room(givenUp: AbortSignal): Promise<void> {
    while (this.#full && !this.ended && !givenUp.aborted) await this.#onChange.next();
  }

  get #full(): boolean {
    return this.#shots.length >= this.length || this.#bytes >= MOST_BYTES;
  }

  #take(): void {
    this.#missed = false;
    try {
      const shot = { time: this.subject.stage.clock.now(), ...this.subject.capture() };
      this.#shots.push(shot);
      this.#bytes += shot.data.length;
      this.#onChange.emit();
    } catch (error) {
      this.fail(error);
    }
  }

  #end(): void {
    if (!this.ended) {
      this.ended = true;
      this.onEnd.emit();
    }
    this.#onChange.emit();
  }
}
