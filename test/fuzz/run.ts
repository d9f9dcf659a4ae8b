// Fuzzes the parsers, each in a process of its own with a cap on its heap.
//
//   npm run fuzz -- [SECONDS] [TARGET...]
//   npm run fuzz -- TARGET --replay FILE
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";
import { TARGETS } from "./targets.js";

const HEAP_MB = 400;
/** For starting, and for the inputs that earlier runs have kept. */
const GRACE_SECONDS = 120;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { replay: { type: "string" } },
});
const seconds = /^\d+$/.test(positionals[0]) ? Number(positionals.shift()) : 20;
const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) {
  console.error(`There is no target ${unknown}. There are ${Object.keys(TARGETS).join(", ")}.`);
  process.exit(2);
}

for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  if (values.replay) {
    console.log(
      `${name}: ${(await TARGETS[name].run(readFileSync(values.replay))) ? "accepted" : "refused"}`,
    );
    continue;
  }
  const folder = join(packageRoot, "build/fuzz", name);
  const worker = fileURLToPath(new URL("worker.ts", import.meta.url));
  const { failed, timedOut, signal, stdout, stderr } = await execa(
    process.execPath,
    [`--max-old-space-size=${HEAP_MB}`, "--import", "tsx", worker, name, String(seconds), folder],
    { reject: false, timeout: 1000 * (seconds + GRACE_SECONDS), killSignal: "SIGKILL" },
  );
  if (!failed) {
    console.log(`${name}: ${stdout}`);
    continue;
  }
  const kept = join(folder, `failure-${Date.now()}`);
  copyFileSync(join(folder, "input"), kept);
  console.error(
    `${name} FAILED: ${timedOut ? "It hangs." : `${signal ?? ""} ${stderr}`}\nnpm run fuzz -- ${name} --replay ${kept}`,
  );
  process.exitCode = 1;
}
process.exit();
