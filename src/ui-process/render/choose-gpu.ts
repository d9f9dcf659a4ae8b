import { checkString } from "../../check.js";
import { DriverError } from "../../errors.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import { renderNodes, sameGpu } from "../../gpu/drm-nodes.js";
import type { GpuReport } from "../../gpu/probe.js";

export type UsableGpu = GpuReport & { readonly driver: DriverInfo };

/** The values of a boolean variable that Mesa takes as true. */
const TRUE = /^(1|y|yes|t|true)$/i;

/**
 * The GPU to render on, or why the software driver is used instead. `device` is the user's choice, and
 * `hostDevice` the node that the host draws with.
 */
export async function chooseGpu(
  device: string | undefined,
  hostDevice: string | undefined,
  env: NodeJS.ProcessEnv,
): Promise<UsableGpu | string> {
  if (device === "software") return 'the device is set to "software"';
  if (device !== undefined) return namedGpu(checkString("device", device), env);
  if (TRUE.test(env.LIBGL_ALWAYS_SOFTWARE ?? "")) return "LIBGL_ALWAYS_SOFTWARE is set";
  const nodes = renderNodes();
  if (nodes.length === 0) return "there is no DRM render node in /dev/dri";

  const isHosts = (node: string): number => Number(hostDevice !== undefined && sameGpu(node, hostDevice));
  const reasons: string[] = [];
  for (const node of nodes.sort((a, b) => isHosts(b) - isHosts(a))) {
    const { driver, ...report } = await probe(node, env);
    if (driver && !driver.software) return { ...report, driver };
    reasons.push(`${node}: ${driver ? "it has only a software driver" : report.obstacles.rendering}`);
  }
  return `no render node has a working GPU driver (${reasons.join("; ")})`;
}

async function namedGpu(node: string, env: NodeJS.ProcessEnv): Promise<UsableGpu> {
  const { driver, ...report } = await probe(node, env);
  if (driver) return { ...report, driver };
  const choices = [...renderNodes().filter((other) => other !== node), '"software"'].join(" or ");
  throw new DriverError(
    `The device ${node} cannot be used: ${report.obstacles.rendering}. Choose ${choices}.`,
  );
}

async function probe(node: string, env: NodeJS.ProcessEnv): Promise<GpuReport> {
  const { probeGpu } = await import("../../gpu/probe.js");
  return probeGpu(node, env);
}
