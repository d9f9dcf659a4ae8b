import { AssertionError } from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";
import { Image, TimeoutError, type WaitOptions } from "../index.js";
import { waitFor } from "../wait.js";
import { explain, nameOf, pictureOf, type Subject } from "./subject.js";

/** Whether an expectation holds, with what to say if the opposite was wanted. */
export interface Verdict {
  readonly pass: boolean;
  readonly message: string;
}

/** How long an assertion goes on trying. */
export interface RetryOptions extends WaitOptions {
  /** Waits for the expectation not to hold. */
  not?: boolean | undefined;
}

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;

/** Judges screenshots until the verdict is the wanted one or the time is up, and returns the last verdict. */
export async function retry<Result extends Verdict>(
  subject: Subject,
  options: RetryOptions,
  judge: (image: Image) => Result | Promise<Result>,
): Promise<Result> {
  if (subject instanceof Image) return judge(subject);
  const began = performance.now();
  let verdict = await judge(await pictureOf(subject, options));
  try {
    await waitFor(`${nameOf(subject)} to look as expected`, options, async (signal) => {
      for (let pause = FIRST_PAUSE_MS; verdict.pass === Boolean(options.not); pause *= 2) {
        await sleep(Math.min(pause, LONGEST_PAUSE_MS), undefined, { signal });
        verdict = await judge(await pictureOf(subject, { signal, timeout: Infinity }));
      }
    });
    return verdict;
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
    const waited = `\nWaited ${Math.round(performance.now() - began)} ms.`;
    return { ...verdict, message: verdict.message + waited + (await explain(subject)) };
  }
}

/** Throws what every test runner reports as a failed assertion. */
export function enforce({ pass, message }: Verdict, { not = false }: RetryOptions): void {
  if (pass === not) throw new AssertionError({ message, stackStartFn: enforce });
}
