import type { Budget } from "../../budget.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type { Picture } from "../buffers/picture.js";
import { PixelBuffer } from "../buffers/pixel-buffer.js";

/** A swapchain fills up in four frames. A client that has wasted more than that does so with every frame. */
const WASTED_BUFFERS = 4;
/** Allocating a smaller buffer costs a client next to nothing. */
const LEAST_AREA = 256 * 256;
/** A Wayland host may keep one until it gets the next. The second takes no memory unless that happens. */
const COPIES = 2;

/**
 * Chooses for one surface between holding each buffer until the next, and copying its damage so that it can
 * go back at once. Holding costs us nothing, but some clients, such as GTK 3, answer it by allocating and
 * filling new memory for every frame. So it copies once that has cost more than copying would have.
 */
export class EarlyRelease {
  readonly #seen = new WeakSet<object>();
  #last: PixelBuffer | undefined;
  #lastFrame = 0;
  /** Pixels that an unbroken run of new memory held, less those that had changed. */
  #wasted = 0;
  #copies: PixelBuffer[] = [];
  /** Whether holding has cost more than copying would have. */
  #pays = false;
  #insisting = 0;

  constructor(
    private readonly picture: Picture,
    private readonly budget: Budget,
  ) {}

  /** The picture has been given a buffer that is new, or that came with new state. */
  consider(buffer: PixelBuffer | null): void {
    const pixels = buffer?.pixels;
    const alike = buffer !== null && this.#last?.hasShapeOf(buffer) === true;
    this.#last = buffer ?? undefined;
    if (!alike) this.close();
    if (this.#insisting > 0) this.#startCopying(buffer);
    if (!buffer || pixels?.kind !== "shm" || this.#pays || this.#seen.has(pixels.memory)) return;
    this.#seen.add(pixels.memory);
    const area = buffer.width * buffer.height;
    const changed = this.picture.lastDamage.reduce((sum, { width, height }) => sum + width * height, 0);
    const frame = this.picture.counts.committed;
    this.#wasted = alike && frame === this.#lastFrame + 1 ? this.#wasted + Math.max(0, area - changed) : 0;
    this.#lastFrame = frame;
    if (area < LEAST_AREA || this.#wasted <= WASTED_BUFFERS * area) return;
    this.#startCopying(buffer);
    this.#pays = this.#copies.length > 0;
  }

  /** Copies whatever that costs, until the function that this returns is called. */
  insist(): () => void {
    this.#insisting++;
    this.#startCopying(this.picture.buffer);
    return () => {
      if (--this.#insisting === 0 && !this.#pays) this.close();
    };
  }

  close(): void {
    this.#pays = false;
    if (this.#copies.length === 0) return;
    this.picture.copyInto([]);
    for (const copy of this.#copies.splice(0)) copy.drop();
  }

  /** The copies only save time, so they must not use up what the client truly needs. */
  #startCopying(like: PixelBuffer | null): void {
    if (like?.pixels.kind !== "shm") return;
    const { format } = like.pixels;
    const { budget } = this;
    const stride = like.width * BYTES_PER_PIXEL;
    const bytes = stride * like.height;
    while (
      this.#copies.length < COPIES &&
      budget.canSpare("descriptors") &&
      budget.canSpare("mappedBytes", bytes)
    ) {
      const shared = new SharedMemory("mullion-copy", bytes);
      const { fd, mapping: memory } = shared;
      budget.take("descriptors");
      budget.take("mappedBytes", bytes);
      const copy = new PixelBuffer(like, { kind: "shm", format, memory, offset: 0, stride, fd });
      copy.onDispose.add(() => {
        shared.close();
        budget.giveBack("descriptors");
        budget.giveBack("mappedBytes", bytes);
      });
      this.#copies.push(copy);
      this.picture.copyInto(this.#copies);
    }
  }
}
