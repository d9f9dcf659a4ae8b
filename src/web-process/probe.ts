// The child that src/gpu/probe.ts starts. It tries one DRM node, and reports after each step.
import { messageOf } from "../errors.js";
import type { ProbeMessage } from "../gpu/probe.js";
import { system } from "../system/system.js";
import { openDevice } from "./gl/device.js";
import { checkDmabufMapping, openDmabufTargets } from "./gl/dmabuf-target.js";
import { openReadbackTargets } from "./gl/readback-target.js";

/** Resolves once the message is written, so that a crash in the next step cannot lose it. */
const report = (message: ProbeMessage | "alive"): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, resolve));

system().dieWithParent();
try {
  await report("alive");
  const device = openDevice({ node: process.argv[2] });
  await report("alive");
  openReadbackTargets(device);
  await report({ driver: device.info });
  openDmabufTargets(device);
  await report({});
  checkDmabufMapping(device);
  await report({});
} catch (error) {
  await report({ obstacle: messageOf(error instanceof Error ? (error.cause ?? error) : error) });
}
process.exit();
