import { fileURLToPath } from "node:url";
import { checkInteger, checkOptions, invalid } from "../../check.js";
import { warnOfUnknown } from "../../unknown-options.js";
import type { FrameSubject } from "../recording/subject.js";

/** The options of `window.record` and `view.record`. */
export interface RecordOptions {
  /** Frames a second, from 1 to 60. By default 60, or 25 for a GIF on the display clock. */
  fps?: number | undefined;
}

/** A file that is being written. It ends with `stop`, or when its window or view closes. */
export interface Recording extends AsyncDisposable {
  /** How many frames came while the encoder was too far behind. None does under the manual clock. */
  readonly dropped: number;
  /** Resolves when the file is complete or its reader has left, and rejects as soon as it cannot be written. */
  readonly finished: Promise<void>;
  /** Ends it with the present picture, and returns `finished`. */
  stop(): Promise<void>;
}

export async function record(
  subject: FrameSubject,
  file: string | URL,
  options: RecordOptions,
): Promise<Recording> {
  warnOfUnknown(options, { fps: true });
  subject.assertOpen();
  const path = file instanceof URL && file.protocol === "file:" ? fileURLToPath(file) : file;
  if (typeof path !== "string" || path === "")
    throw invalid("The recording's file", "a path or a file URL", file);
  checkOptions(options);
  if (options.fps !== undefined) checkInteger("fps", options.fps, 1, 60);
  const { Recorder } = await import("../recording/recorder.js");
  const recorder = await Recorder.start(subject, path, options.fps);
  const stop = (): Promise<void> => {
    recorder.stop();
    return recorder.finished;
  };
  return {
    get dropped() {
      return recorder.dropped;
    },
    finished: recorder.finished,
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
