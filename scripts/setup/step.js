import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./run.js";

/**
 * Every file at or below a path of the project, relative to the project.
 *
 * @param {string} path
 * @returns {string[]}
 */
export function filesUnder(path) {
  const stats = statSync(join(ROOT, path), { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [path];
  return readdirSync(join(ROOT, path))
    .filter((name) => name !== "node_modules")
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * Runs `action` unless it last succeeded on the same inputs. The stamp lies among the step's outputs,
 * so deleting those runs the step again.
 *
 * @param {{ stamp: string, inputs: string[], settings?: string }} step
 * @param {() => void | Promise<void>} action
 */
export async function whenChanged({ stamp, inputs, settings = "" }, action) {
  const hash = createHash("sha1").update(settings);
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(ROOT, file)));
  const digest = hash.digest("hex");
  const path = join(ROOT, stamp);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  rmSync(path, { force: true });
  await action();
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, digest);
}
