import type { Image, Window } from "../../index.js";

export interface Still {
  /** As `Date.now()` gives it. */
  readonly time: number;
  readonly title: string;
  readonly image: Image;
}

const MOST_STILLS = 12;
const MOST_BYTES = 128 * 2 ** 20;
const SHORTEST_PAUSE_MS = 100;
/** The pause after a picture is this many times what it took, so pictures take a fiftieth of a test's time. */
const PAUSE_FACTOR = 50;

/** The last pictures of some windows. */
export class FilmStrip {
  readonly stills: Still[] = [];
  /** Those that have had a frame since their last picture. */
  readonly #changed = new Set<Window>();
  readonly #windows = new Set<Window>();
  #timer: NodeJS.Timeout | undefined;
  #pause = SHORTEST_PAUSE_MS;

  follow(window: Window): void {
    this.#windows.add(window);
    window.on("close", () => this.#windows.delete(window));
    window.on("frame", () => {
      this.#changed.add(window);
      this.#timer ??= setTimeout(() => void this.#take(this.#changed), this.#pause).unref();
    });
  }

  /** Adds each window as it is now. */
  async finish(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#take(this.#windows);
  }

  async #take(windows: Set<Window>): Promise<void> {
    const began = performance.now();
    const open = [...windows].filter((window) => !window.closed);
    this.#changed.clear();
    this.#timer = undefined;
    // A window that is too large for a screenshot leaves a gap, and must not fail the test by that.
    await Promise.allSettled(open.map(async (window) => this.#add(window.title, await window.screenshot())));
    this.#pause = Math.max(SHORTEST_PAUSE_MS, (performance.now() - began) * PAUSE_FACTOR);
  }

  #add(title: string, image: Image): void {
    const { stills } = this;
    const last = stills.findLast((still) => still.title === title)?.image;
    if (last && Buffer.compare(last.data, image.data) === 0) return;
    stills.push({ time: Date.now(), title, image });
    const bytes = (): number => stills.reduce((sum, still) => sum + still.image.data.length, 0);
    while (stills.length > MOST_STILLS || (stills.length > 1 && bytes() > MOST_BYTES)) stills.shift();
  }
}
