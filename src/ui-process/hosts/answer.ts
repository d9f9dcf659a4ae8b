import { HostError } from "../../errors.js";
import type { Listeners } from "../../listeners.js";
import { waitFor } from "../../wait.js";
import { ANSWER_TIMEOUT_MS } from "./limits.js";

/** Waits for a display to answer. Rejects if it hangs up or stays silent. */
export function answerOf(
  connection: { readonly onEnd: Listeners<[reason: "lost" | "closed"]> },
  who: string,
  ask: (done: () => void) => void,
): Promise<void> {
  let stopWatching = (): void => {};
  const answer = (): Promise<void> =>
    new Promise((resolve, reject) => {
      stopWatching = connection.onEnd.add(() => reject(new HostError(`The connection to ${who} has ended`)));
      ask(resolve);
    });
  return waitFor(`an answer from ${who}`, { timeout: ANSWER_TIMEOUT_MS }, answer).finally(() =>
    stopWatching(),
  );
}
