// Runs the linter, the formatters, the type checker and the API report. With --write, mends what they can.
import { join } from "node:path";
import { main, ROOT, run } from "./setup/run.js";
import { filesUnder } from "./setup/step.js";

const write = process.argv.includes("--write");
const nativeSources = ["native", "test", "bench", "examples"]
  .flatMap(filesUnder)
  .filter((path) => /\.(c|cc|h)$/.test(path) && !path.includes("/generated/"));

await main(() => {
  run(join(ROOT, "node_modules/.bin/biome"), ["check", "--error-on-warnings", ...(write ? ["--write"] : [])]);
  run("clang-format", [...(write ? ["-i"] : ["--dry-run", "--Werror"]), ...nativeSources]);
  run(join(ROOT, "node_modules/.bin/tsc"), []);
  run(process.execPath, ["--import", "tsx", "scripts/api-report.ts", ...(write ? ["--write"] : [])]);
});
