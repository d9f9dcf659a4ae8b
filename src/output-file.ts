// Checks of a file that is to be written, made before the work that it will hold.
import { closeSync, existsSync, mkdirSync, openSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { InvalidArgumentError } from "./errors.js";

/** Formats that people ask for, and would be given a PNG under a false name. */
export const OTHER_FORMATS: RegExp = /\.(gif|jpe?g|webp|bmp|avif|mp4|webm|y4m|mkv|mov|avi|m4v|mpe?g|ogv)$/i;
const VIDEO_FORMATS = ["mp4", "webm", "gif", "y4m"] as const;

export type RecordingFormat = (typeof VIDEO_FORMATS)[number] | "png";

/** "-" is standard output. A name that suggests no format gets an animated PNG. */
export function recordingFormatOf(path: string): RecordingFormat {
  const extension = path === "-" ? "y4m" : extname(path).slice(1).toLowerCase();
  const format = VIDEO_FORMATS.find((known) => known === extension);
  if (format || !OTHER_FORMATS.test(path)) return format ?? "png";
  throw new InvalidArgumentError(
    `A recording's name must end in .mp4, .webm, .gif, .png or .y4m, or be - for standard output; got ${path}.`,
  );
}

/** Throws the reason if it could not be written. It makes the file's folder, and changes no file. */
export function checkWritable(path: string, mayBePipe = false): void {
  const existed = existsSync(path);
  if (existed && (statSync(path).isFIFO() || statSync(path).isSocket())) {
    // Opening and closing a pipe would tell its reader that the data has ended.
    if (mayBePipe) return;
    throw new Error("it is a pipe, and this output needs a file");
  }
  mkdirSync(dirname(path), { recursive: true });
  closeSync(openSync(path, "a"));
  if (!existed) rmSync(realpathSync(path));
}
