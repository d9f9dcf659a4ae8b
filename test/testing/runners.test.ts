// The built kit as a user's project sees it, under real runners.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Image } from "mullion";
import { expect, test } from "mullion/testing/vitest";
import { isRunning } from "../support/processes.js";
import { project } from "./project.js";

const START_CHILD = `
  const app = await view.run("sleep", ["infinity"]);
  (await import("node:fs")).appendFileSync("pids", app.pid + "\\n");`;

const livingChildren = (folder) =>
  readFileSync(join(folder, "pids"), "utf8").trim().split("\n").map(isRunning);

test("vitest: references are written, checked and updated, and a failed test is cleaned up", async () => {
  const { folder, node } = project({
    "vitest.config.mjs":
      "export default { test: { testTimeout: 60000, server: { deps: { external: [/dist/] } } } };",
    "a.test.mjs": `
      import { describe } from "vitest";
      import { expect, test } from "mullion/testing/vitest";
      describe("the window", () => test("is one/colour", async ({ window, view }) => {
        ${START_CHILD}
        view.visible = false;
        window.background = process.env.COLOR;
        await expect(window).toMatchScreenshot({ quiet: 0, timeout: process.env.FAIL ? 10 : undefined });
        await expect(window).toMatchScreenshot("named", { quiet: 0 });
      }));`,
  });
  const vitest = (env, ...args) => node(["node_modules/vitest/vitest.mjs", "run", ...args], env);
  const shots = join(folder, "__screenshots__/a.test.mjs");

  const missing = await vitest({ COLOR: "red", CI: "1" });
  expect(missing).toMatchObject({ exitCode: 1, all: expect.stringContaining("There is no reference") });
  expect(existsSync(shots)).toBe(false);
  expect(await vitest({ COLOR: "red" })).toMatchObject({ exitCode: 0 });
  expect(readdirSync(shots)).toEqual(["named.png", "the-window-is-one-colour-1.png"]);
  const failed = await vitest({ COLOR: "blue", FAIL: "1" });
  expect(failed.all).toMatch(/#0000ff instead of #ff0000.*Run vitest -u/s);
  expect([failed.exitCode, readdirSync(join(shots, "failures")).length]).toEqual([1, 3]);
  expect(await vitest({ COLOR: "blue", CI: "1" }, "-u")).toMatchObject({ exitCode: 0 });
  await expect(await Image.load(join(shots, "named.png"))).toHaveColor("blue");
  expect(livingChildren(folder)).toEqual([false, false, false, false]);
}, 240_000);

test("node:test, with vitest absent: failing and hanging tests are cleaned up, and Node exits", async () => {
  const { folder, node } = project({
    "no-vitest.mjs": `
      export const resolve = (name, context, next) =>
        name.includes("vitest") ? Promise.reject(new Error("vitest is not installed")) : next(name, context);`,
    "register.mjs": `(await import("node:module")).register("./no-vitest.mjs", import.meta.url);`,
    "a.test.mjs": `
      import { test } from "node:test";
      import { assertColor, assertScreenshot, startFixture } from "mullion/testing";
      test("passes", async (t) => {
        const { window } = await startFixture({ background: "teal" }, t);
        await assertColor(window, "teal");
        await assertScreenshot(window, new URL("teal.png", import.meta.url), { quiet: 0 });
      });
      test("fails", async (t) => {
        const { window, view } = await startFixture({}, t);
        ${START_CHILD}
        await assertColor(window, "teal", { timeout: 10 });
      });
      test("hangs", { timeout: 1 }, async (t) => {
        await startFixture({}, t);
        await new Promise(() => {});
      });`,
  });
  const { exitCode, all } = await node(["--import", "./register.mjs", "--test-reporter=tap", "a.test.mjs"]);
  expect(all).toMatch(/\nok 1 - passes.*not ok 2 - fails.*never connected.*not ok 3 - hangs/s);
  expect([exitCode, livingChildren(folder)]).toEqual([1, [false]]);
  await expect(await Image.load(join(folder, "teal.png"))).toHaveColor("teal");
});
