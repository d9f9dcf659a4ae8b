// Writes an animated PNG frame by frame. They are compressed off the main thread.
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { GrowingFile } from "../growing-file.js";
import type { Image, Point } from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";
import { chunk, header, SIGNATURE, words } from "../png.js";

/** Each frame stays under the next, and replaces its rectangle instead of blending with it. */
const KEEP_AND_REPLACE = Buffer.from([0, 0]);
/** After the signature and IHDR. */
const CONTROL_POSITION = 33;
/** A delay is a fraction of two 16-bit numbers. This denominator makes 1/60 s exact. */
const TICKS_PER_SECOND = 600;
const MOST_TICKS = 0xffff;

export class ApngWriter {
  readonly #file: GrowingFile;
  #frames = 0;
  #sequence = 0;

  static async create(path: string): Promise<ApngWriter> {
    return new ApngWriter(await GrowingFile.create("the recording", path, chunk("IEND")));
  }

  private constructor(file: GrowingFile) {
    this.#file = file;
  }

  /** Shows `part` at a place for a time. The first is the whole picture. Await each call before the next. */
  async add(part: Image, at: Point, milliseconds: number): Promise<void> {
    const rows = scanlines(part);
    // With room for all its output, zlib needs a single turn of the loop.
    const pixels = await promisify(deflate)(rows, { level: 3, chunkSize: rows.length + 1024 });
    const first = this.#frames++ === 0;
    const chunks = first ? [SIGNATURE, header(part), this.#control()] : [];
    const place = words(this.#sequence++, part.width, part.height, at.x, at.y);
    chunks.push(chunk("fcTL", place, delayOf(milliseconds), KEEP_AND_REPLACE));
    chunks.push(first ? chunk("IDAT", pixels) : chunk("fdAT", words(this.#sequence++), pixels));
    void this.#file.append(Buffer.concat(chunks));
    await this.#file.overwrite(CONTROL_POSITION, this.#control());
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  /** The number of frames, and zero to loop for ever. */
  #control(): Buffer {
    return chunk("acTL", words(this.#frames, 0));
  }
}

/** Each row follows a zero, which says that it is not filtered. */
function scanlines({ width, height, data }: Image): Buffer {
  const stride = width * BYTES_PER_PIXEL;
  const rows = Buffer.alloc((stride + 1) * height);
  for (let y = 0; y < height; y++)
    rows.set(data.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  return rows;
}

function delayOf(milliseconds: number): Buffer {
  const ticks = Math.max(1, Math.round((milliseconds / 1000) * TICKS_PER_SECOND));
  const delay = Buffer.alloc(4);
  delay.writeUInt16BE(ticks <= MOST_TICKS ? ticks : Math.min(MOST_TICKS, Math.round(milliseconds / 1000)));
  delay.writeUInt16BE(ticks <= MOST_TICKS ? TICKS_PER_SECOND : 1, 2);
  return delay;
}
