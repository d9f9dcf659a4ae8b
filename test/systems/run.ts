// Builds a copy of the checkout on each system, and runs the main suite and `mullion selftest` there.
//
//   npm run test:systems [-- [SYSTEM...] [VITEST_ARGUMENT...]]
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";
import { copyCheckout } from "../support/checkout.js";
import { CACHE } from "../support/debian-root.js";
import { type Run, SYSTEMS } from "./systems.js";

const MULLION = ["node", "dist/cli/main.js"];

/** The library that is loaded counts, not the one that pkg-config knows. */
const VERSIONS = `
  const read = (path) => require("node:fs").readFileSync(path, "utf8");
  require("./build/Release/wayland.node");
  const system = /PRETTY_NAME="(.*)"/.exec(read("/etc/os-release"))[1];
  const wayland = /libwayland-server\\.so\\.0\\.([\\d.]+)/.exec(read("/proc/self/maps"))[1];
  [system, "Node " + process.versions.node, "libwayland 1." + wayland].join(", ")`;

async function describe(run: Run) {
  const { driver } = JSON.parse((await run([...MULLION, "info", "--json"])).stdout);
  return `${(await run(["node", "--print", VERSIONS])).stdout}, ${driver?.version}`;
}

/** The packages hold nothing that is compiled at install, so they serve on every system. */
async function copyNpmPackages(checkout: string) {
  const stamp = (folder: string) => readFileSync(join(folder, "node_modules/.stamp"), "utf8");
  if (existsSync(join(checkout, "node_modules/.stamp")) && stamp(checkout) === stamp(packageRoot)) return;
  await execa("rm", ["-rf", join(checkout, "node_modules")]);
  await execa("cp", ["--archive", "--reflink=auto", join(packageRoot, "node_modules"), checkout]);
}

async function check(name: string, vitestArguments: string[]) {
  const checkout = join(CACHE, "checkouts", name);
  await copyCheckout(checkout);
  await copyNpmPackages(checkout);
  const run = await SYSTEMS[name](checkout);
  const shown = { stdio: "inherit", reject: false };
  if ((await run(["node", "scripts/setup.js", "test"], shown)).failed) return { failed: ["the build"] };
  const results = {
    "the main suite": await run(["npm", "test", "--", ...vitestArguments], shown),
    "mullion selftest": await run([...MULLION, "selftest"], shown),
  };
  return {
    failed: Object.keys(results).filter((step) => results[step].failed),
    versions: await describe(run),
  };
}

const args = process.argv.slice(2);
const named = args.filter((arg) => Object.hasOwn(SYSTEMS, arg));
const summary: string[] = [];
for (const name of named.length > 0 ? named : Object.keys(SYSTEMS)) {
  console.log(`\n== ${name}`);
  const vitestArguments = args.filter((arg) => !named.includes(arg));
  const { failed, versions } = await check(name, vitestArguments).catch((error) => {
    console.error(error.message);
    return { failed: ["the set-up"] };
  });
  if (failed.length > 0) process.exitCode = 1;
  const verdict = failed.length > 0 ? `FAILED in ${failed.join(" and ")}` : "passed";
  summary.push(`${name}: ${verdict}${versions ? ` (${versions})` : ""}`);
}
console.log(`\n${summary.join("\n")}`);
