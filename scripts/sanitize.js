// Runs the tests with the addons built under AddressSanitizer and UBSan. Arguments go to vitest. The next
// `npm run build` makes ordinary addons again.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { main, ROOT, run, StepError } from "./setup/run.js";

/** @param {string} name */
const library = (name) => execFileSync("g++", [`-print-file-name=${name}`], { encoding: "utf8" }).trim();

await main(() => {
  run(process.execPath, ["scripts/setup.js", "test"], { MULLION_SANITIZE: "1" });
  // Reports go to files, since a test may take a child's death for the crash that it asked for.
  const folder = mkdtempSync(join(tmpdir(), "mullion-sanitize-"));
  const log = `log_path=${join(folder, "report")}`;
  try {
    run(
      join(ROOT, "node_modules/.bin/vitest"),
      ["run", "--project", "main", "--testTimeout", "300000", ...process.argv.slice(2)],
      {
        // Node itself is not instrumented, so the runtime must be there before it starts.
        LD_PRELOAD: `${library("libasan.so")} ${library("libstdc++.so")}`,
        // Node and Mesa do not free everything at exit; `npm run soak` looks for leaks. Tests send SIGSEGV.
        ASAN_OPTIONS: `detect_leaks=0:handle_segv=0:allocator_may_return_null=1:${log}`,
        UBSAN_OPTIONS: `print_stacktrace=1:${log}`,
      },
    );
  } finally {
    const reports = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
    rmSync(folder, { recursive: true });
    for (const report of reports) process.stderr.write(report);
    if (reports.length > 0) process.exitCode = 1;
  }
  if (process.exitCode) throw new StepError("the sanitizers reported the faults above.");
});
