// Writes YUV4MPEG2: raw frames at a fixed rate, which players and encoders read from a pipe.
import { createWriteStream, fstatSync } from "node:fs";
import { Socket } from "node:net";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { isatty } from "node:tty";
import { FileError, InvalidArgumentError, InvalidStateError, messageOf } from "../../errors.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { RgbaPixels } from "../../png.js";
import { pixelsAddon } from "../../system/pixels-addon.js";
import { system } from "../../system/system.js";
import { ReaderLeft, type VideoWriter } from "./video-writer.js";
import { writeAll } from "./write-all.js";

const MARKER = "FRAME\n";
const [STDOUT, STDERR] = [1, 2];
let tookStandardOutput = false;

/** From now on, whatever else this process and its children print there goes to standard error. */
export function takeStandardOutput(): Writable {
  if (tookStandardOutput) throw new InvalidStateError("Standard output has had a recording. Name a file.");
  if (isatty(STDOUT)) {
    throw new InvalidArgumentError(
      "A recording to - is raw video, and standard output is a terminal. Pipe it to a program, or name a file.",
    );
  }
  tookStandardOutput = true;
  const fd = system().duplicate(STDOUT);
  system().redirect(STDOUT, STDERR);
  const file = fstatSync(fd);
  // A file stream would leave a thread stuck in a full pipe, and the process could not exit.
  return file.isFIFO() || file.isSocket()
    ? new Socket({ fd, readable: false })
    : createWriteStream("", { fd });
}

export class Y4mWriter implements VideoWriter {
  #last: { readonly bytes: Buffer; readonly frame: number } | undefined;

  constructor(
    private readonly output: Writable,
    private readonly name: string,
    private readonly rate: number,
  ) {
    output.on("error", () => {});
  }

  async add({ width, height, data }: RgbaPixels, frame: number, late: boolean): Promise<void> {
    const last = this.#last;
    const planes = width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2);
    const bytes = Buffer.allocUnsafe(MARKER.length + planes);
    bytes.write(MARKER);
    const rows = { memory: data, offset: 0, stride: width * BYTES_PER_PIXEL };
    pixelsAddon().toI420(rows, width, height, bytes.subarray(MARKER.length));
    this.#last = { bytes, frame };
    if (!last)
      await this.#write(Buffer.from(`YUV4MPEG2 W${width} H${height} F${this.rate}:1 Ip A1:1 C420jpeg\n`));
    // The format has no times, so a picture lasts by being repeated. A slow reader would never catch up with that.
    else if (!late) for (let repeat = last.frame + 1; repeat < frame; repeat++) await this.#write(last.bytes);
    await this.#write(bytes);
  }

  async finish(): Promise<void> {
    await finished(this.output.end(), { readable: false }).catch(this.#fail);
    this.output.destroy();
  }

  abort(): void {
    this.output.destroy();
  }

  #write(bytes: Buffer): Promise<void> {
    return writeAll(this.output, bytes).catch(this.#fail);
  }

  readonly #fail = (cause: unknown): never => {
    const code = cause instanceof Error && "code" in cause ? cause.code : undefined;
    if (code === "EPIPE" || code === "ECONNRESET") throw new ReaderLeft();
    throw new FileError(`Cannot write the recording to ${this.name}: ${messageOf(cause)}`, { cause });
  };
}
