import { stopAll } from "../../listeners.js";
import type { Client } from "../../wayland/server-client.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { buffersOf } from "../compositor/buffer.js";
import type { Surface } from "../compositor/surface.js";
import { surfacesOf } from "./clients.js";

/** A swapchain has two to four buffers. This leaves room for one that is rebuilt a few times. */
const MOST_NEW = 16;
const RECENT_FRAMES = 64;
/** Of those, so many must have come although the client could have had its last buffer. */
const MOST_NEEDLESS = 8;
/** After so many in a row that it could not help, the client gets each buffer back at once. */
const NEEDED_BEFORE_TRIAL = 4;
/** Beyond `MOST_NEW`, for each of a client's surfaces. */
const MOST_ALIVE_FOR_EACH = 4;

/** A surface's recent frames at its present size. */
interface RecentFrames {
  readonly width: number;
  readonly height: number;
  /** The memory that each came in. New memory is "needed" if we held the last when we told the client to draw. */
  readonly frames: ("old" | "needed" | "needless")[];
}

/**
 * Tells a client that reuses its buffers from one that keeps allocating them. Some, such as GTK 3, reuse a buffer
 * only if it is back by their next frame, which is no fault of theirs. They are given the chance.
 */
export class Allocations {
  /** The pools and dma-bufs that frames have come in, each pool with its size at the time. */
  readonly #known = new WeakMap<object, number>();
  /** An animated cursor has a buffer for each of its images. */
  readonly #cursorImages = new WeakSet<PixelBuffer>();
  readonly #runs = new WeakMap<Surface, RecentFrames>();

  /** Those that were told to draw while we held their last buffer. */
  readonly #hindered = new WeakSet<Surface>();
  readonly #trials = new WeakMap<Surface, () => void>();

  /** Call it before `churn`. Returns a function that stops following. */
  follow(surface: Surface): () => void {
    const { picture } = surface;
    const stop = picture.onFrameSent.add(() => {
      const last = picture.attached;
      if (last?.pixels.kind === "shm" && last.locks > 0 && !last.dropped) this.#hindered.add(surface);
    });
    return stopAll([stop, () => this.#trials.get(surface)?.()]);
  }

  /** Notes a commit, and says what is wrong if the surface has had too many new buffers. */
  churn(surface: Surface, buffer: PixelBuffer): string | undefined {
    if (surface.roleName === "cursor") this.#cursorImages.add(buffer);
    if (!this.#counts(buffer)) return undefined;
    const { width, height } = buffer;
    let run = this.#runs.get(surface);
    if (run?.width !== width || run.height !== height) {
      run = { width, height, frames: [] };
      this.#runs.set(surface, run);
    }
    const { frames } = run;
    const need = this.#hindered.delete(surface) ? "needed" : "needless";
    if (frames.push(this.#isNewMemory(buffer) ? need : "old") > RECENT_FRAMES) frames.shift();
    const needed = frames.slice(-NEEDED_BEFORE_TRIAL).filter((each) => each === "needed").length;
    if (needed === NEEDED_BEFORE_TRIAL && !this.#trials.has(surface))
      this.#trials.set(surface, surface.earlyRelease.insist());
    const count = frames.filter((each) => each !== "old").length;
    const needless = frames.filter((each) => each === "needless").length;
    if (count <= MOST_NEW || needless <= MOST_NEEDLESS) return undefined;
    return `took ${count} new ${width}x${height} buffers for its last ${frames.length} frames, instead of reusing a few`;
  }

  /** Says what is wrong if the client has more buffers than its surfaces can use. */
  leak(client: Client): string | undefined {
    const count = [...buffersOf(client).keys()].filter((buffer) => this.#counts(buffer)).length;
    const surfaces = surfacesOf(client).length;
    if (count <= MOST_NEW + MOST_ALIVE_FOR_EACH * surfaces) return undefined;
    return `has ${count} buffers for ${surfaces} surface${surfaces === 1 ? "" : "s"}, and should destroy those it has no use for`;
  }

  /** A new wl_buffer on old memory costs nothing: foot makes one each time that it scrolls. */
  #isNewMemory({ pixels }: PixelBuffer): boolean {
    const [memory, size] = "memory" in pixels ? [pixels.memory, pixels.memory.size] : [pixels, 0];
    const isNew = this.#known.get(memory) !== size;
    this.#known.set(memory, size);
    return isNew;
  }

  #counts(buffer: PixelBuffer): boolean {
    return buffer.pixels.kind !== "solid" && !this.#cursorImages.has(buffer);
  }
}
