import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";

function inShell(line) {
  const cli = [process.execPath, join(packageRoot, "dist/cli/main.js")];
  return execa("sh", ["-c", `"$0" "$1" ${line}`, ...cli], { reject: false });
}

test.each(["demo --list", "info --json"])("%s ends quietly if its reader has left", async (line) => {
  const child = mullion(line.split(" "), { buffer: { stdout: false } });
  child.stdout.destroy();
  expect(await child).toMatchObject({ exitCode: 0, stderr: "" });
});

test("results that cannot be written are an error, told once and with no stack", async () => {
  const { exitCode, stderr } = await inShell("demo --list >/dev/full");
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^mullion: Cannot write to .*ENOSPC.*$/)]);
});

test("a note that cannot be written leaves the status alone", async () => {
  expect((await inShell("run --host headless no-such-program 2>/dev/full")).exitCode).toBe(127);
});
