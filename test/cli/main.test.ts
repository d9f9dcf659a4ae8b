import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";

/** A copy of the command line that says on stderr whether V8 took its bytecode. */
function copyOfCli() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-cli-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(packageRoot, "dist/cli"), join(folder, "cli"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packageRoot, join(folder, "node_modules/mullion"));
  const spy = join(folder, "spy.cjs");
  writeFileSync(
    spy,
    `const { prototype } = require("node:vm").Script;
    const run = prototype.runInThisContext;
    prototype.runInThisContext = function () {
      console.error(this.cachedDataRejected === false ? "stored" : "compiled");
      return run.call(this);
    };`,
  );
  return {
    file: (name: string) => join(folder, "cli", name),
    run: (...args: string[]) =>
      execa(process.execPath, ["--require", spy, join(folder, "cli/main.js"), ...args]),
    help: (...flags: string[]) =>
      execa(process.execPath, [...flags, "--require", spy, join(folder, "cli/main.js"), "--help"]),
  };
}

const usual = expect.stringContaining("Show what other processes render");

test("the command line starts from stored bytecode", async () => {
  expect(await copyOfCli().help()).toMatchObject({ stdout: usual, stderr: "stored" });
});

test("bytecode that is for other flags, cut short or missing is passed over", async () => {
  const { file, help } = copyOfCli();
  const compiled = { stdout: usual, stderr: "compiled" };
  expect(await help("--no-lazy")).toMatchObject(compiled);
  const path = file("commands.bytecode");
  writeFileSync(path, readFileSync(path).subarray(0, -1000));
  expect(await help()).toMatchObject(compiled);
  rmSync(path);
  expect(await help()).toMatchObject(compiled);
});

test("an edit that keeps the source's length takes effect", async () => {
  const { file, help } = copyOfCli();
  const path = file("commands.js");
  writeFileSync(path, readFileSync(path, "utf8").replace('"use strict";', 'throw "EDIT";'));
  await expect(help()).rejects.toThrow("EDIT");
});

test("a plain run loads one script, and another for each feature that it asks for", async () => {
  const { file, run } = copyOfCli();
  const plain = ["run", "--host", "headless", "--renderer", "software"];
  expect((await run(...plain, "--", "true")).stderr).toBe("stored");
  const { stderr } = await run(...plain, "--trace", file("trace.json"), "--", "true");
  expect(stderr).toMatch(/^stored(\nstored)+$/);
});

test("the script of every run is ASCII, which V8 holds in half the memory", () => {
  const source = readFileSync(join(packageRoot, "dist/cli/commands.js"), "utf8");
  expect(source.match(/.{0,20}\P{ASCII}/gu)).toBeNull();
});
