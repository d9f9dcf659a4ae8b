import type { RgbaPixels } from "../../png.js";

/** Turns pictures into one format. Await each call before the next. */
export interface VideoWriter {
  /**
   * Shows a picture from the start of `frame`, which counts from zero, until the next picture. All have one
   * size. `late` says that the writer has fallen far behind the clock.
   */
  add(picture: RgbaPixels, frame: number, late: boolean): Promise<void>;
  /** The last picture lasts one frame. */
  finish(): Promise<void>;
  /** Lets go of everything at once, and ends whatever call is waiting. */
  abort(): void;
}

/** The program that was reading a stream has left, as `head` does when it has had what it wanted. */
export class ReaderLeft extends Error {}
