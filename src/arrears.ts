/** Up to this many parts are caught up with after every change. */
export const FEW_PARTS = 16;
/** The work waits this many times as long as it last took, within a limit. */
const PATIENCE = 8;
const LONGEST_WAIT_MS = 100;

/**
 * Work on all of something's parts, which each change makes due again. With many parts it waits a little, or for a
 * reader, who must call `settle`. So a run of changes costs time in proportion to its length.
 */
export class Arrears {
  #timer: NodeJS.Timeout | undefined;
  #lastCost = 0;

  constructor(
    private readonly size: () => number,
    private readonly work: () => void,
  ) {}

  add(): void {
    if (this.size() > FEW_PARTS) this.#timer ??= setTimeout(this.settle, PATIENCE * this.#lastCost);
    else {
      this.cancel();
      this.work();
    }
  }

  readonly settle = (): void => {
    if (!this.#timer) return;
    this.cancel();
    const start = performance.now();
    this.work();
    this.#lastCost = Math.min(performance.now() - start, LONGEST_WAIT_MS / PATIENCE);
  };

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
