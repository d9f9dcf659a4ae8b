// Treats one program as awkwardly as the protocol allows, by the plan of perturbation-schedule.ts.
import { randomInt } from "node:crypto";
import { InvalidStateError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { Listeners, stopAll } from "../../listeners.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import type { Surface } from "../compositor/surface.js";
import type { AppCore } from "../content/programs/app-core.js";
import type { Runtime } from "../content/runtime.js";
import { ManualClock } from "../stage/clock.js";
import { followSurfaces } from "./clients.js";
import { BEATS_PER_ROUND, type Episode, planRound } from "./perturbation-schedule.js";

/** The awkward treatment of a program that runs with the option `perturb`. */
export interface Perturbation {
  /** Give it as the option `seed` to get the same schedule again. */
  readonly seed: number;
  /** The last 50 disturbances that have begun, oldest first, such as "beats 7 to 12: lost focus". */
  readonly log: readonly string[];
  /** Resolves when the present round is over, by when each kind of disturbance has happened, and stops. */
  finish(options?: WaitOptions): Promise<void>;
  /** Undoes every disturbance, and starts no more. */
  stop(): void;
}

interface Ongoing {
  /** Completes the kind's name in the log. */
  readonly detail?: string;
  /** Called on each beat until its end. */
  beat?(): void;
  undo(): void;
}

const MOST_LOGGED = 50;
/**
 * Of one surface, the one on the screen included. Swapchains are sized for what real compositors hold: Mesa's
 * software EGL has four buffers, picks the next before it reads its releases, and crashes if none is free.
 */
const MOST_HELD = 2;
/** A program that draws nothing for this long loses a beat. */
const SILENCE_MS = 50;
/** One that is at work may only be slow, so it has this many times as long. That ties beats to its frames. */
const PATIENCE_WITH_WORK = 10;
/** A larger scale is cut down to this many pixels a side, so that no program is driven into a limit of ours. */
const LONGEST_SIDE = 8192;

export class Perturber implements Perturbation {
  readonly seed: number;
  readonly log: string[] = [];
  readonly #runtime: Runtime;
  readonly #app: AppCore;
  readonly #surfaces = new Set<Surface>();
  readonly #ongoing = new Map<Episode, Ongoing>();
  /** Each buffer that the program commits. */
  readonly #onBuffer = new Listeners<[Surface, PixelBuffer]>();
  readonly #onStop = new Listeners();
  readonly #timer: NodeJS.Timeout | undefined;
  #plan: Episode[] = [];
  #beats = 0;
  #lastBeat = Infinity;
  #silences = 0;
  #stopped = false;

  constructor(runtime: Runtime, app: AppCore, seed = randomInt(1, 1_000_000)) {
    this.seed = seed;
    this.#runtime = runtime;
    this.#app = app;
    const { clock } = runtime.stage;
    if (clock instanceof ManualClock) this.#onStop.add(clock.onStep.add(this.#beat));
    else this.#timer = setInterval(this.#silence, SILENCE_MS).unref();
    this.#onStop.add(followSurfaces(runtime, (surface) => this.#follow(surface)));
    void app.exited.then(() => this.stop());
  }

  finish(options?: WaitOptions): Promise<void> {
    const awaited = (): string => `a round of perturbation to end: ${this.#app.display.explain()}`;
    return waitFor(awaited, options, async (signal) => {
      if (this.#stopped) return;
      this.#lastBeat = Math.max(1, Math.ceil(this.#beats / BEATS_PER_ROUND)) * BEATS_PER_ROUND;
      if (this.#beats === this.#lastBeat) return this.stop();
      if (this.#timer) return this.#onStop.next();
      if (!this.#app.display.hasDrawn)
        throw new InvalidStateError(
          "Steps perturb a program only once it has drawn. Wait for its first frame.",
        );
      await this.#runtime.stage.clock.step(this.#lastBeat - this.#beats, { ...options, signal });
    });
  }

  stop(): void {
    if (this.#stopped) return;
    this.#stopped = true;
    clearInterval(this.#timer);
    for (const { undo } of this.#ongoing.values()) undo();
    this.#ongoing.clear();
    this.#onStop.emit();
  }

  #follow(surface: Surface): () => void {
    if (!this.#app.display.has(surface.client)) return () => {};
    const { picture } = surface;
    let seen = picture.counts.committed;
    this.#surfaces.add(surface);
    return stopAll([
      () => this.#surfaces.delete(surface),
      picture.onUpdate.add(() => {
        const { attached, counts } = picture;
        if (!attached || counts.committed === seen || surface.roleName === "cursor") return;
        seen = counts.committed;
        this.#onBuffer.emit(surface, attached);
        // The commit is still being applied. The program hears of the beat before its next frame callback.
        if (this.#timer) queueMicrotask(this.#beat);
      }),
    ]);
  }

  readonly #silence = (): void => {
    if (++this.#silences >= PATIENCE_WITH_WORK || !this.#app.display.isWorking) this.#beat();
  };

  readonly #beat = (): void => {
    if (this.#stopped || !this.#app.display.hasDrawn) return;
    this.#silences = 0;
    this.#timer?.refresh();
    if (this.#beats % BEATS_PER_ROUND === 0) this.#plan = planRound(this.seed, this.#beats / BEATS_PER_ROUND);
    const now = ++this.#beats;
    for (const [episode, { beat, undo }] of this.#ongoing) {
      if (episode.end > now) beat?.();
      else if (this.#ongoing.delete(episode)) undo();
    }
    for (const episode of this.#plan.filter(({ start }) => start === now)) {
      const ongoing = this.#begin(episode);
      this.#ongoing.set(episode, ongoing);
      const line = `beats ${now} to ${episode.end}: ${episode.kind}${ongoing.detail ?? ""}`;
      if (this.log.push(line) > MOST_LOGGED) this.log.shift();
    }
    if (now >= this.#lastBeat) this.stop();
  };

  #begin(episode: Episode): Ongoing {
    const { view } = this.#app;
    switch (episode.kind) {
      case "late releases":
      case "releases out of order":
        return this.#holdBuffers(episode.every, episode.kind === "releases out of order");
      case "releases at once":
        return this.#releaseAtOnce();
      case "paused callbacks":
        return { undo: view.withholdFrames() };
      case "lost focus":
        return { undo: this.#runtime.input.focus.withhold(view) };
      case "resize":
        return this.#resize(episode.across, episode.down);
      case "scale":
        return this.#rescale(episode.scale === view.state.scale ? episode.otherwise : episode.scale);
    }
  }

  /** Out of order, only what is shown at the start of each wait is held, so that later buffers overtake it. */
  #holdBuffers(every: number, outOfOrder: boolean): Ongoing {
    const held = new Map<Surface, PixelBuffer[]>();
    const release = (): void => {
      const buffers = [...held.values()].flat();
      held.clear();
      for (const buffer of buffers) buffer.unlock();
    };
    const hold = (surface: Surface, buffer: PixelBuffer | null): void => {
      const buffers = held.get(surface) ?? [];
      if (!buffer || buffers.includes(buffer)) return;
      buffer.lock();
      held.set(surface, buffers);
      if (buffers.push(buffer) > MOST_HELD) buffers.shift()?.unlock();
    };
    const holdShown = (): void => {
      for (const surface of this.#surfaces) hold(surface, surface.buffer);
    };
    holdShown();
    let beats = 0;
    return {
      detail: `, every ${every} beats`,
      beat() {
        if (++beats % every !== 0) return;
        release();
        holdShown();
      },
      undo: stopAll([outOfOrder ? () => {} : this.#onBuffer.add(hold), release]),
    };
  }

  #releaseAtOnce(): Ongoing {
    const hurried = new Map<Surface, () => void>();
    const stop = this.#onBuffer.add((surface) => {
      if (!hurried.has(surface)) hurried.set(surface, surface.earlyRelease.insist());
    });
    return { undo: () => stopAll([stop, ...hurried.values()])() };
  }

  /** The screen changes for windows that fill it, and each of the others is asked by itself. */
  #resize(across: number, down: number): Ongoing {
    const { display, view } = this.#app;
    const { desktop } = display;
    const changed = ({ width, height }: Size): Size => ({
      width: Math.min(LONGEST_SIDE, Math.ceil((width * across) / 100)),
      height: Math.min(LONGEST_SIDE, Math.ceil((height * down) / 100)),
    });
    const floating = [...desktop.windows].filter(
      (window) => desktop.arrangement.modeOf(window) === "floating",
    );
    const undoScreen =
      floating.length < desktop.windows.size ? display.pretend(changed(view.state)) : undefined;
    const sizes = floating.map((window) => {
      const { width, height } = window.geometry;
      desktop.resizeWindow(window, changed(window.geometry));
      return { window, size: { width, height } };
    });
    return {
      detail: ` to ${across}% by ${down}%`,
      undo() {
        undoScreen?.();
        for (const { window, size } of sizes) {
          if (window.mapped && desktop.arrangement.modeOf(window) === "floating")
            desktop.resizeWindow(window, size);
        }
      },
    };
  }

  #rescale(wanted: number): Ongoing {
    const { display, view } = this.#app;
    const most = Math.floor(LONGEST_SIDE / Math.max(view.state.width, view.state.height));
    const scale = Math.min(wanted, Math.max(1, most));
    return { detail: ` ${scale}`, undo: display.pretend({ scale }) };
  }
}
