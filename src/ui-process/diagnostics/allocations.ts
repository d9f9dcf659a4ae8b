import type { Client } from "../../wayland/server-client.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { buffersOf } from "../compositor/buffer.js";
import type { Surface } from "../compositor/surface.js";
import { surfacesOf } from "./clients.js";

/** A swapchain has two to four buffers. This leaves room for one that is rebuilt a few times. */
const MOST_NEW = 16;
const RECENT_FRAMES = 64;
/** Beyond `MOST_NEW`, for each of a client's surfaces. */
const MOST_ALIVE_FOR_EACH = 4;

/** A surface's recent frames at its present size. */
interface RecentFrames {
  readonly width: number;
  readonly height: number;
  /** Whether each came in newly allocated memory. */
  readonly frames: boolean[];
}

/** Tells a client that reuses its buffers from one that keeps allocating them. */
export class Allocations {
  /** The pools and dma-bufs that frames have come in, each pool with its size at the time. */
  readonly #known = new WeakMap<object, number>();
  /** An animated cursor has a buffer for each of its images. */
  readonly #cursorImages = new WeakSet<PixelBuffer>();
  readonly #runs = new WeakMap<Surface, RecentFrames>();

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
    if (run.frames.push(this.#isNewMemory(buffer)) > RECENT_FRAMES) run.frames.shift();
    const count = run.frames.filter(Boolean).length;
    if (count <= MOST_NEW) return undefined;
    return `took ${count} new ${width}x${height} buffers for its last ${run.frames.length} frames, instead of reusing a few`;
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
    const [memory, size] = pixels.kind === "shm" ? [pixels.memory, pixels.memory.size] : [pixels, 0];
    const isNew = this.#known.get(memory) !== size;
    this.#known.set(memory, size);
    return isNew;
  }

  #counts(buffer: PixelBuffer): boolean {
    return buffer.pixels.kind !== "solid" && !this.#cursorImages.has(buffer);
  }
}
