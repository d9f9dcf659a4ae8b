import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A failed step whose message says all that the user needs. */
export class StepError extends Error {}

/** @param {string} message */
export function say(message) {
  process.stderr.write(`mullion: ${message}\n`);
}

/**
 * Runs a program in the project's folder. Its output goes to stderr, which leaves stdout to the
 * command that follows the set-up.
 *
 * @param {string} file
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
export function run(file, args, env = {}) {
  const result = spawnSync(file, args, { cwd: ROOT, env: { ...process.env, ...env }, stdio: [0, 2, 2] });
  if (result.status !== 0) {
    const cause = result.error?.message ?? `status ${result.status ?? result.signal}`;
    throw new StepError(`\`${[file, ...args].join(" ")}\` failed (${cause}).`);
  }
}

/**
 * Runs a script's body, and turns a StepError into a message and an exit status.
 *
 * @param {() => void | Promise<void>} body
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    say(error.message);
    process.exitCode = 1;
  }
}
