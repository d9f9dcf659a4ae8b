import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Restarts } from "../../../src/ui-process/content/pages/restarts.js";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** How long a crash now waits for its restart, or undefined if none comes. */
function delayOf(restarts, policy) {
  const start = Date.now();
  let delay;
  restarts.schedule(policy, () => {
    delay = Date.now() - start;
  });
  vi.runAllTimers();
  return delay;
}

test("restarts back off and stop at the limit, until the page has run for a minute", () => {
  const restarts = new Restarts();
  expect([1, 2, 3, 4].map(() => delayOf(restarts, true))).toEqual([250, 500, 1000, undefined]);
  vi.advanceTimersByTime(61_000);
  expect(delayOf(restarts, true)).toBe(250);
});

test("the delay grows to 30 s at most, and there is no restart without a policy", () => {
  const restarts = new Restarts();
  const policy = { limit: Number.POSITIVE_INFINITY, delay: 10_000 };
  expect([1, 2, 3, 4].map(() => delayOf(restarts, policy))).toEqual([10_000, 20_000, 30_000, 30_000]);
  expect(delayOf(new Restarts(), undefined)).toBeUndefined();
});
