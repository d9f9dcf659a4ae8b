import { perObject } from "../../../per-object.js";
import type { Picture } from "../../buffers/picture.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";

interface Loan {
  readonly buffer: PixelBuffer;
  recall(): void;
}

/** The buffers of one picture that pages are reading. None is kept from a client that may need it. */
export class Loans {
  /** Oldest first. */
  readonly #all = new Set<Loan>();
  #stopFollowing: (() => void) | undefined;

  /** @param spares Whether its client makes another buffer instead of waiting, as a page does. */
  static readonly of = perObject((picture: Picture, spares: boolean) => new Loans(picture, spares));

  private constructor(
    private readonly picture: Picture,
    private readonly spares: boolean,
  ) {}

  /** Locks the buffer until the function that this returns is called, or until just after `onRecall`. */
  lend(buffer: PixelBuffer, onRecall: () => void): () => void {
    const giveBack = (): void => {
      if (!this.#all.delete(loan)) return;
      if (this.#all.size === 0) {
        this.#stopFollowing?.();
        this.#stopFollowing = undefined;
      }
      buffer.unlock();
    };
    const loan = {
      buffer,
      recall() {
        onRecall();
        giveBack();
      },
    };
    buffer.lock();
    this.#all.add(loan);
    this.#stopFollowing ??= this.picture.onUpdate.add(() => this.#recallOld());
    return giveBack;
  }

  #recallOld(): void {
    const present = this.picture.buffer;
    const old = [...this.#all].filter(({ buffer }) => buffer !== present);
    const spared = this.spares ? old.at(-1)?.buffer : undefined;
    for (const loan of old) if (loan.buffer !== spared && this.#all.has(loan)) loan.recall();
  }
}
