// Runs the tests with the addons built under AddressSanitizer and UBSan. Arguments go to vitest. The next
// `npm run build` makes ordinary addons again.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { main, ROOT, run, StepError } from "./setup/run.js";

const OPTIONS = [
  // Node and Mesa do not free everything at exit; `npm run soak` looks for leaks.
  "detect_leaks=0",
  // Tests send SIGSEGV, and ask for more memory than there is.
  "handle_segv=0",
  "allocator_may_return_null=1",
  // Only the library that holds these options comes before the runtime.
  "verify_asan_link_order=0",
].join(":");

/**
 * Makes a copy of Node that loads the sanitizer's runtime, which must be there before any addon is.
 * LD_PRELOAD would also reach every other program that a test starts, and would not reach the sandbox.
 *
 * @param {string} folder
 */
function sanitizedNode(folder) {
  // The sandbox drops the environment too, but it can read this folder.
  const defaults = join(ROOT, "build/Release/sanitizer-options.so");
  const source = join(folder, "options.cc");
  writeFileSync(source, `extern "C" const char* __asan_default_options() { return "${OPTIONS}"; }\n`);
  run("g++", ["-shared", "-fPIC", "-o", defaults, source]);
  const runtime = execFileSync("g++", ["-print-file-name=libasan.so"], { encoding: "utf8" }).trim();
  const node = join(folder, "node");
  copyFileSync(process.execPath, node);
  // Each call puts its library first. One call for both would sort them by path.
  for (const library of [realpathSync(runtime), defaults]) run("patchelf", ["--add-needed", library, node]);
  return node;
}

/**
 * Prints the reports in a folder, and throws if there are any.
 *
 * @param {string} folder
 */
function expectNoReports(folder) {
  const names = readdirSync(folder);
  for (const name of names) process.stderr.write(readFileSync(join(folder, name)));
  if (names.length > 0) throw new StepError("the sanitizers reported the faults above.");
}

await main(() => {
  // Unoptimized code keeps every access for the sanitizers to see, and compiles sooner.
  const build = { MULLION_SANITIZE: "1", CXXFLAGS: `${process.env.CXXFLAGS ?? ""} -O0 -g1` };
  run(process.execPath, ["scripts/setup.js", "test", "sanitize"], build);
  const folder = mkdtempSync(join(tmpdir(), "mullion-sanitize-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  // Reports go to files, since a test may take a child's death for the crash that it asked for.
  const reports = join(folder, "reports");
  mkdirSync(reports);
  const log = `log_path="${join(reports, "report")}"`;
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project", "main", "--testTimeout", "300000"];
  try {
    run(sanitizedNode(folder), [...vitest, ...process.argv.slice(2)], {
      PATH: `${folder}${delimiter}${process.env.PATH}`,
      ASAN_OPTIONS: `${OPTIONS}:${log}`,
      // GCC's UBSan writes only its summary to the file. The rest goes to the process's stderr.
      UBSAN_OPTIONS: `print_stacktrace=1:print_summary=1:report_error_type=1:${log}`,
    });
  } finally {
    expectNoReports(reports);
  }
});
