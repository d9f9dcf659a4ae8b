import { changedArea } from "../../changed-area.js";
import { describeRect, intersect, type Rect, subtract } from "../../geometry.js";
import { stopAll } from "../../listeners.js";
import { perObject } from "../../per-object.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { RgbaPixels } from "../../png.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import type { Surface } from "../compositor/surface.js";
import type { SurfaceLayout } from "../compositor/surface-layout.js";
import type { Runtime } from "../content/runtime.js";
import { Allocations } from "./allocations.js";
import { readBuffer } from "./buffer-reader.js";
import { followSurfaces, pidOf, surfacesIn, surfacesOf } from "./clients.js";

/** "unchecked" is no fault of the client's: its pixels did not fit in the checker's memory. */
export type SharingProblemKind = "write-while-held" | "undeclared-damage" | "keeps-allocating" | "unchecked";

/** The first time that one surface broke one rule of sharing buffers. */
export interface SharingProblem {
  /** Which rule was broken. */
  readonly kind: SharingProblemKind;
  /** What happened, in a sentence. */
  readonly message: string;
  /** The process that owns the surface. */
  readonly pid: number;
  /** The wl_surface's number, as in an inspection. */
  readonly surface: number;
  /** The name of the view that showed it. */
  readonly view: string | undefined;
  /** Around the pixels at fault, in the buffer. */
  readonly area: Rect | undefined;
}

/** A buffer that the compositor holds, with the pixels that it had when it was committed. */
interface Held {
  readonly surface: Surface;
  readonly pixels: RgbaPixels;
  readonly stop: () => void;
}

/** What a surface was last given. */
interface LastCommit {
  readonly pixels: RgbaPixels;
  readonly layout: SurfaceLayout;
  readonly isDmabuf: boolean;
}

const MOST_BYTES = 512 * 2 ** 20;
const MOST_PROBLEMS = 1000;

/** Watches how every client shares its buffers. Start one with `ui.checkSharing()`. */
export class SharingChecker {
  readonly #runtime: Runtime;
  readonly #allocations = new Allocations();
  readonly #held = new Map<PixelBuffer, Held>();
  readonly #shown = new Map<Surface, LastCommit>();
  readonly #reportedOf = perObject(() => new Set<SharingProblemKind>());
  readonly #problems: SharingProblem[] = [];
  readonly #stopFollowing: (() => void)[];
  #frames = 0;
  #closed = false;

  /** @internal */
  constructor(runtime: Runtime) {
    runtime.stage.assertOpen();
    this.#runtime = runtime;
    this.#stopFollowing = [
      followSurfaces(runtime, (surface) => this.#follow(surface)),
      runtime.stage.onClose.add(() => this.close()),
    ];
  }

  /** How many frames it has checked. */
  get frames(): number {
    return this.#frames;
  }

