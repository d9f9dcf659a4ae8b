// Copies cameras' pictures into clients' buffers, at a pace that leaves the UI process to everyone else.
import { DriverError } from "../../../errors.js";
import type { Rect, Size } from "../../../geometry.js";
import { stopAll } from "../../../listeners.js";
import { perObject } from "../../../per-object.js";
import type { WlBuffer } from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { ShmPixels } from "../../buffers/pixel-buffer.js";
import { bufferOf, checksOf } from "../buffer.js";
import type { Output } from "../output.js";
import type { ProgramView } from "../program-globals.js";
import type { Camera, Screen } from "./camera.js";

const MOST_CAMERAS = 32;
/** Once a round of copies has taken this long, the rest wait for the next. */
const ROUND_MS = 4;

export const CAPTURE_FORMATS = ["xrgb8888", "argb8888"] as const;

export type Timestamp = [secondsHigh: number, secondsLow: number, nanoseconds: number];

export interface Copy {
  readonly camera: Camera;
  readonly output: Output;
  readonly buffer: WlBuffer;
  readonly waitsForDamage: boolean;
  done(damage: readonly Rect[], time: Timestamp): void;
  /** "stopped" says that the output is gone, and "bufferConstraints" that the buffer does not fit the picture. */
  failed(reason: "unknown" | "bufferConstraints" | "stopped"): void;
}

/** The buffer's memory, if a picture of this size can be captured there. */
export function targetIn(resource: WlBuffer, { width, height }: Size): ShmPixels | undefined {
  const buffer = bufferOf(resource);
  if (buffer?.pixels.kind !== "shm" || buffer.width !== width || buffer.height !== height) return undefined;
  const { pixels } = buffer;
  return CAPTURE_FORMATS.some((format) => format === pixels.format) ? pixels : undefined;
}

/** One for each view. It serves a round of copies for each refresh, and charges their time to the view's budget. */
export class CopyQueue {
  static readonly of = perObject(({ screen }: ProgramView) => new CopyQueue(screen));
  readonly #cameras = new Set<Camera>();
  /** Each copy that is unfinished, with what stops following its camera while it waits for a change. */
  readonly #copies = new Map<Copy, (() => void) | undefined>();
  #timer: NodeJS.Timeout | undefined;
  #nextRound = 0;

  private constructor(private readonly screen: Screen) {}

  /** Counts a camera against the view until `close`. Throws a ProtocolError if it has too many. */
  open(create: (screen: Screen) => Camera): Camera {
    if (this.#cameras.size >= MOST_CAMERAS)
      throw ProtocolError.exhausted(`a view may have at most ${MOST_CAMERAS} screen captures`);
    const camera = create(this.screen);
    this.#cameras.add(camera);
    return camera;
  }

  close(camera: Camera): void {
    if (this.#cameras.delete(camera)) camera.close();
  }

  /** A camera takes one copy at a time. Returns a function that withdraws it. */
  add(copy: Copy): () => void {
    this.#wake(copy);
    return () => this.#remove(copy);
  }

  #remove(copy: Copy): void {
    this.#copies.get(copy)?.();
    this.#copies.delete(copy);
    if (this.#copies.size > 0) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #wake(copy: Copy): void {
    this.#copies.get(copy)?.();
    this.#copies.set(copy, undefined);
    this.#timer ??= setTimeout(() => this.#round(), Math.max(0, this.#nextRound - performance.now()));
  }

  #round(): void {
    this.#timer = undefined;
    const start = performance.now();
    const due = [...this.#copies].filter(([, asleep]) => !asleep).map(([copy]) => copy);
    let served = 0;
    for (const copy of due) {
      if (served > 0 && performance.now() - start > ROUND_MS) break;
      served++;
      try {
        if (this.#copies.delete(copy)) this.#serve(copy);
      } catch (error) {
        if (error instanceof DriverError) copy.failed("unknown");
        else copy.buffer.client.fail(error);
      }
    }
    // Counting on from when the round was due keeps a steady run from drifting by the timer's lateness.
    const [end, interval] = [performance.now(), this.screen.refreshInterval];
    const rest = due[0]?.buffer.client.budget.spend(end - start) ?? 0;
    this.#nextRound = Math.max(this.#nextRound + interval, start + interval / 2, end + rest);
    for (const copy of due.slice(served)) if (this.#copies.has(copy)) this.#wake(copy);
  }

  #serve(copy: Copy): void {
    const { camera, buffer, output } = copy;
    const target = targetIn(buffer, camera.size);
    if (!target || output.removed) {
      copy.failed(output.removed ? "stopped" : buffer.alive ? "bufferConstraints" : "unknown");
      return;
    }
    const damage = camera.takeDamage();
    if (damage.length === 0 && copy.waitsForDamage) {
      const wake = (): void => this.#wake(copy);
      this.#copies.set(copy, stopAll([camera.onChange.add(wake), output.onChange.add(wake)]));
      return;
    }
    camera.paint(target);
    checksOf(bufferOf(buffer)).validate?.();
    const time = this.screen.now();
    copy.done(damage, [0, Math.floor(time / 1e3), Math.floor((time % 1e3) * 1e6)]);
  }
}
