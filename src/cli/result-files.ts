// The files that a run writes: --screenshot, --record, --trace and --report.
import { extname, join, resolve } from "node:path";
import { messageOf } from "../errors.js";
import { FileError, InvalidArgumentError } from "../index.js";
import { checkWritable, OTHER_FORMATS, recordingFormatOf } from "../output-file.js";
import type { SessionOptions } from "./session-options.js";

const FILE_OPTIONS = ["screenshot", "record", "trace", "report"] as const;

/** Throws now if one of them could not be written at the end. It changes no file. */
export function checkResultFiles(options: Pick<SessionOptions, (typeof FILE_OPTIONS)[number]>): void {
  const taken = new Map<string, string>();
  for (const option of FILE_OPTIONS) {
    const path = option === "report" && options.report ? reportPath(options.report) : options[option];
    if (path === undefined) continue;
    const flag = `--${option}`;
    if (option === "record") recordingFormatOf(path);
    if (option === "record" && path === "-") continue;
    if (option === "screenshot" && OTHER_FORMATS.test(path))
      throw new InvalidArgumentError(`${flag} writes a PNG, so give a name that ends in .png; got ${path}.`);
    const other = taken.get(resolve(path));
    if (other)
      throw new InvalidArgumentError(`${other} and ${flag} both name ${path}. Give each its own file.`);
    taken.set(resolve(path), flag);
    try {
      checkWritable(path, option === "screenshot");
    } catch (cause) {
      throw new FileError(`Cannot write ${flag} ${path}: ${messageOf(cause)}`, { cause });
    }
  }
}

export function reportPath(folder: string): string {
  return join(folder, "index.html");
}

/** The file for a window, counted from zero: out.png, out-2.png and so on. */
export function pathForWindow(path: string, index: number): string {
  if (index === 0) return path;
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}-${index + 1}${extension}`;
}
