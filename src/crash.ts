/** Why the process behind a view ended. */
export interface Crash {
  /** A phrase for people, such as "killed by SIGKILL". */
  readonly reason: string;
  /** The signal that ended it, if one did. */
  readonly signal: NodeJS.Signals | undefined;
  /** Its exit status, if it exited by itself. */
  readonly code: number | undefined;
}
