import { normalizeText } from "./text-file.js";

const COMMENT = /\/\/(?:\\\n|[^\n])*|\/\*[\s\S]*?(?:\*\/|$)/g;
/** What web pages and word processors leave in code that is copied from them. */
const UNUSUAL_SPACE = /[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/g;
/** Mesa writes "0:12(5): error: ...", NVIDIA "0(12) : error ...", and others "ERROR: 0:12: ...". */
const LOG_ENTRY = /^(?:(ERROR|WARNING): )?\d+(?::(\d+)(?:\(\d+\))?|\((\d+)\)) ?: (.*)$/;
const MAX_LOG_ENTRIES = 20;
const MAX_QUOTED_LENGTH = 200;

/** GLSL without its comments. Every line keeps its number. */
export function stripComments(text: string): string {
  const blank = (comment: string): string =>
    // An unclosed comment is left for the compiler to report.
    /^\/\*/.test(comment) && !comment.endsWith("*/") ? "/*" : ` ${comment.replace(/[^\n]+/g, "")}`;
  return normalizeText(text).replace(COMMENT, blank).replace(UNUSUAL_SPACE, " ");
}

export interface ShaderOptions {
  /** For a text with no #version: "300 es", for example. */
  readonly defaultVersion?: string;
  /** Declarations to put before the text's own, after its #version and #extension lines. */
  readonly preamble?: string;
}

/** The index of the line that holds #version, or -1 if the code does not begin with it. */
function findVersion(lines: readonly string[]): number {
  const first = lines.findIndex((line) => line.trim() !== "");
  return /^\s*#\s*version\b/.test(lines[first] ?? "") ? first : -1;
}

/**
 * Makes GLSL as people write it fit for any driver: #version comes first and comments, which may hold
 * any character, are gone. The driver's log still counts the lines of `text`.
 */
export function prepareShader(text: string, { defaultVersion, preamble }: ShaderOptions = {}): string {
  const lines = stripComments(text).split("\n");
  const versionAt = findVersion(lines);
  const fallback = defaultVersion ? `#version ${defaultVersion}` : "";
  const version = lines[versionAt]?.trim() ?? fallback;
  if (versionAt >= 0) lines[versionAt] = "";
  if (preamble) {
    const afterExtensions = lines.findIndex((line) => !/^\s*(#\s*extension\b|$)/.test(line));
    const at = afterExtensions < 0 ? lines.length : afterExtensions;
    lines.splice(at, 0, preamble, `#line ${at + 1}`);
  }
  return `${version}\n#line 1\n${lines.join("\n")}\n`;
}

/** Rewrites the driver's log of a prepared shader as "file:line: message", each with its source line. */
export function formatShaderLog(log: string, { file, text }: { file: string; text: string }): string {
  const lines = normalizeText(text).split("\n");
  const code = stripComments(text).split("\n");
  const versionAt = findVersion(code);
  // After a #line of the author's own, the numbers are no longer those of this file.
  const renumbered = code.some((line) => /^\s*#\s*line\b/.test(line));
  const entries = [...new Set(log.split("\n"))].filter((entry) => entry.trim() !== "");
  const shown = entries.slice(0, MAX_LOG_ENTRIES).map((entry) => {
    const [, severity, line, otherLine, rest] = LOG_ENTRY.exec(entry) ?? [];
    if (rest === undefined) return `${file}: ${entry}`;
    const message = severity ? `${severity.toLowerCase()}: ${rest}` : rest;
    const reported = Number(line ?? otherLine);
    const number = reported === 1 && versionAt > 0 ? versionAt + 1 : reported;
    if (number === 0) return `${file}: ${message}`;
    const quoted = renumbered ? undefined : lines[number - 1]?.trimEnd().slice(0, MAX_QUOTED_LENGTH);
    return `${file}:${number}: ${message}${quoted ? `\n${String(number).padStart(5)} | ${quoted}` : ""}`;
  });
  if (entries.length > shown.length) shown.push(`... and ${entries.length - shown.length} more`);
  return shown.join("\n");
}
