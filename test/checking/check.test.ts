import { expect, test } from "vitest";
import { mullion } from "../support/cli.js";
import { buildClient } from "./client.js";

const client = await buildClient();
const run = (flags, ...args) => mullion(["run", "--size", "65x49", ...flags, "--", client, ...args]);

test("a client that keeps to the protocol passes, and one that does not is told what to do", async () => {
  const [good, forgiven, bad] = await Promise.all([
    run(["--check"], "none", "5"),
    run([], "no-ack", "5"),
    run(["--check"], "no-ack", "5"),
  ]);
  expect(good).toMatchObject({ exitCode: 0, stdout: "No problems in 5 frames." });
  expect(forgiven).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
  expect(bad.exitCode).toBe(1);
  expect(bad.stdout).toMatch(
    /^buffer-before-ack: .*\n {2}request: wl_surface@(\d+)\.commit, .*\n {2}surface: wl_surface@\1\n.*Weston\n {2}remedy: .*\n\n1 problem in 5 frames\.$/,
  );
});

test("a protocol error is printed, and under --check it is a problem although the client exits with 0", async () => {
  const [plain, checked] = await Promise.all([
    run([], "zero-scale"),
    run(["--check", "--json"], "zero-scale"),
  ]);
  expect(plain.exitCode).toBe(0);
  expect(plain.stderr).toMatch(/mullion: .* was disconnected .*wl_surface error 0.*\n.*set_buffer_scale/);
  expect(checked.exitCode).toBe(1);
  expect(JSON.parse(checked.stdout)).toMatchObject({
    ok: false,
    problems: [
      { kind: "protocol-error", surface: expect.any(Number), request: expect.stringContaining("scale") },
    ],
  });
});

test("--json keeps stdout for the verdict, which says when there was nothing to check", async () => {
  const args = ["run", "--check", "--json", "--", "sh", "-c", "cat; exit 3"];
  const { exitCode, stdout, stderr } = await mullion(args, { input: "noise" });
  expect([exitCode, stderr]).toEqual([3, "noise"]);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    status: 3,
    problems: [],
    notes: ["sh drew nothing, so no buffer was checked.", "The run ended with status 3."],
  });
});
