import {
  DESCRIPTOR_REMEDY,
  FileError,
  lacksDescriptors,
  MullionError,
  messageOf,
  SceneError,
} from "../errors.js";
import { suspectDescriptors } from "../system/descriptors-left.js";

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
  if (error instanceof SceneError)
    return [error.message, ...(error.stack?.match(/^ {4}at .*$/gm) ?? [])].join("\n");
  if (error instanceof MullionError) return withDescriptorRemedy(error.message);
  const message = suspectDescriptors(messageOf(error));
  if (lacksDescriptors(message)) return withDescriptorRemedy(message);
  return `internal error: ${error instanceof Error ? error.stack : error}`;
}

/** Says what to do, if the message tells of too many open files. */
export function withDescriptorRemedy(message: string): string {
  return lacksDescriptors(message) ? `${message}\n${DESCRIPTOR_REMEDY}` : message;
}

export function reportFailure(error: unknown): void {
  process.exitCode = 1;
  note(describeFailure(error));
}
