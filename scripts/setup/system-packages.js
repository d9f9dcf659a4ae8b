import { spawnSync } from "node:child_process";
import { PACKAGE_GROUPS } from "./packages.js";
import { run, StepError, say } from "./run.js";

/**
 * The packages among `wanted` that dpkg does not have, or undefined where there is no dpkg.
 *
 * @param {string[]} wanted
 */
function missingPackages(wanted) {
  const format = ["$", "{Package} $", "{db:Status-Status}\\n"].join("");
  const query = spawnSync("dpkg-query", ["--show", "--showformat", format, ...wanted], { encoding: "utf8" });
  if (query.error) return undefined;
  const lines = new Set(query.stdout.split("\n"));
  return wanted.filter((name) => !lines.has(`${name} installed`));
}

/** @param {string[]} args */
function aptGet(args) {
  const command = [
    "DEBIAN_FRONTEND=noninteractive",
    "apt-get",
    "-q",
    "-o",
    "DPkg::Lock::Timeout=300",
    ...args,
  ];
  if (process.getuid?.() === 0) run("env", command);
  else run("sudo", ["env", ...command]);
}

/**
 * Installs what is missing of the named package groups.
 *
 * @param {string[]} groups
 */
export function installSystemPackages(groups) {
  const wanted = [...new Set(groups.flatMap(packagesOf))];
  const missing = missingPackages(wanted);
  if (!missing) {
    say(
      `this is not Debian. If a step fails, install your distribution's equivalents of: ${wanted.join(" ")}`,
    );
    return;
  }
  if (missing.length === 0) return;
  say(`installing Debian packages: ${missing.join(" ")}`);
  try {
    aptGet(["update"]);
    aptGet(["install", "-y", "--no-install-recommends", ...missing]);
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    throw new StepError(
      `${error.message}\nRun this as root, then try again:\n  apt-get install ${missing.join(" ")}`,
    );
  }
}

/** @param {string} group */
function packagesOf(group) {
  const packages = PACKAGE_GROUPS[group];
  if (packages) return packages;
  throw new StepError(
    `there is no package group "${group}". Use: ${Object.keys(PACKAGE_GROUPS).join(", ")}.`,
  );
}
