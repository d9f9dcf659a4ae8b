// --record, to standard output and when the run is killed.
import { once } from "node:events";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";
import { COUNTER, SOLID, writeScene } from "../support/scenes.js";
import { decodeVideo } from "../support/video.js";

test("- sends Y4M to standard output, and what the run prints to standard error", async () => {
  const cwd = temporaryFolder();
  const scene = writeScene('console.log("hello"); fill(255, 255, 255);');
  const args = ["show", scene, "--size=16x8", "--clock=manual", "--frames=3", "--record", "-"];
  const run = await mullion(args, { cwd, encoding: "buffer", stripFinalNewline: false });
  expect([run.exitCode, Buffer.from(run.stderr).toString(), readdirSync(cwd)]).toEqual([
    0,
    expect.stringContaining("hello"),
    [],
  ]);
  expect(await decodeVideo(run.stdout)).toMatchObject({
    size: "16x8",
    colors: Array(4).fill([255, 255, 255]),
  });
});

test("a reader that stalls holds up nothing, and one that leaves ends the run", async () => {
  const scene = writeScene(`
    let frame = 0;
    page.requestAnimationFrame(function draw() {
      fill(frame, 0, 0);
      if (++frame === 40) console.log("drew on");
      page.requestAnimationFrame(draw);
    });`);
  const child = mullion(["show", scene, "--host=headless", "--size=400x300", "--record=-"], {
    buffer: false,
  });
  child.stdout.on("readable", () => {});
  expect(String(await once(child.stderr, "data"))).toContain("drew on");
  child.stdout.destroy();
  expect((await child).exitCode).toBe(0);
});

test.for([
  ["mp4", COUNTER],
  ["webm", COUNTER],
  ["gif", COUNTER],
  ["png", SOLID],
])("a killed run leaves a .%s that plays", async ([extension, scene]) => {
  const path = join(temporaryFolder(), `a.${extension}`);
  const child = mullion(["show", scene, "--size=64x48", `--record=${path}`]);
  const least = extension === "png" ? 100 : 2000;
  await expect.poll(() => existsSync(path) && statSync(path).size).toBeGreaterThan(least);
  child.kill("SIGKILL");
  await child;
  expect((await decodeVideo(path)).size).toBe("64x48");
});
