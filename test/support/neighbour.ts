// For the promise that nothing can abort, block or exhaust the UI process: one of its own, under a cap on
// memory, in which a page keeps drawing while a test does its worst beside it.
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { sceneSource, writeFiles } from "./scenes.js";

const ENTRY = new URL("../../dist/index.js", import.meta.url);
const NEIGHBOUR = sceneSource(`let frame = 0;
  requestAnimationFrame(function draw() { fill(frame++ % 256, 255, 0); requestAnimationFrame(draw); });`);
/** What a process may reserve beyond its heap, most of it for the stacks of threads. */
const RESERVED_MB = 1024;
/** AddressSanitizer reserves terabytes. The cap on the heap holds under it all the same. */
export const SANITIZED = process.env.ASAN_OPTIONS !== undefined;

/**
 * Runs `body`, the source of an async function, and resolves to what that returns, as JSON. In scope are
 * `mullion`, `ui`, an empty `view` in a `window` of its own, `args`, and `neighbour`, which has `window`, `view`,
 * `frames` so far and `draws(count)`. It fails unless the neighbour still draws afterwards. The cap holds for
 * each child process too.
 */
export async function besideNeighbour(body, { args = {}, heapMb = 256, ui = {}, env = {} } = {}) {
  const program = writeFiles({
    "main.mjs": `import * as mullion from "${ENTRY}";
      const args = ${JSON.stringify(args)};
      const ui = await mullion.UIProcess.start(${JSON.stringify({ host: "headless", ...ui })});
      const neighbour = { frames: 0, window: await ui.createWindow({ width: 16, height: 16 }) };
      neighbour.view = neighbour.window.createView().on("frame", () => neighbour.frames++);
      neighbour.draws = async (count = 3) => { while (count-- > 0) await neighbour.view.nextFrame(); };
      await neighbour.view.load(new URL("neighbour.mjs", import.meta.url));
      const window = await ui.createWindow({ width: 200, height: 200 });
      const view = window.createView();
      const value = await (async () => {\n${body}\n})();
      await neighbour.draws();
      const [, ...color] = (await neighbour.view.screenshot()).pixel(8, 8);
      await ui.close();
      process.send({ value, color }, () => process.exit());`,
    "neighbour.mjs": NEIGHBOUR,
  });
  const cap = SANITIZED ? "unlimited" : (heapMb + RESERVED_MB) * 2 ** 20;
  const child = execa(
    "prlimit",
    [`--data=${cap}`, "--core=0", process.execPath, `--max-old-space-size=${heapMb}`, program],
    { env, ipc: true, serialization: "json", reject: false },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  const { exitCode, signal, stderr, ipcOutput } = await child;
  expect(signal ?? exitCode, stderr).toBe(0);
  const [{ value, color }] = ipcOutput;
  expect(color).toEqual([255, 0, 255]);
  return value;
}
