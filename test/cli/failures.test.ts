import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { Image } from "mullion";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";

const SOLID = join(packageRoot, "test/scenes/solid.mjs");

test("--timeout ends with 124, says what stood in the way, and saves the screenshot and the report", async () => {
  const cwd = temporaryFolder();
  const flags = ["--size", "40x30", "--timeout", "1", "--screenshot", "out.png", "--report", "report"];
  const { exitCode, stdout, stderr } = await mullion(
    ["run", ...flags, "--", "sh", "-c", "echo '<b>out'; exec sleep infinity"],
    { cwd },
  );
  expect([exitCode, stdout]).toEqual([124, "<b>out"]);
  expect(stderr).toMatch(/timed out after 1 s waiting for sh to exit\.\n.*never connected/);
  expect((await Image.load(join(cwd, "out.png"))).width).toBe(40);
  const report = readFileSync(join(cwd, "report/index.html"), "utf8");
  expect(report).toMatch(/Exit status 124.*timed out after.*data:image\/png.*&#60;b&#62;out/s);
  expect((await mullion(["run", "--timeout", "60", "--", "sh", "-c", "exit 5"])).exitCode).toBe(5);
});

test("an area that keeps changing is named, and --mask leaves it out", async () => {
  const cwd = temporaryFolder();
  const run = (...flags) =>
    mullion(
      ["run", "--size", "350x300", "--floating", "--screenshot", "out.png", ...flags, "weston-simple-shm"],
      { cwd },
    );
  const restless = await run("--stable", "--timeout", "3");
  expect(restless.exitCode).toBe(124);
  // Its pattern moves inside a margin of 20 pixels.
  const [, mask] = /The area 210x210 at \(70, 45\) keeps changing\. Leave it out with --mask (\S+)\./.exec(
    restless.stderr,
  );
  expect(await run("--stable-for", "0.2", "--mask", mask)).toMatchObject({ exitCode: 0, stderr: "" });
  expect((await Image.load(join(cwd, "out.png"))).pixel(70, 45)).toEqual([255, 0, 255, 255]);
  expect((await run("--mask", "1,2,3")).stderr).toContain("X,Y,WIDTH,HEIGHT");
});

test("a trace that does not fit on its disk is a failure", async () => {
  const { exitCode, stderr } = await mullion(["run", "--trace", "/dev/full", "--", "true"]);
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/^mullion: Cannot write the trace to \/dev\/full: ENOSPC.*$/),
  ]);
});

function withDescriptors(limit, args) {
  const cli = [process.execPath, join(packageRoot, "dist/cli/main.js"), ...args];
  return execa("sh", ["-c", `ulimit -n ${limit}; exec "$@"`, "sh", ...cli], { reject: false });
}

test.each([24, 40])("with %i descriptors the remedy is given, and no stack", async (limit) => {
  const show = ["show", "--host", "headless", "--frames", "1", ...Array(8).fill(SOLID)];
  const { exitCode, stderr } = await withDescriptors(limit, show);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("ulimit -n 1024")]);
  expect(stderr).not.toMatch(/internal error|^ +at /m);
});

test("a command that cannot start for lack of descriptors gets the same remedy", async () => {
  const { stderr } = await withDescriptors(24, ["run", "--host", "headless", "true"]);
  expect(stderr).toMatch(/^mullion: .*\n.*ulimit -n 1024`\.$/);
});

// Each further descriptor takes a run one step further, and not every step says why it has failed.
test.each([
  ["a program's buffer", ["--frames", "1", "weston-simple-shm"], 24, /simple-shm was disconnected/],
  ["Xwayland", ["--x11", "xprop", "-root"], 32, /Xwayland/],
])("every limit that is too low for %s gets the remedy", async (_what, args, lowest, expected) => {
  const failures = [];
  for (let limit = lowest; ; limit++) {
    const { exitCode, stderr } = await withDescriptors(limit, [
      "run",
      "--host",
      "headless",
      "--size",
      "40x30",
      ...args,
    ]);
    if (exitCode === 0 && !stderr.includes("mullion:")) break;
    expect(stderr, `with ${limit} descriptors`).toContain("ulimit -n 1024");
    expect(stderr).not.toMatch(/internal error|Correct the request/);
    failures.push(stderr);
  }
  expect(failures).toContainEqual(expect.stringMatching(expected));
});
