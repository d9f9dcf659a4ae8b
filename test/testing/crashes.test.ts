// A crash fails its test at once, under real runners. No test here would end by itself.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildClient } from "../checking/client.js";
import { project } from "./project.js";

const client = JSON.stringify(await buildClient());
const CRASH = `await view.run("sh", ["-c", "echo last words >&2; kill -SEGV $$"])`;
const FOR_EVER = "await new Promise(() => {})";

test("vitest: a crash and a protocol error fail with a report, and what a test expects does not", async () => {
  const { folder, node } = project({
    "vitest.config.mjs":
      "export default { test: { testTimeout: 600000, server: { deps: { external: [/dist/] } } } };",
    "a.test.mjs": `
      import { once } from "node:events";
      import { createTest, expect, test } from "mullion/testing/vitest";
      test("crash", async ({ view }) => { ${CRASH}; ${FOR_EVER}; });
      test("crash at the end", async ({ view }) => { await (${CRASH}).exited; });
      test("protocol error", async ({ view }) => { await view.run(${client}, ["zero-scale"]); ${FOR_EVER}; });
      createTest({ strict: true })("strict", async ({ view }) => {
        await view.run(${client}, ["no-ack"]);
        ${FOR_EVER};
      });
      test("listens", async ({ view }) => { ${CRASH}; await once(view, "crash"); });
      test("waits", async ({ view }) => { await expect((${CRASH}).firstFrame()).rejects.toThrow("SIGSEGV"); });
      createTest({ failOnCrash: false })("opts out", async ({ view }) => { await (${CRASH}).exited; });
      test("kills", async ({ view, faults }) => {
        for (const kill of [(app) => app.kill(), (app) => faults.kill(app), (app) => process.kill(app.pid, 11)]) {
          const app = await view.run("sleep", ["infinity"]);
          kill(app);
          await app.exited;
        }
      });`,
  });
  const { stdout } = await node(["node_modules/vitest/vitest.mjs", "run", "--reporter=json"]);
  const results = JSON.parse(stdout).testResults[0].assertionResults;
  const failures = Object.fromEntries(results.map(({ title, failureMessages }) => [title, failureMessages]));
  expect(failures).toEqual({
    crash: [expect.stringMatching(/killed by SIGSEGV.*last words.*The report is .*crash\.html/s)],
    "crash at the end": [expect.stringContaining("last words")],
    "protocol error": [expect.stringMatching(/was disconnected.*set_buffer_scale/s)],
    strict: [expect.stringMatching(/buffer-before-ack.*remedy/s)],
    listens: [],
    waits: [],
    "opts out": [],
    kills: [],
  });
  const reports = join(folder, "mullion-reports/a.test.mjs");
  expect(readdirSync(reports)).toEqual([
    "crash-at-the-end.html",
    "crash.html",
    "protocol-error.html",
    "strict.html",
  ]);
  expect(readFileSync(join(reports, "protocol-error.html"), "utf8")).toMatch(
    /set_buffer_scale\(0\).*wl_display@1\.error/s,
  );
});

test("node:test: the same, and with no runner the fixture's close rejects", async () => {
  const { folder, node } = project({
    "a.test.mjs": `
      import assert from "node:assert";
      import { once } from "node:events";
      import { test } from "node:test";
      import { startFixture } from "mullion/testing";
      test("crash", async (t) => { const { view } = await startFixture({}, t); ${CRASH}; ${FOR_EVER}; });
      test("throws", async (t) => { await startFixture({}, t); throw new Error("its own fault"); });
      test("no runner", async () => {
        const { ui, view, close } = await startFixture({ report: false });
        ${CRASH};
        await once(ui, "close");
        await assert.rejects(close(), /last words/);
      });`,
  });
  const { exitCode, all } = await node(["--test-reporter=tap", "a.test.mjs"], {
    MULLION_REPORTS: "elsewhere",
  });
  expect(all).toMatch(/not ok 1 - crash.*last words.*not ok 2 - throws.*\nok 3 - no runner/s);
  expect([exitCode, readdirSync(join(folder, "elsewhere/a.test.mjs"))]).toEqual([
    1,
    ["crash.html", "throws.html"],
  ]);
});
