// A thread of worker-threads.test.ts. It serves wl_shm on a socket, and ends in the middle of the first request.
import { workerData } from "node:worker_threads";
import { register } from "tsx/esm/api";

register();
const { Budget } = await import("../../src/budget.js");
const { WlShm } = await import("../../src/wayland/generated/server.js");
const { WaylandServer } = await import("../../src/wayland/server.js");

const server = new WaylandServer();
server.addGlobal(WlShm, (shm) => shm.implement({ createPool: () => process.exit(7) }));
server.addClient(workerData, new Budget());
