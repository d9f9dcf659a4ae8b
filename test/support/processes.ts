import { readFileSync } from "node:fs";

/** A zombie does not count: in a container nobody may be there to reap it. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** The next line of a stream whose writer then pauses. */
export function firstLine(stream) {
  return new Promise((resolve) => stream.once("data", (chunk) => resolve(String(chunk).trim())));
}
