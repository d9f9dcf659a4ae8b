// Where `toMatchScreenshot` keeps its references: __screenshots__/<test file>/<name>.png.
import { basename, dirname, isAbsolute, join } from "node:path";
import type { RunnerTask } from "vitest";
import { invalid } from "../check.js";
import { InvalidArgumentError } from "../index.js";
import { attemptOf } from "./attempt.js";

const LONGEST_NAME = 60;

/** The test from whose title each path was made. */
const owners = new Map<string, RunnerTask>();

export function referencePath(test: RunnerTask, name: string | undefined): string {
  const { filepath } = test.file;
  const folder = join(dirname(filepath), "__screenshots__", basename(filepath));
  if (name !== undefined) {
    if (name === "" || isAbsolute(name) || name.split("/").includes(".."))
      throw invalid("The screenshot's name", 'a relative name such as "menu" or "menu/open.png"', name);
    return join(folder, name.endsWith(".png") ? name : `${name}.png`);
  }
  const path = join(folder, `${fileNameOf(titlesOf(test))}-${++attemptOf(test).screenshots}.png`);
  const owner = owners.get(path) ?? test;
  owners.set(path, owner);
  if (owner.id === test.id) return path;
  throw new InvalidArgumentError(
    `The tests "${owner.name}" and "${test.name}" would share ${path}. Pass a name to toMatchScreenshot.`,
  );
}

export function titlesOf(test: RunnerTask): string[] {
  const titles: string[] = [];
  for (let task: RunnerTask | undefined = test; task; task = task.suite) titles.unshift(task.name);
  return titles;
}

export function fileNameOf(titles: readonly string[]): string {
  const words = titles.join(" ").match(/[\p{L}\p{N}]+/gu) ?? ["test"];
  // The end of a long title is the test's own, and so the likelier to be unique.
  return [...words.join("-")].slice(-LONGEST_NAME).join("").replace(/^-/, "");
}
