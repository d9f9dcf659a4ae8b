import { MullionError, SceneError } from "../errors.js";

/** Tells the user something on stderr. Stdout is for results. */
export function note(message: string): void {
  process.stderr.write(`mullion: ${message}\n`);
}

/**
 * A mistake of the user's gets its message alone, and a scene's error also the lines of the scene that it came
 * from. Anything else is our fault, and keeps its stack.
 */
export function describeFailure(error: unknown): string {
  if (!(error instanceof MullionError))
    return `internal error: ${error instanceof Error ? error.stack : error}`;
  const frames = error instanceof SceneError ? (error.stack?.match(/^ {4}at .*$/gm) ?? []) : [];
  return [error.message, ...frames].join("\n");
}

export function reportFailure(error: unknown): void {
  process.exitCode = 1;
  note(describeFailure(error));
}
