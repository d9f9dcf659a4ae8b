// The thread of worker-threads.test.ts. It posts its children's pids, then answers "pixel" until "close".
import { parentPort, workerData } from "node:worker_threads";
import { UIProcess } from "../../dist/index.js";

const { scene, color, options } = workerData;
const ui = await UIProcess.start({ host: "headless", ...options });
const window = await ui.createWindow({ width: 128, height: 64 });
const page = await window.createView().load(scene, { props: { color } });
const app = await window.createView().run("weston-simple-shm");
await app.firstFrame();
parentPort.postMessage([page.process.pid, app.pid]);

parentPort.on("message", async (request) => {
  if (request === "close") {
    await ui.close();
    parentPort.close();
    return;
  }
  await app.view.nextFrame();
  parentPort.postMessage((await window.screenshot()).pixel(1, 1));
});
