/** The base of every error that Mullion throws. Its `code` is stable; its message is for people. */
export abstract class MullionError extends Error {
  /** Names the kind of error. Unlike the message, it is the same in every release. */
  abstract readonly code: string;

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name.replace(/^_|\d+$/g, "");
  }
}

/** An argument or option has a value that cannot work. */
export class InvalidArgumentError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_INVALID_ARGUMENT";
}

/** The call makes no sense now, such as `back()` with no history or `step()` on the display clock. */
export class InvalidStateError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_INVALID_STATE";
}

/** The request is past a limit of Mullion or of the driver, which the message names. */
export class LimitError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_LIMIT";
}

/** A wait ran out of time. The message says what was awaited and what stood in the way. */
export class TimeoutError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_TIMEOUT";
}

/** A wait was cancelled by its `AbortSignal`, or a load by a later one. `cause` is the reason. */
export class AbortError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_ABORTED";
}

/** The object was closed before or during the call. */
export class ClosedError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_CLOSED";
}

/** The host display cannot be reached, or went away. */
export class HostError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_HOST";
}

/** The graphics driver, device or renderer cannot do what was asked. */
export class DriverError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_DRIVER";
}

/** The buffer transport that was asked for does not work here. */
export class TransportError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_TRANSPORT";
}

/** A scene failed to load or threw. The message and stack are the scene's own. */
export class SceneError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_SCENE";
}

/** A shader did not compile or link. */
export class ShaderError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_SHADER";
}

/** A child process ended while something was waiting for it. */
export class ProcessExitedError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_PROCESS_EXITED";
}

/** A program could not be started. */
export class SpawnError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_SPAWN";
}

/** A sandbox was asked for and cannot be had. */
export class SandboxError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_SANDBOX";
}

/** A file cannot be read or written, or does not hold what it should. */
export class FileError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_FILE";
}

/** Mullion is not built, or a system library is missing. */
export class SetupError extends MullionError {
  /** Tells this error from the others, even where `instanceof` cannot. */
  readonly code = "ERR_SETUP";
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const DESCRIPTOR_REMEDY = "There are too few file descriptors. Allow more with `ulimit -n 1024`.";

/** Any call that opens something may be the one to meet this limit, an import among them. */
export function lacksDescriptors(error: unknown): boolean {
  return /\bE[MN]FILE\b|too many open files/i.test(messageOf(error));
}
