import type { Image, Rect, Window } from "../index.js";
import { Stillness } from "../testing/stable.js";

/** Waits for --stable: until every window has been drawn in, and has stopped changing. */
export class Stability {
  /** The picture of each window that has become stable. */
  readonly pictures = new Map<Window, Image>();
  readonly #watches: Map<Window, Stillness>;

  constructor(
    windows: readonly Window[],
    private readonly quiet: number,
    mask: readonly Rect[] | undefined,
  ) {
    this.#watches = new Map(windows.map((window) => [window, new Stillness(window, quiet, { mask })]));
  }

  async reached(signal: AbortSignal): Promise<void> {
    const waits = [...this.#watches].map(async ([window, watch]) => {
      try {
        this.pictures.set(window, await watch.wait(signal));
      } catch (error) {
        if (!window.closed) throw error;
      }
    });
    await Promise.all(waits);
  }

  /** Completes "waiting for ...", and says what stands in the way. */
  async explain(): Promise<string> {
    const restless = [...this.#watches].filter(([window]) => !window.closed && !this.pictures.has(window));
    const remedy = ({ x, y, width, height }: Rect): string =>
      `Leave it out with --mask ${x},${y},${width},${height}`;
    const obstacles = await Promise.all(restless.map(([, watch]) => watch.obstacle(remedy)));
    return `the picture to stay the same for ${this.quiet} ms.${obstacles.join("\n")}`;
  }
}
