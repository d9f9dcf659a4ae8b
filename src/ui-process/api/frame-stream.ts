import { checkInteger, checkOptions } from "../../check.js";
import { AbortError } from "../../errors.js";
import { stopAll } from "../../listeners.js";
import { checkWaitOptions } from "../../wait.js";
import { FrameQueue } from "../recording/frame-queue.js";
import type { FrameSubject } from "../recording/subject.js";
import { ManualClock } from "../stage/clock.js";
import { Image } from "./image.js";

/** The options of `window.frames` and `view.frames`. */
export interface FrameStreamOptions {
  /**
   * How many frames may wait to be read, within 256 MiB. By default 4, or 1,024 under the manual clock, whose
   * steps wait for room.
   */
  queue?: number | undefined;
  /** Ends the loop with an AbortError. */
  signal?: AbortSignal | undefined;
}

/** One frame of a window or a view. */
export interface FrameImage extends Image {
  /** When it was taken, in milliseconds of `ui.clock`. */
  readonly time: number;
}

/** The present picture, then each new frame. It ends when its window or view closes, or the loop is left. */
export interface FrameStream extends AsyncIterableIterator<FrameImage>, AsyncDisposable {
  /** How many frames came while the queue was full. None does under the manual clock. */
  readonly dropped: number;
  /** Takes no more frames. Those in the queue can still be read. */
  close(): void;
}

const USUAL_QUEUE = 4;
const LONGEST_QUEUE = 1024;

export function streamFrames(subject: FrameSubject, options: FrameStreamOptions): FrameStream {
  subject.assertOpen();
  checkOptions(options, { queue: true, signal: true });
  const { signal } = checkWaitOptions({ signal: options.signal });
  const { clock } = subject.stage;
  const manual = clock instanceof ManualClock;
  const length = checkInteger(
    "queue",
    options.queue ?? (manual ? LONGEST_QUEUE : USUAL_QUEUE),
    1,
    LONGEST_QUEUE,
  );
  const queue = new FrameQueue(subject, length);
  const stops = subject.follow(
    () => manual || queue.offer(),
    () => queue.end(),
  );
  if (manual) {
    const explain = (): string =>
      `the frames of ${subject.name} are not being read. Read them, or close the stream`;
    stops.push(
      clock.follow({ before: (givenUp) => queue.room(givenUp), after: () => queue.offer(), explain }),
    );
  }
  const abort = (): void =>
    queue.fail(new AbortError(`Stopped reading the frames of ${subject.name}.`, { cause: signal?.reason }));
  signal?.addEventListener("abort", abort);
  queue.onEnd.add(stopAll([...stops, () => signal?.removeEventListener("abort", abort)]));
  if (signal?.aborted) abort();
  queue.offer();

  const stream: FrameStream = {
    get dropped() {
      return queue.dropped;
    },
    async next() {
      const shot = await queue.read();
      if (!shot) return { done: true, value: undefined };
      return { done: false, value: Object.assign(new Image(shot), { time: shot.time }) };
    },
    async return() {
      queue.discard();
      return { done: true, value: undefined };
    },
    close: () => queue.end(),
    [Symbol.asyncIterator]: () => stream,
    [Symbol.asyncDispose]: async () => queue.discard(),
  };
  return stream;
}
