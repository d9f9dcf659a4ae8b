import { once } from "node:events";
import { readdirSync, readlinkSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { SharedMemory } from "../../src/system/shared-memory.js";
import { system } from "../../src/system/system.js";
import { ClientConnection } from "../../src/wayland/client-connection.js";
import { WlShm } from "../../src/wayland/generated/client.js";
import { isRunning } from "../support/processes.js";
import { BLUE, GREEN, RED, SOLID } from "../support/scenes.js";
import { startView } from "../support/ui.js";

/** Only kinds that Mullion opens: Node keeps others from its first child process on. */
function descriptors() {
  const targets = readdirSync("/proc/self/fd").map((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return "closed since";
    }
  });
  return targets.filter((target) => /memfd|timerfd|socket/.test(target)).length;
}

/** A thread with a UI process of its own, which shows a page and an animated program. */
async function startWorker(color, options = {}) {
  const worker = new Worker(new URL("ui-worker.mjs", import.meta.url), {
    workerData: { scene: SOLID, color, options },
  });
  onTestFinished(() => worker.terminate());
  const ask = async (request) => {
    worker.postMessage(request);
    return (await once(worker, "message"))[0];
  };
  const [pids] = await once(worker, "message");
  return { worker, pids, ask };
}

test("UI processes in two workers and the main thread show their own pages and programs", async () => {
  const { view } = await startView();
  const [page, ...workers] = await Promise.all([
    view.load(SOLID, { props: { color: BLUE } }),
    startWorker(RED),
    startWorker(GREEN, { renderer: "gles" }),
  ]);
  expect(await Promise.all(workers.map(({ ask }) => ask("pixel")))).toEqual([RED, GREEN]);
  expect((await view.screenshot()).pixel(1, 1)).toEqual(BLUE);

  for (const { worker, pids } of workers) {
    worker.postMessage("close");
    expect(await once(worker, "exit")).toEqual([0]);
    expect(pids.filter(isRunning)).toEqual([]);
  }
  await page.call("fill", RED);
  await expect(view).toHavePixel(1, 1, RED);
});

test.each(["software", "gles"])(
  "a worker that is terminated while the %s renderer draws leaves nothing, and disturbs no other",
  async (renderer) => {
    const before = descriptors();
    const neighbour = await startWorker(GREEN, { renderer });
    const { worker, pids, ask } = await startWorker(RED, { renderer });
    expect(await ask("pixel")).toEqual(RED);
    await worker.terminate();

    await expect.poll(() => pids.filter(isRunning)).toEqual([]);
    expect(await neighbour.ask("pixel")).toEqual(GREEN);
    await neighbour.worker.terminate();
    await expect.poll(descriptors).toBeLessThanOrEqual(before);
  },
);

test("a worker that ends in the middle of a request leaves none of the descriptors that it was sent", async () => {
  const before = descriptors();
  const [ours, theirs] = system().socketPair();
  const worker = new Worker(new URL("exiting-worker.mjs", import.meta.url), { workerData: theirs });
  const connection = new ClientConnection(ours);
  await connection.roundtrip();
  const shm = connection.bind(WlShm);
  const memory = new SharedMemory("sent", 4096);
  for (let count = 0; count < 3; count++) shm.createPool(memory.fd, 4096);
  expect(await once(worker, "exit")).toEqual([7]);
  memory.close();
  connection.close();
  await expect.poll(descriptors).toBeLessThanOrEqual(before);
});
