import type { RunnerTask } from "vitest";

/** One run of a test. Vitest makes several when it retries or repeats. */
export interface Attempt {
  readonly label: string;
  /** As `Date.now()` gives it. */
  readonly began: number;
  /** How many unnamed screenshots it has taken. */
  screenshots: number;
}

const FIRST = "0 0";
const attempts = new WeakMap<RunnerTask, Attempt>();

export function attemptOf(test: RunnerTask): Attempt {
  const { repeatCount = 0, retryCount = 0, startTime = Date.now() } = test.result ?? {};
  const label = `${repeatCount} ${retryCount}`;
  let attempt = attempts.get(test);
  if (attempt?.label !== label) {
    // Vitest notes only when the first began. A later one is counted from its first matcher.
    attempt = { label, began: label === FIRST ? startTime : Date.now(), screenshots: 0 };
    attempts.set(test, attempt);
  }
  return attempt;
}
