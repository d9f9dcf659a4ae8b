import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";

const example = (name) => join(packageRoot, "examples/testing", name);
const RUN = ["run", "--size", "400x300", "--control", "--accessibility", "--"];

test("the shell example passes", async () => {
  const cwd = temporaryFolder();
  symlinkSync(join(packageRoot, "dist/cli/main.js"), join(cwd, "mullion"));
  const env = { PATH: `${cwd}:${process.env.PATH}` };
  const { exitCode, stdout, stderr } = await mullion([...RUN, "sh", example("tests.sh")], { cwd, env });
  expect(exitCode, stderr).toBe(0);
  expect([stdout, existsSync(join(cwd, "greeting.png"))]).toEqual([
    expect.stringContaining('- button "OK"'),
    true,
  ]);
});

test("the pytest example passes", async () => {
  const pytest = [
    "/usr/bin/python3",
    "-B",
    "-m",
    "pytest",
    "-p",
    "no:cacheprovider",
    example("test_greeting.py"),
  ];
  const { exitCode, stdout } = await mullion([...RUN, ...pytest]);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining("1 passed")]);
});
