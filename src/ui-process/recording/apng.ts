// Writes an animated PNG frame by frame. They are compressed off the main thread.
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { changedArea } from "../../changed-area.js";
import type { Rect } from "../../geometry.js";
import { GrowingFile } from "../../growing-file.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { chunk, header, type RgbaPixels, SIGNATURE, words } from "../../png.js";
import type { VideoWriter } from "./video-writer.js";

/** Each frame stays under the next, and replaces its rectangle instead of blending with it. */
const KEEP_AND_REPLACE = Buffer.from([0, 0]);
/** After the signature and IHDR. */
const CONTROL_POSITION = 33;
/** A delay is a fraction of two 16-bit numbers. */
const MOST_TICKS = 0xffff;

/** A frame of the file. Its delay is written again as it grows, so that the file is whole at any time. */
interface Written {
  readonly picture: RgbaPixels;
  readonly frame: number;
  readonly position: number;
  readonly place: Buffer;
}

export class ApngWriter implements VideoWriter {
  #count = 0;
  #sequence = 0;
  #length = 0;
  #last: Written | undefined;

  static async create(path: string, rate: number): Promise<ApngWriter> {
    return new ApngWriter(await GrowingFile.create("the recording", path, chunk("IEND")), rate);
  }

  private constructor(
    private readonly file: GrowingFile,
    private readonly rate: number,
  ) {}

  async add(picture: RgbaPixels, frame: number): Promise<void> {
    const last = this.#last;
    const whole = { x: 0, y: 0, width: picture.width, height: picture.height };
    const changed = last ? changedArea(last.picture, picture) : whole;
    if (last) {
      const frames = frame - last.frame + (changed ? 0 : 1);
      await this.file.overwrite(last.position, this.#frameControl(last.place, frames));
    }
    if (changed) await this.#append(picture, changed, frame);
    if (this.file.failure) throw this.file.failure;
  }

  finish(): Promise<void> {
    return this.file.close();
  }

  abort(): void {
    this.file.close().catch(() => {});
  }

  async #append(picture: RgbaPixels, { x, y, width, height }: Rect, frame: number): Promise<void> {
    const rows = scanlines(picture, { x, y, width, height });
    // With room for all its output, zlib needs a single turn of the loop.
    const pixels = await promisify(deflate)(rows, { level: 3, chunkSize: rows.length + 1024 });
    const first = this.#count++ === 0;
    const opening = Buffer.concat(first ? [SIGNATURE, header(picture), this.#control()] : []);
    const place = words(this.#sequence++, width, height, x, y);
    const data = first ? chunk("IDAT", pixels) : chunk("fdAT", words(this.#sequence++), pixels);
    const bytes = Buffer.concat([opening, this.#frameControl(place, 1), data]);
    this.#last = { picture, frame, place, position: this.#length + opening.length };
    this.#length += bytes.length;
    void this.file.append(bytes);
    await this.file.overwrite(CONTROL_POSITION, this.#control());
  }

  /** The number of frames, and zero to loop for ever. */
  #control(): Buffer {
    return chunk("acTL", words(this.#count, 0));
  }

  #frameControl(place: Buffer, frames: number): Buffer {
    const exact = frames <= MOST_TICKS;
    const delay = Buffer.alloc(4);
    delay.writeUInt16BE(exact ? frames : Math.min(MOST_TICKS, Math.round(frames / this.rate)));
    delay.writeUInt16BE(exact ? this.rate : 1, 2);
    return chunk("fcTL", place, delay, KEEP_AND_REPLACE);
  }
}

/** Each row follows a zero, which says that it is not filtered. */
function scanlines(picture: RgbaPixels, { x, y, width, height }: Rect): Buffer {
  const length = width * BYTES_PER_PIXEL;
  const rows = Buffer.alloc((length + 1) * height);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * picture.width + x) * BYTES_PER_PIXEL;
    rows.set(picture.data.subarray(start, start + length), row * (length + 1) + 1);
  }
  return rows;
}
