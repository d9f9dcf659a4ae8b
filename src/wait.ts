import { setMaxListeners } from "node:events";
import { checkOptions, invalid } from "./check.js";
import { AbortError, TimeoutError } from "./errors.js";
import { type OptionNames, warnOfUnknown } from "./unknown-options.js";

/** Options of every call that waits. */
export interface WaitOptions {
  /** Milliseconds before the call rejects with a TimeoutError. 30,000 by default; Infinity for never. */
  timeout?: number | undefined;
  /** Rejects the call with an AbortError. */
  signal?: AbortSignal | undefined;
}

export const WAIT_NAMES: OptionNames<WaitOptions> = { timeout: true, signal: true };

const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Runs `work` under a timeout and a signal. `work` gets a signal that aborts, with the error as its
 * reason, when the wait is given up, so that it can undo what it began.
 *
 * A call that takes more options than these must have given the same object to `warnOfUnknown`.
 *
 * @param awaited Completes "Timed out waiting for ...". A function is called only on failure, so it can
 *   say what stands in the way by then.
 */
export function waitFor<Result>(
  awaited: string | (() => string),
  options: WaitOptions | undefined,
  work: (givenUp: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const describe = typeof awaited === "string" ? () => awaited : awaited;
  return new Promise((resolve, reject) => {
    const { timeout = DEFAULT_TIMEOUT_MS, signal } = checkWaitOptions(options);
    const aborted = (): AbortError =>
      new AbortError(`Stopped waiting for ${describe()}`, { cause: signal?.reason });
    if (signal?.aborted) throw aborted();

    const givenUp = new AbortController();
    setMaxListeners(0, givenUp.signal);
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
    };
    const giveUp = (error: Error): void => {
      finish();
      reject(error);
      givenUp.abort(error);
    };
    const onAbort = (): void => giveUp(aborted());
    const onTimeout = (): void =>
      giveUp(new TimeoutError(`Timed out after ${timeout} ms waiting for ${describe()}`));
    const timer = timeout <= LONGEST_TIMER_MS ? setTimeout(onTimeout, timeout) : undefined;
    signal?.addEventListener("abort", onAbort);
    (async () => work(givenUp.signal))().finally(finish).then(resolve, reject);
  });
}

export function checkWaitOptions(options: WaitOptions = {}): WaitOptions {
  checkOptions(options);
  warnOfUnknown(options, WAIT_NAMES);
  const { timeout = 0, signal } = options;
  if (typeof timeout !== "number" || !(timeout >= 0))
    throw invalid("timeout", "a number of milliseconds, 0 or more", timeout);
  // A test runner's environment may have an AbortSignal class of its own.
  if (signal && (typeof signal.aborted !== "boolean" || typeof signal.addEventListener !== "function"))
    throw invalid("signal", "an AbortSignal, such as an AbortController's `signal`", signal);
  return options;
}
