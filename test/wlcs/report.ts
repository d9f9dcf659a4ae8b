import { EXPECTED_FAILURES } from "./expected-failures.js";

/** Reads the output of WLCS, and judges it against the expected failures. */
export class Report {
  #counts = { passed: 0, skipped: 0, "failed as expected": 0 };
  #problems = [];
  #skipReasons = new Map();
  /** The test that is running, and what it has printed. */
  #test;

  read(line) {
    const [, mark, name] = /^\[ *(RUN|OK|SKIP|FAILED) *\] ([^\s,]+)/.exec(line) ?? [];
    if (mark === "RUN") this.#test = { name, lines: [] };
    else if (mark && name === this.#test?.name) this.#judge(mark);
    else if (this.#test) this.#test.lines.push(line);
    // Such as the answer to --help or --gtest_list_tests.
    else if (line && !line.startsWith("[")) console.log(line);
  }

  fault(message) {
    this.#problem(`${this.#test?.name ?? "outside any test"}: ${message}`, this.#test?.lines);
  }

  /** Prints the summary, and returns whether all is as expected. */
  finish() {
    if (this.#test) this.fault("it never finished");
    if (Object.values(this.#counts).every((count) => count === 0)) this.#problem("no test ran as expected");
    for (const [reason, count] of this.#skipReasons) console.log(`${count} skipped: ${reason}`);
    const counts = Object.entries(this.#counts).map(([outcome, count]) => `${count} ${outcome}`);
    console.log(`WLCS: ${counts.join(", ")}, ${this.#problems.length} unexpected`);
    for (const problem of this.#problems) console.log(`  ${problem}`);
    return this.#problems.length === 0;
  }

  #judge(mark) {
    const { name, lines } = this.#test;
    const expected = EXPECTED_FAILURES.find(({ tests }) => tests.test(name));
    this.#test = undefined;
    if (mark === "SKIP") this.#skip(lines);
    else if (mark === "OK" && expected) this.#problem(`${name} passed, but is listed as an expected failure`);
    else if (mark === "OK") this.#counts.passed++;
    else if (expected) this.#excuse(name, expected.reason);
    else this.#problem(`${name} failed`, lines);
  }

  #excuse(name, reason) {
    this.#counts["failed as expected"]++;
    console.log(`${name} failed as expected. ${reason}`);
  }

  #skip(lines) {
    const reason = lines.find((line) => line.startsWith("[ "))?.replace(/^\[ *\] /, "");
    this.#counts.skipped++;
    this.#skipReasons.set(reason, (this.#skipReasons.get(reason) ?? 0) + 1);
  }

  #problem(summary, lines = []) {
    this.#problems.push(summary);
    console.log([summary, ...lines].join("\n    "));
  }
}
