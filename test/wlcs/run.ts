// npm run test:wlcs [-- GTEST_ARGS]: runs the Wayland conformance suite against a UI process in this process.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Driver } from "./driver.js";
import { Report } from "./report.js";

const pkgConfig = (...args) => execFileSync("pkg-config", args, { encoding: "utf8" }).trim();

function buildModule(folder) {
  const source = fileURLToPath(new URL("integration.cc", import.meta.url));
  const module = join(folder, "integration.so");
  const flags = ["-std=c++17", "-shared", "-fPIC", "-Wall", "-Wextra", "-Wl,-z,nodelete"];
  const libraries = pkgConfig("--cflags", "--libs", "wayland-client", "wlcs").split(/\s+/);
  execFileSync("g++", [...flags, source, "-o", module, ...libraries], { stdio: "inherit" });
  return module;
}

async function serve(control, driver) {
  for await (const line of createInterface({ input: control })) {
    const [name, ...numbers] = line.split(" ");
    const answer = await driver[name](...numbers.map(Number));
    // Whatever the call set off must be on its way before WLCS goes on.
    await new Promise(setImmediate);
    control.write(`${answer ?? ""}\n`);
  }
}

const folder = mkdtempSync(join(tmpdir(), "mullion-wlcs-"));
const driver = new Driver(join(folder, "display"));
const report = new Report();
process.on("warning", (warning) => report.fault(warning.detail ?? warning.message));
try {
  const args = [buildModule(folder), "--gtest_color=no", ...process.argv.slice(2)];
  const wlcs = spawn(pkgConfig("--variable=test_runner", "wlcs"), args, {
    env: { ...process.env, XDG_RUNTIME_DIR: folder },
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  for (const input of [wlcs.stdout, wlcs.stderr]) {
    createInterface({ input }).on("line", (line) => report.read(line));
  }
  const [[code, signal]] = await Promise.all([once(wlcs, "close"), serve(wlcs.stdio[3], driver)]);
  if (signal || code > 1) report.fault(`WLCS ended with ${signal ?? `status ${code}`}`);
  process.exitCode = report.finish() ? 0 : 1;
} finally {
  await driver.close();
  rmSync(folder, { recursive: true });
}
