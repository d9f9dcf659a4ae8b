// What a host, a file or the program itself may do to the UI process.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { besideNeighbour } from "../support/neighbour.js";
import { writeFiles } from "../support/scenes.js";
import { startXvfb } from "../support/xvfb.js";

test("a window that is resized every 2 ms on a stopped X server holds up no other", async () => {
  const xvfb = await startXvfb();
  onTestFinished(() => xvfb.stop("SIGKILL"));
  const size = await besideNeighbour(
    `const { setTimeout: sleep } = await import("node:timers/promises");
    const shown = await mullion.UIProcess.start({ host: "x11", renderer: "software" });
    const stuck = await shown.createWindow({ width: 100, height: 100 });
    process.kill(args.pid, "SIGSTOP");
    for (let count = 0; count < 500; count++) {
      stuck.resize(200 + count, 200);
      await (count % 100 === 0 ? neighbour.draws() : sleep(2));
    }
    await neighbour.draws();
    process.kill(args.pid, "SIGCONT");
    while (stuck.width !== 699) await neighbour.draws(1);
    await shown.close();
    return [stuck.width, stuck.height];`,
    { args: { pid: xvfb.pid }, env: { DISPLAY: xvfb.env.DISPLAY }, heapMb: 64 },
  );
  expect(size).toEqual([699, 200]);
});

test("a JSON input with a number that is too large is refused by name", async () => {
  const input = writeFiles({ "big.json": "[1e999]" });
  const kernel = writeFiles({
    "k.comp":
      "layout(local_size_x = 1) in; layout(std430) buffer Data { float data[]; }; void main() { data[0]++; }",
  });
  const { code, stderr } = await besideNeighbour(
    `const { execFile } = await import("node:child_process");
    return new Promise((resolve) =>
      execFile(process.execPath, args, (error, _, stderr) => resolve({ code: error?.code, stderr })));`,
    { args: [join(packageRoot, "dist/cli/main.js"), "compute", kernel, "-n", "1", "-i", input], heapMb: 64 },
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining("big.json: 1e999 on line 1 is too large")]);
});

test("1,000 tiled views come and go", async () => {
  const seen = await besideNeighbour(
    `const views = Array.from({ length: 999 }, () => window.createView());
    for (const each of views) each.mirror(neighbour.view);
    const [crowded, [, green]] = [view.bounds, (await window.screenshot()).pixel(199, 199)];
    await neighbour.draws();
    for (const each of views) await each.close();
    return [crowded.width, green, view.bounds.width];`,
    { heapMb: 64 },
  );
  expect(seen).toEqual([6, 255, 200]);
});
