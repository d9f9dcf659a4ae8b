import { MullionError } from "../errors.js";

/** Tells the user something on stderr. Stdout is for results. */
export function note(message: string): void {
  process.stderr.write(`mullion: ${message}\n`);
}

/** A mistake of the user's gets its message alone. Anything else is our fault, and keeps its stack. */
export function reportFailure(error: unknown): void {
  process.exitCode = 1;
  if (error instanceof MullionError) note(error.message);
  else note(`internal error: ${error instanceof Error ? error.stack : error}`);
}
