import { openDirectTargets } from "../gl/direct-target.js";
import { openShmTransport } from "./shm.js";
import type { TransportOpener } from "./transport.js";

/** llvmpipe renders straight into the memory behind a wl_shm buffer: no copy. */
export const openDirect: TransportOpener = (options) => openShmTransport(options, openDirectTargets);
