import { type FdWatch, system } from "../../system/system.js";

/** Tells when a client's GPU has finished drawing in a dma-buf, whose descriptors then turn readable. */
export class DmabufFence {
  readonly #fds: readonly number[];
  #watch: FdWatch | undefined;
  readonly #waiting: (() => void)[] = [];

  /** Close the fence before the descriptors. */
  constructor(fds: readonly number[]) {
    this.#fds = fds;
  }

  /** Returns true if the drawing has finished. Otherwise calls `finished` when it has. */
  poll(finished: () => void): boolean {
    if (!this.#watch && !this.#watchUnfinished()) return true;
    this.#waiting.push(finished);
    return false;
  }

  close(): void {
    this.#watch?.close();
    this.#watch = undefined;
  }

  /** Returns false if every plane is finished. */
  #watchUnfinished(): boolean {
    const fd = this.#fds.find((plane) => !system().isReadable(plane));
    if (fd === undefined) return false;
    this.#watch = new (system().FdWatch)(fd, () => {
      this.close();
      if (!this.#watchUnfinished()) for (const finished of this.#waiting.splice(0)) finished();
    });
    return true;
  }
}
