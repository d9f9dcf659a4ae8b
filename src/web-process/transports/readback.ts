import { openReadbackTargets } from "../gl/readback-target.js";
import { openShmTransport } from "./shm.js";
import type { TransportOpener } from "./transport.js";

/** Each frame is read back into a wl_shm buffer: one copy, on any driver. */
export const openReadback: TransportOpener = (options) => openShmTransport(options, openReadbackTargets);
