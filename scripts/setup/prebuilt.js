// The binaries that a tarball carries, so that installing it needs no compiler.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { ROOT, StepError, say } from "./run.js";

const PREBUILT = join(ROOT, "prebuilt");

/** The newest symbols that the binaries may ask for: those of Debian 12. */
const BASELINE = ["GLIBC_2.36", "GLIBCXX_3.4.30", "CXXABI_1.3.13"];

/** The files that binding.gyp's targets make. */
function builtBinaries() {
  const targets = readFileSync(join(ROOT, "binding.gyp"), "utf8").matchAll(/'target_name': '(.+?)'/g);
  return [...targets]
    .map(([, name]) => join(ROOT, `build/Release/${name}`))
    .map((path) => (existsSync(`${path}.node`) ? `${path}.node` : path));
}

/** @param {string} path */
function versionsPastBaseline(path) {
  const versions = readFileSync(path, "latin1").match(/(GLIBC|GLIBCXX|CXXABI)_\d[\d.]*(?=\0)/g) ?? [];
  return versions.filter((version) =>
    BASELINE.some(
      (newest) =>
        version.split("_")[0] === newest.split("_")[0] &&
        version.localeCompare(newest, "en", { numeric: true }) > 0,
    ),
  );
}

export function removePrebuilt() {
  rmSync(PREBUILT, { recursive: true, force: true });
}

/**
 * Copies the checkout's binaries to where src/system/addons.ts looks for them in a package.
 *
 * @param {{ publishing: boolean }} options
 */
export function storePrebuilt({ publishing }) {
  const binaries = builtBinaries();
  const tooNew = [...new Set(binaries.flatMap(versionsPastBaseline))];
  if (tooNew.length > 0) {
    const message = `these binaries need ${tooNew.join(", ")}, so older systems would compile. Pack on Debian 12.`;
    if (publishing) throw new StepError(message);
    say(message);
  }
  removePrebuilt();
  for (const path of binaries) cpSync(path, join(PREBUILT, `linux-${process.arch}`, basename(path)));
}

/** Why the packed binaries do not work here, if they do not. */
export function prebuiltObstacle() {
  const check = join(ROOT, "dist/system/check-binaries.js");
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [check], { encoding: "utf8" });
  if (status === 0) return undefined;
  const reason = (stdout || stderr).trim() || `loading them ended with ${signal}`;
  return { reason, onlyLibraries: status === 2 };
}