  /** Looks once more at the buffers that exist now, and returns every problem so far. */
  problems(): SharingProblem[] {
    if (!this.#closed) this.#checkNow();
    return [...this.#problems];
  }

  /** Stops watching. `problems` keeps its answer. */
  close(): void {
    if (this.#closed) return;
    this.#checkNow();
    this.#closed = true;
    for (const stop of this.#stopFollowing) stop();
    for (const buffer of this.#held.keys()) this.#forget(buffer);
  }

  /** Closes it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  #follow(surface: Surface): () => void {
    if (surface.buffer) this.#remember(surface, surface.buffer);
    const { picture } = surface;
    let [serial, committed] = [picture.serial, picture.counts.committed];
    const stop = picture.onUpdate.add(() => {
      const [changed, attached] = [picture.serial !== serial, picture.counts.committed !== committed];
      [serial, committed] = [picture.serial, picture.counts.committed];
      if (changed) this.#changed(surface, attached);
    });
    return stopAll([stop, this.#allocations.follow(surface), () => this.#shown.delete(surface)]);
  }

  #changed(surface: Surface, attached: boolean): void {
    const { buffer, layout } = surface;
    const damage = surface.picture.lastDamage;
    if (!buffer) this.#shown.delete(surface);
    if (!buffer) return;
    const before = this.#shown.get(surface);
    this.#checkHeld(buffer);
    const now = this.#remember(surface, buffer);
    if (now) this.#frames++;
    // A change of layout damages everything.
    if (now && before?.layout === layout && before.isDmabuf === now.isDmabuf) {
      const area = changedArea(before.pixels, now.pixels, subtract(shownPart(layout), damage));
      const declared = damage.length > 0 ? damage.slice(0, 4).map(describeRect).join(", ") : "none";
      const more = damage.length > 4 ? ` and ${damage.length - 4} more` : "";
      if (area) {
        const fault = `changed ${describeRect(area)}, outside the damage that it declared (${declared}${more})`;
        this.#report("undeclared-damage", surface, fault, area);
      }
    }
    const churn = attached && this.#allocations.churn(surface, buffer);
    if (churn) this.#report("keeps-allocating", surface, churn);
  }

  #remember(surface: Surface, buffer: PixelBuffer): LastCommit | undefined {
    this.#forget(buffer);
    this.#shown.delete(surface);
    if (this.#bytesKept() + buffer.width * buffer.height * BYTES_PER_PIXEL > MOST_BYTES) {
      const limit = `${MOST_BYTES / 2 ** 20} MiB`;
      this.#report(
        "unchecked",
        surface,
        `was not checked, since the checker keeps at most ${limit} of pixels`,
      );
      return undefined;
    }
    const pixels = readBuffer(buffer, this.#runtime.stage.renderer);
    const stop = stopAll([
      // The release event is only queued by now, so the client cannot have acted on it.
      buffer.onRelease.add(() => {
        this.#checkHeld(buffer);
        this.#forget(buffer);
      }),
      buffer.onDispose.add(() => this.#forget(buffer)),
    ]);
    this.#held.set(buffer, { surface, pixels, stop });
    const shown = { pixels, layout: surface.layout, isDmabuf: buffer.pixels.kind === "dmabuf" };
    this.#shown.set(surface, shown);
    return shown;
  }

  #bytesKept(): number {
    const copies = new Set([...this.#held.values(), ...this.#shown.values()].map(({ pixels }) => pixels));
    return [...copies].reduce((sum, { data }) => sum + data.length, 0);
  }

  #forget(buffer: PixelBuffer): void {
    this.#held.get(buffer)?.stop();
    this.#held.delete(buffer);
  }

  #checkHeld(buffer: PixelBuffer): void {
    const held = this.#held.get(buffer);
    // A client that has destroyed a buffer will get no release, and may be taking its memory apart.
    if (!held || buffer.dropped) return;
    const area = changedArea(held.pixels, readBuffer(buffer, this.#runtime.stage.renderer));
    if (!area) return;
    const fault = `wrote to ${describeRect(area)} of a buffer between its commit and its release`;
    this.#report("write-while-held", held.surface, fault, area);
  }

  #checkNow(): void {
    for (const buffer of this.#held.keys()) this.#checkHeld(buffer);
    for (const client of this.#runtime.stage.compositor.server.clients) {
      const leak = this.#allocations.leak(client);
      const surface = leak && surfacesOf(client).find(({ buffer }) => buffer);
      if (leak && surface) this.#report("keeps-allocating", surface, leak);
    }
  }

  #report(kind: SharingProblemKind, surface: Surface, fault: string, area?: Rect): void {
    const reported = this.#reportedOf(surface);
    if (reported.has(kind) || this.#problems.length >= MOST_PROBLEMS) return;
    reported.add(kind);
    const pid = pidOf(this.#runtime, surface.client);
    const { id } = surface.resource;
    const view = this.#runtime.stage.views.find((each) => surfacesIn(each).includes(surface))?.name;
    const message = `wl_surface@${id} of pid ${pid}${view ? ` in ${view}` : ""} ${fault}.`;
    this.#problems.push({ kind, message, pid, surface: id, view, area });
  }
}

/** The whole pixels inside the viewport. What lies outside it needs no damage. */
function shownPart({ source, bufferSize }: SurfaceLayout): Rect[] {
  const x = Math.ceil(source.x);
  const y = Math.ceil(source.y);
  const width = Math.floor(source.x + source.width) - x;
  const inside = intersect({ x, y, width, height: Math.floor(source.y + source.height) - y }, bufferSize);
  return inside ? [inside] : [];
}
