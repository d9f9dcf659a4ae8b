import type { Rect } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { Shared } from "../../system/addons.js";
import { addSubject, deliverNotices, forgetSubject, frameLoop, frames, type Notice } from "./frame-loop.js";
import { PixelBuffer } from "./pixel-buffer.js";

/**
 * A wl_output.transform, as wl_surface.set_buffer_transform gives it: 0 to 3 are quarter turns, and 4 to 7
 * the same after a flip. The client has already applied it to the buffer, so a renderer undoes it.
 */
export type BufferTransform = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;

/** Counts of a picture's buffers. A dropped one was replaced before it was shown. */
export interface FrameCounts {
  readonly committed: number;
  readonly presented: number;
  readonly dropped: number;
}

/** Native code lists damage as the x, y, width and height of each rectangle. */
export function rectsOf(numbers: readonly number[]): Rect[] {
  return Array.from({ length: numbers.length / 4 }, (_, index) => {
    const [x = 0, y = 0, width = 0, height = 0] = numbers.slice(4 * index, 4 * index + 4);
    return { x, y, width, height };
  });
}

/** Serials grow across all pictures, so any change from now on has a higher one than this. */
export function latestPictureSerial(): number {
  return frames().latestSerial(frameLoop());
}

/**
 * One buffer after another: what a surface, or a drawing of the UI process, shows. Native code keeps it up
 * to date, and JavaScript runs for a frame only while one of the two events has a listener.
 */
export class Picture {
  readonly #id = addSubject(this);
  readonly native: Shared<"picture"> = frames().createPicture(frameLoop(), this.#id);
  /** A commit has taken effect. Lock `buffer` here to keep it. */
  readonly onUpdate = new Listeners(() => this.#report(frames().reportUpdates));
  /** Its client was waiting for a frame callback, and has been told to draw. */
  readonly onFrameSent = new Listeners(() => this.#report(frames().reportFrames));

  /** Holds its pixels now. That is our own copy if the client has had its buffer back early. */
  get buffer(): PixelBuffer | null {
    return PixelBuffer.withId(frames().bufferId(this.native));
  }

  /** The buffer that it was last given, unless that is gone. */
  get attached(): PixelBuffer | null {
    return PixelBuffer.withId(frames().attachedId(this.native));
  }

  /** Grows whenever its pixels change. */
  get serial(): number {
    return frames().serial(this.native);
  }

  get counts(): FrameCounts {
    const [committed, presented, dropped] = frames().counts(this.native);
    return { committed, presented, dropped };
  }

  /** What its last change damaged, in buffer pixels. */
  get lastDamage(): Rect[] {
    return rectsOf(frames().lastDamage(this.native));
  }

  /** For a picture that has no surface. By default all of the buffer is damaged. */
  show(buffer: PixelBuffer | null, damage: readonly Rect[] = buffer ? [buffer.bounds] : []): void {
    const numbers = damage.flatMap(({ x, y, width, height }) => [x, y, width, height]);
    frames().show(this.native, buffer?.native, numbers);
    deliverNotices();
  }

  /** The same with no lock, for a look that ends before anything else runs. Its client hears nothing of it. */
  peek(buffer: PixelBuffer): void {
    frames().peek(this.native, buffer.native);
  }

  /** Has its pixels moved to one of these before each repaint, which frees the buffer that they came in. */
  copyInto(copies: readonly PixelBuffer[]): void {
    frames().copyInto(
      this.native,
      copies.map(({ native }) => native),
    );
  }

  /** For a picture that no window paces, as a cursor: counts it as shown. */
  markPresented(): void {
    frames().markPicturePresented(this.native);
  }

  /** For the same: lets its client draw. The time is on the UI process's clock. */
  sendFrame(time: number, interval: number): void {
    frames().sendPictureFrame(this.native, time, interval);
  }

  close(): void {
    forgetSubject(this.#id);
    this.copyInto([]);
    this.show(null);
  }

  hear(notice: Notice): void {
    (notice === "updated" ? this.onUpdate : this.onFrameSent).emit();
  }

  #report(set: (picture: Shared<"picture">, reports: boolean) => void): () => void {
    set(this.native, true);
    return () => set(this.native, false);
  }
}
