// The files that a run writes: --screenshot, --record, --trace and --report.
import { closeSync, existsSync, mkdirSync, openSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { messageOf } from "../errors.js";
import { FileError, InvalidArgumentError } from "../index.js";
import type { SessionOptions } from "./session-options.js";

const OUTPUTS = ["screenshot", "record", "trace", "report"] as const;
/** Formats that people ask for, and would be given a PNG under a false name. */
const OTHER_FORMATS = /\.(gif|jpe?g|webp|bmp|avif|mp4|webm|mkv|mov|avi)$/i;

/** Throws now if an output could not be written at the end. It changes no file. */
export function checkOutputs(options: Pick<SessionOptions, (typeof OUTPUTS)[number]>): void {
  const taken = new Map<string, string>();
  for (const output of OUTPUTS) {
    const path = output === "report" && options.report ? reportPath(options.report) : options[output];
    if (path === undefined) continue;
    const flag = `--${output}`;
    if (output !== "trace" && OTHER_FORMATS.test(path)) {
      const format = output === "record" ? "an animated PNG" : "a PNG";
      throw new InvalidArgumentError(
        `${flag} writes ${format}, so give a name that ends in .png; got ${path}.`,
      );
    }
    const other = taken.get(resolve(path));
    if (other)
      throw new InvalidArgumentError(`${other} and ${flag} both name ${path}. Give each its own file.`);
    taken.set(resolve(path), flag);
    try {
      checkWritable(path, output === "screenshot");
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

function checkWritable(path: string, mayBePipe: boolean): void {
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
