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
