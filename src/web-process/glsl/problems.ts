/** A line of a shader. `source` is the number of an included file, or what #line gave. */
export interface SourceLine {
  readonly source: number;
  readonly line: number;
}

export interface Problem {
  readonly at: SourceLine;
  readonly message: string;
}

/** The shader cannot be compiled. */
export class GlslError extends Error implements Problem {
  constructor(
    readonly at: SourceLine,
    message: string,
  ) {
    super(message);
  }
}

/** The parser cannot go on. It is safe to let the driver try. */
export class GlslSyntaxError extends GlslError {}

/** The shader may be valid, but the driver would crash on it or exhaust the machine. */
export class GlslLimitError extends GlslError {}

export const FIRST_LINE: SourceLine = { source: 0, line: 1 };

/** As browsers write it. Libraries such as three.js find the line there. */
export function logEntry(severity: "ERROR" | "WARNING", { at, message }: Problem): string {
  return `${severity}: ${at.source}:${at.line}: ${message}\n`;
}
