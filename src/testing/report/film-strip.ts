import type { Image, Window } from "../../index.js";

export interface Still {
  /** As `Date.now()` gives it. */
  readonly time: number;
  readonly title: string;
  readonly image: Image;
}

const MOST_STILLS = 12;
const MOST_BYTES = 128 * 2 ** 20;
const SHORTEST_PAUSE_MS = 80;
/** Pictures may take this share of a test's time so far. */
const SHARE = 0.02;
/** A picture is paid for before it is taken, by this guess. */
const PIXELS_PER_MS = 200_000;

/** The last pictures of some windows. */
export class FilmStrip {
  readonly stills: Still[] = [];
  /** Those that have had a frame since their last picture. */
  readonly #changed = new Set<Window>();
  readonly #windows = new Set<Window>();
  #timer: NodeJS.Timeout | undefined;
  /** The time by which the pictures so far have been paid for. */
  #paidUntil = performance.now();
  #lastTaken = -Infinity;

  follow(window: Window): void {
    this.#windows.add(window);
    window.on("close", () => this.#windows.delete(window));
    this.#awaitFrame(window);
  }

  /** Adds each window as it is now. */
  async finish(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#take([...this.#windows]);
  }

  /** While nobody listens, a window's frames run no JavaScript. */
  #awaitFrame(window: Window): void {
    window.once("frame", () => {
      this.#changed.add(window);
      const guess = (window.width * window.height * window.scale ** 2) / PIXELS_PER_MS;
      const due = Math.max(this.#paidUntil + guess / SHARE, this.#lastTaken + SHORTEST_PAUSE_MS);
      this.#timer ??= setTimeout(
        () => void this.#takeChanged(),
        Math.max(0, due - performance.now()),
      ).unref();
    });
  }

  async #takeChanged(): Promise<void> {
    const windows = [...this.#changed];
    this.#changed.clear();
    this.#timer = undefined;
    this.#lastTaken = performance.now();
    const before = process.cpuUsage();
    await this.#take(windows);
    // On a busy machine the clock also counts the wait for a processor.
    const { user, system } = process.cpuUsage(before);
    this.#paidUntil += Math.min(performance.now() - this.#lastTaken, (user + system) / 1000) / SHARE;
    for (const window of windows) this.#awaitFrame(window);
  }

  async #take(windows: readonly Window[]): Promise<void> {
    const open = windows.filter((window) => !window.closed);
    // A window that is too large for a screenshot leaves a gap, and must not fail the test by that.
    await Promise.allSettled(open.map(async (window) => this.#add(window.title, await window.screenshot())));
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
