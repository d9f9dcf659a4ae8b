import { createWriteStream } from "node:fs";
import { FileError, messageOf, TimeoutError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { stopAll } from "../../listeners.js";
import { checkWritable, type RecordingFormat, recordingFormatOf } from "../../output-file.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import type { RgbaPixels } from "../../png.js";
import { ManualClock } from "../stage/clock.js";
import { ApngWriter } from "./apng.js";
import { FrameQueue } from "./frame-queue.js";
import type { FrameSubject } from "./subject.js";
import { ReaderLeft, type VideoWriter } from "./video-writer.js";
import { takeStandardOutput, Y4mWriter } from "./y4m.js";

const QUEUE_LENGTH = 8;
const USUAL_RATE = 60;
const USUAL_GIF_RATE = 25;
/** A GIF counts in hundredths of a second, and players slow a frame of one hundredth down to ten. */
const HIGHEST_GIF_RATE = 50;
/** A still picture is written again this often, so that a file that is cut short has nearly its length. */
const STILL_MS = 250;
const LATE_MS = 1000;
/** How long a writer may take over one frame once the recording has been stopped. */
const PATIENCE_MS = 10_000;

/** Saves what a window or a view shows, from when something is first drawn in it. */
export class Recorder {
  /** Settles when the file is complete. */
  readonly finished: Promise<void>;
  readonly #queue: FrameQueue;
  readonly #manual: boolean;
  /** The clock's time of frame zero, and the last frame that was offered. */
  #start: number | undefined;
  #offered = -1;
  /** The picture has changed since then. */
  #stale = false;
  #timer: NodeJS.Timeout | undefined;
  #patience: NodeJS.Timeout | undefined;

  static async start(subject: FrameSubject, path: string, wantedRate: number | undefined): Promise<Recorder> {
    const format = recordingFormatOf(path);
    const gif = format === "gif";
    const manual = subject.stage.clock.kind === "manual";
    const taken = wantedRate ?? (gif && !manual ? USUAL_GIF_RATE : USUAL_RATE);
    const played = gif ? Math.min(taken, HIGHEST_GIF_RATE) : taken;
    const writer = await openWriter(path, format, played, subject.stage.env);
    try {
      subject.assertOpen();
    } catch (error) {
      writer.abort();
      throw error;
    }
    return new Recorder(subject, writer, path === "-" ? "standard output" : path, manual ? taken : played);
  }

  private constructor(
    private readonly subject: FrameSubject,
    private readonly writer: VideoWriter,
    name: string,
    private readonly rate: number,
  ) {
    const { clock } = subject.stage;
    this.#queue = new FrameQueue(subject, QUEUE_LENGTH);
    this.#manual = clock instanceof ManualClock;
    const stops = subject.follow(
      () => this.#manual || this.#changed(),
      () => this.stop(),
    );
    if (clock instanceof ManualClock) {
      // What is there just before a step is what has been on show for that sixtieth of a second.
      const before = async (givenUp: AbortSignal): Promise<void> => {
        await this.#queue.room(givenUp);
        if (!givenUp.aborted && this.#frameAt(clock.now()) > this.#offered) this.#offer();
      };
      stops.push(
        clock.follow({ before, explain: () => `the recording to ${name} has not taken its frames` }),
      );
    }
    const stalled = new Promise<never>((_, reject) => {
      const problem = `The recording to ${name} is cut short: no frame was taken for ${PATIENCE_MS / 1000} s.`;
      stops.push(() => {
        clearTimeout(this.#timer);
        this.#patience = setTimeout(() => reject(new TimeoutError(problem)), PATIENCE_MS);
      });
    });
    this.#queue.onEnd.add(stopAll(stops));
    this.finished = Promise.race([this.#write(), stalled])
      .catch((error) => {
        this.#queue.discard();
        writer.abort();
        if (!(error instanceof ReaderLeft)) throw error;
      })
      .finally(() => {
        clearTimeout(this.#patience);
        this.#patience = undefined;
      });
    this.finished.catch(() => {});
    if (!this.#manual) this.#changed();
  }

  get dropped(): number {
    return this.#queue.dropped;
  }

  stop(): void {
    if (this.#queue.ended) return;
    const now = this.subject.stage.clock.now();
    this.#queue.end(this.#stale || this.#frameAt(now) > this.#offered);
    this.subject.closeAfter(this.finished);
  }

  /** Frames of the display come about when one is due, and steps exactly then. */
  #frameAt(time: number): number {
    const frames = ((time - (this.#start ?? time)) * this.rate) / 1000;
    return Math.floor(frames + (this.#manual ? 1e-6 : 0.5));
  }

  #offer(): void {
    const now = this.subject.stage.clock.now();
    this.#start ??= now;
    this.#offered = this.#frameAt(now);
    this.#stale = false;
    this.#queue.offer();
  }

  #changed(): void {
    if (this.#start === undefined && this.subject.blank) return;
    const now = this.subject.stage.clock.now();
    clearTimeout(this.#timer);
    if (this.#frameAt(now) > this.#offered) this.#offer();
    else this.#stale = true;
    if (this.#queue.ended) return;
    // A quarter of a frame late, by when the display's own next frame has come if there is one.
    const due = (this.#start ?? now) + ((this.#offered + 1.25) * 1000) / this.rate;
    this.#timer = setTimeout(() => this.#changed(), this.#stale ? due - now : Math.max(STILL_MS, due - now));
  }

  async #write(): Promise<void> {
    let size: Size | undefined;
    let frame = -1;
    for (let shot = await this.#queue.read(); shot; shot = await this.#queue.read()) {
      size ??= { width: shot.width, height: shot.height };
      frame = frame < 0 ? 0 : Math.max(frame + 1, this.#frameAt(shot.time));
      const late = !this.#manual && this.subject.stage.clock.now() - shot.time > LATE_MS;
      await this.writer.add(cutOrPad(shot, size), frame, late);
      this.#patience?.refresh();
    }
    await this.writer.finish();
  }
}

async function openWriter(
  path: string,
  format: RecordingFormat,
  rate: number,
  env: NodeJS.ProcessEnv,
): Promise<VideoWriter> {
  if (path === "-") return new Y4mWriter(takeStandardOutput(), "standard output", rate);
  try {
    checkWritable(path);
  } catch (cause) {
    throw new FileError(`Cannot write the recording to ${path}: ${messageOf(cause)}`, { cause });
  }
  if (format === "png") return ApngWriter.create(path, rate);
  if (format === "y4m") return new Y4mWriter(createWriteStream(path), path, rate);
  return (await import("./ffmpeg.js")).FfmpegWriter.create(path, format, rate, env);
}

/** A recording has one size, however its window is resized. */
function cutOrPad(picture: RgbaPixels, { width, height }: Size): RgbaPixels {
  if (picture.width === width && picture.height === height) return picture;
  const data = new Uint8Array(width * height * BYTES_PER_PIXEL);
  const length = Math.min(width, picture.width) * BYTES_PER_PIXEL;
  for (let y = 0; y < Math.min(height, picture.height); y++) {
    const start = y * picture.width * BYTES_PER_PIXEL;
    data.set(picture.data.subarray(start, start + length), y * width * BYTES_PER_PIXEL);
  }
  return { width, height, data };
}
