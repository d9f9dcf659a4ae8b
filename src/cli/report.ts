import {
  DESCRIPTOR_REMEDY,
  FileError,
  lacksDescriptors,
  MullionError,
  messageOf,
  SceneError,
} from "../errors.js";

const watched = new Set<NodeJS.WriteStream>();

/** Prints results on stdout. A reader that has left, as `head` does, has had what it wanted. */
export function print(text: string): void {
  write(process.stdout, text, (error) => {
    if ("code" in error && error.code === "EPIPE") return;
    reportFailure(new FileError(`Cannot write to standard output: ${error.message}`));
  });
}

/** Tells the user something on stderr. If that cannot be written, the run goes on and keeps its status. */
export function note(message: string): void {
  write(process.stderr, `mullion: ${message}\n`, () => {});
}

/** A stream fails once, and Node throws that error if nobody listens. */
function write(stream: NodeJS.WriteStream, text: string, onError: (error: Error) => void): void {
  if (!watched.has(stream)) stream.on("error", onError);
  watched.add(stream);
  stream.write(text);
}

/**
 * A mistake of the user's gets its message alone, and a scene's error also the lines of the scene that it came
 * from. Anything else is our fault, and keeps its stack.
 */
export function describeFailure(error: unknown): string {
  if (lacksDescriptors(error) && !(error instanceof SceneError))
    return `${messageOf(error)}\n${DESCRIPTOR_REMEDY}`;
  if (!(error instanceof MullionError))
    return `internal error: ${error instanceof Error ? error.stack : error}`;
  const frames = error instanceof SceneError ? (error.stack?.match(/^ {4}at .*$/gm) ?? []) : [];
  return [error.message, ...frames].join("\n");
}

export function reportFailure(error: unknown): void {
  process.exitCode = 1;
  note(describeFailure(error));
}
