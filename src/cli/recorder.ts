import { changedArea } from "../changed-area.js";
import { Image, type Rect, type Size, type Window } from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";
import { ApngWriter } from "./apng.js";

/** A picture of the window, and when it appeared. */
interface Shot {
  readonly image: Image;
  readonly time: number;
}

const SHORTEST_LAST_FRAME_MS = 1000 / 60;

/** --record: saves what a window shows, from when something is first drawn in it until it closes. */
export class Recorder {
  readonly #window: Window;
  readonly #writer: ApngWriter;
  /** Not written yet, since how long it lasts is not known. `changed` is where it differs from the one before. */
  #last: (Shot & { readonly changed: Rect }) | undefined;
  #writing: Promise<void> | undefined;
  #stale = false;
  #finished: Promise<void> | undefined;

  static async start(window: Window, path: string): Promise<Recorder> {
    return new Recorder(window, await ApngWriter.create(path));
  }

  private constructor(window: Window, writer: ApngWriter) {
    this.#window = window;
    this.#writer = writer;
    window.on("closing", () => this.finish().catch(() => {}));
    if (window.ui.clock.kind === "manual") return;
    let drawn = false;
    window.on("view", (view) =>
      view.once("frame", () => {
        drawn = true;
      }),
    );
    window.on("frame", () => drawn && this.capture());
  }

  /** Records the window as it is now. While the encoder is busy, changes are merged into one frame. */
  capture(): Promise<void> {
    this.#stale = true;
    this.#writing ??= this.#catchUp();
    return this.#writing;
  }

  /** Rejects if the file could not be written. */
  finish(): Promise<void> {
    this.#finished ??= this.#finish(this.#shoot());
    return this.#finished;
  }

  async #catchUp(): Promise<void> {
    do {
      this.#stale = false;
      await (this.#finished ? undefined : this.#add(await this.#shoot()));
    } while (this.#stale);
    this.#writing = undefined;
  }

  async #finish(shooting: Promise<Shot>): Promise<void> {
    const shot = await shooting;
    await this.#writing;
    await this.#add(shot);
    await this.#writeLast(Math.max(shot.time, (this.#last?.time ?? 0) + SHORTEST_LAST_FRAME_MS));
    await this.#writer.close();
  }

  async #shoot(): Promise<Shot> {
    const time = this.#window.ui.clock.now();
    return { image: await this.#window.screenshot(), time };
  }

  async #add({ image: shown, time }: Shot): Promise<void> {
    const before = this.#last?.image;
    const image = before ? cutOrPad(shown, before) : shown;
    const whole = { x: 0, y: 0, width: image.width, height: image.height };
    const changed = before ? changedArea(before, image) : whole;
    if (!changed) return;
    await this.#writeLast(time);
    this.#last = { image, time, changed };
  }

  async #writeLast(until: number): Promise<void> {
    if (!this.#last) return;
    const { image, changed, time } = this.#last;
    await this.#writer.add(image.crop(changed), changed, until - time);
  }
}

/** An animation has one size, however its window is resized. */
function cutOrPad(image: Image, { width, height }: Size): Image {
  if (image.width === width && image.height === height) return image;
  const data = new Uint8Array(width * height * BYTES_PER_PIXEL);
  const length = Math.min(width, image.width) * BYTES_PER_PIXEL;
  for (let y = 0; y < Math.min(height, image.height); y++) {
    const start = y * image.width * BYTES_PER_PIXEL;
    data.set(image.data.subarray(start, start + length), y * width * BYTES_PER_PIXEL);
  }
  return new Image({ width, height, data });
}
