// Fetching another program's selection.
import { LimitError, TimeoutError } from "../../errors.js";
import type { TextSource } from "./host.js";
import { MAX_SELECTION_BYTES, SELECTION_TIMEOUT_MS } from "./limits.js";

/** Gathers the pieces of a text, within the limits of size and time. */
export class IncomingText {
  readonly bytes: Promise<Buffer>;
  /** One buffer, since a text that came a byte at a time would otherwise be millions of them. */
  #gathered = Buffer.alloc(0);
  readonly #timer: NodeJS.Timeout;
  #length = 0;
  #settle: ((error?: Error) => void) | undefined;

  /** `cleanUp` runs once, however the transfer ends. */
  constructor(cleanUp: () => void) {
    const tooSlow = (): void =>
      this.fail(new TimeoutError(`The selection sent nothing for ${SELECTION_TIMEOUT_MS} ms.`));
    this.#timer = setTimeout(tooSlow, SELECTION_TIMEOUT_MS);
    this.bytes = new Promise((resolve, reject) => {
      this.#settle = (error) => {
        this.#settle = undefined;
        clearTimeout(this.#timer);
        cleanUp();
        if (error) reject(error);
        else resolve(this.#gathered.subarray(0, this.#length));
      };
    });
  }

  /** `following` counts bytes that are known to come after this piece. */
  add(chunk: Uint8Array, following = 0): void {
    if (!this.#settle) return;
    this.#timer.refresh();
    const length = this.#length + chunk.length;
    if (length + following > MAX_SELECTION_BYTES) {
      this.fail(new LimitError(`The selection is over the limit of ${MAX_SELECTION_BYTES} bytes.`));
      return;
    }
    if (length > this.#gathered.length) this.#gathered = Buffer.concat([this.#gathered], 2 * length);
    this.#gathered.set(chunk, this.#length);
    this.#length = length;
  }

  end(): void {
    this.#settle?.();
  }

  fail(error: Error): void {
    this.#settle?.(error);
  }
}

/** Lets pastes that overlap share one transfer, so that a client cannot multiply our requests to the host. */
export function oneAtATime(fetch: TextSource): TextSource {
  let running: Promise<Uint8Array> | undefined;
  return () => {
    running ??= fetch().finally(() => {
      running = undefined;
    });
    return running;
  };
}
