import { inspect, types } from "node:util";
import type { ErrorReport } from "../control.js";
import { MullionError } from "../errors.js";
import { toAuthorsLines } from "./scenes/source-maps.js";

const MAX_TEXT_LENGTH = 65_536;
/** Stored bytecode has the path at which it was made, so the start of that says nothing. */
const OWN_CODE = "/dist/web-process/";

/** Text for people, cut to a length that they might read. */
export function readable(text: string): string {
  return toAuthorsLines(
    text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}... (cut short)` : text,
  );
}

/** Describes anything that can be thrown. The stack keeps only the frames of the scene and its libraries. */
export function reportOf(error: unknown): ErrorReport {
  if (!(types.isNativeError(error) || error instanceof Error)) {
    const message = readable(typeof error === "string" ? error : inspect(error));
    return { message, stack: undefined, code: undefined };
  }
  const isForeign = (line: string): boolean =>
    !/^\s+at /.test(line) || !(line.includes(OWN_CODE) || /[( ]node:|\(<anonymous>\)/.test(line));
  return {
    message: readable(String(error.message)),
    stack: readable(String(error.stack).split("\n").filter(isForeign).join("\n")),
    code: error instanceof MullionError ? error.code : undefined,
  };
}
