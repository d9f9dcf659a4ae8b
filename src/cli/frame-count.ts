import type { View, Window } from "../index.js";

/** A view that shows nothing new for this long is taken to have no more frames to give. */
const STILL_MS = 1000;

/** Waits for --frames: until every view that draws has shown that many, or has gone still. */
export class FrameCount {
  readonly #views = new Map<View, { frames: number; last: number }>();
  #onFrame = (): void => {};

  constructor(private readonly wanted: number) {}

  watch(window: Window): void {
    window.on("view", (view) =>
      view.on("frame", () => {
        // A label changes now and then for as long as the run lasts.
        if (view.name === "label") return;
        this.#views.set(view, { frames: (this.#views.get(view)?.frames ?? 0) + 1, last: performance.now() });
        this.#onFrame();
      }),
    );
  }

  async reached(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      const timer = setInterval(() => this.#onFrame(), STILL_MS / 4);
      signal.addEventListener("abort", () => clearInterval(timer));
      this.#onFrame = () => this.#isReached() && resolve();
      this.#onFrame();
    });
  }

  #isReached(): boolean {
    const now = performance.now();
    const views = [...this.#views.values()];
    return (
      views.length > 0 && views.every(({ frames, last }) => frames >= this.wanted || now - last > STILL_MS)
    );
  }
}
