// Shaders that people keep in files: kernels, and those written for Shadertoy.
import { normalizeText } from "../../text-file.js";

/** What web pages and word processors leave in code that is copied from them. */
const UNUSUAL_SPACE = /[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/g;
const LOG_ENTRY = /^(ERROR|WARNING): (\d+):(-?\d+): (.*)$/;
const MAX_LOG_ENTRIES = 20;
const MAX_QUOTED_LENGTH = 200;

export interface ShaderFile {
  /** What errors call it. */
  readonly file: string;
  readonly text: string;
}

/** The text without what an editor or a clipboard has added to it. */
export const asTyped = (text: string): string => normalizeText(text).replace(UNUSUAL_SPACE, " ");

/** Rewrites a log as "file:line: message", each with its source line. A source's number is its index in `files`. */
export function formatShaderLog(log: string, files: readonly ShaderFile[]): string {
  const entries = [...new Set(log.split("\n"))].filter((entry) => entry.trim() !== "");
  const shown = entries.slice(0, MAX_LOG_ENTRIES).map((entry) => {
    const [, severity = "", source, line, rest] = LOG_ENTRY.exec(entry) ?? [];
    const { file, text = "" } = files[Number(source)] ?? files[0] ?? {};
    if (rest === undefined) return `${file}: ${entry}`;
    const message = `${severity.toLowerCase()}: ${rest}`;
    if (Number(line) <= 0) return `${file}: ${message}`;
    // After a #line of the author's own, the numbers are no longer those of this file.
    const renumbered = /^[ \t]*#[ \t]*line\b/m.test(text);
    const quoted = renumbered
      ? ""
      : text.split("\n")[Number(line) - 1]?.trimEnd().slice(0, MAX_QUOTED_LENGTH);
    return `${file}:${line}: ${message}${quoted ? `\n${String(line).padStart(5)} | ${quoted}` : ""}`;
  });
  if (entries.length > shown.length) shown.push(`... and ${entries.length - shown.length} more`);
  return shown.join("\n");
}
