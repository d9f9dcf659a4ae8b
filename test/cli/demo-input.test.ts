// The demos as a user drives them, on an X server with no window manager.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";
import { startXvfb } from "../support/xvfb.js";

const CRASHED = [0x2b, 0x2d, 0x33];

async function start(...args) {
  const xvfb = await startXvfb({ width: 700, height: 400 });
  onTestFinished(() => xvfb.stop());
  const cwd = temporaryFolder();
  const child = mullion(["demo", ...args], { cwd, env: { ...xvfb.env, SHELL: "/bin/sh" } });
  const pixel = async (x, y) => (await xvfb.screenshot()).pixel(x, y);
  return { child, cwd, pixel, xdotool: (...words) => xvfb.run("xdotool", ...words) };
}

test("the windows lie apart, K kills what is under the pointer, and Esc ends the run", async () => {
  const { child, pixel, xdotool } = await start("windows", "--size=300x200");
  await xdotool("mousemove", 380, 150);
  const children = () =>
    readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8").trim().split(" ");
  await expect.poll(() => children().length).toBe(4);
  // K does nothing to a view that is still loading.
  await expect.poll(() => xdotool("key", "k").then(() => pixel(368, 36))).toEqual(CRASHED);
  await xdotool("key", "Escape");
  expect((await child).exitCode).toBe(0);
});

test("the cube's terminal takes a click and then the keys, and q ends the run once it has lost them", async () => {
  const { child, cwd, pixel, xdotool } = await start("cube", "--size=200x200");
  await expect.poll(() => pixel(34, 34)).toEqual([0x23, 0x28, 0x48]);
  const type = async () => {
    await xdotool("mousemove", 122, 145, "click", 1, "sleep", 0.5, "type", "echo >typed\n");
    return existsSync(join(cwd, "typed"));
  };
  await expect.poll(type).toBe(true);
  await xdotool("mousemove", 36, 36, "click", 1, "key", "q");
  expect((await child).exitCode).toBe(0);
});
