// The install script runs this to learn whether the packed binaries work here. One that does not may crash it.
// It prints the obstacle, and exits with 1, or with 2 if system libraries are all that is missing.
import { spawnSync } from "node:child_process";
import { constants } from "node:os";
import { messageOf } from "../errors.js";
import { binariesIn, PREBUILT } from "./addons.js";
import { explainMissingLibraries } from "./missing-libraries.js";

/** Throws unless the loader finds every library and every symbol. */
function load(path: string): void {
  if (path.endsWith(".node")) {
    process.dlopen({ exports: {} }, path, constants.dlopen.RTLD_NOW);
    return;
  }
  // With no arguments, a program of ours only says how it is used.
  const { error, signal, stderr } = spawnSync(path, {
    encoding: "utf8",
    env: { ...process.env, LD_BIND_NOW: "1" },
  });
  if (error) throw error;
  if (signal || stderr.startsWith(`${path}: `))
    throw new Error(stderr.trim() || `${path} ended with ${signal}`);
}

function fail(status: number, obstacle: string): never {
  console.log(obstacle);
  process.exit(status);
}

const binaries = binariesIn(PREBUILT);
if (binaries.length === 0) fail(1, `the package has none for ${process.arch}`);
let missing: string | undefined;
for (const path of binaries) {
  try {
    load(path);
  } catch (error) {
    missing = explainMissingLibraries(error, binaries) ?? fail(1, messageOf(error));
  }
}
if (missing) fail(2, missing);
