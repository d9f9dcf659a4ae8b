// Tries a DRM node in a child process, so that a driver that crashes or hangs takes nothing else with it.
import { join } from "node:path";
import { packageRoot } from "../system/addons.js";
import type { DriverInfo } from "./driver-info.js";
import { accessObstacle, kernelDriver, renderNodes } from "./drm-nodes.js";

/** A child that sends nothing for this long is taken to hang. */
const SILENCE_MS = 20_000;

/** The steps, in order. Each needs the one before it. */
const STEPS = ["rendering", "dmabuf", "mapping"] as const;
/** A use of a GPU that is tried before it is relied on. */
export type ProbeStep = (typeof STEPS)[number];

/** What src/web-process/probe.ts sends after each step, up to the first obstacle. Between, it sends "alive". */
export interface ProbeMessage {
  readonly driver?: DriverInfo;
  readonly obstacle?: string;
}

/** What works on one DRM node. Plain data. */
export interface GpuReport {
  /** Its path, such as /dev/dri/renderD128. */
  readonly node: string;
  /** The kernel's driver for the node, such as "amdgpu", if it can be read. */
  readonly kernelDriver: string | undefined;
  /** Undefined if nothing can be rendered on the node. */
  readonly driver: DriverInfo | undefined;
  /**
   * Why each use does not work, where it does not: rendering and compute; drawing in a dma-buf and importing
   * it; reading such a buffer with the processor, as the software renderer does.
   */
  readonly obstacles: Readonly<Partial<Record<ProbeStep, string>>>;
}

/** Probes every render node, and `device` too if it is another node. */
export async function describeGpus(device?: string): Promise<GpuReport[]> {
  const nodes = new Set(renderNodes());
  if (device !== undefined && device !== "software") nodes.add(device);
  const reports: GpuReport[] = [];
  for (const node of nodes) reports.push(await probeGpu(node, process.env));
  return reports;
}

export async function probeGpu(node: string, env: NodeJS.ProcessEnv): Promise<GpuReport> {
  const denied = accessObstacle(node);
  const messages = denied ? [{ obstacle: denied }] : await runProbe(node, env);
  const failed = messages.findIndex(({ obstacle }) => obstacle !== undefined);
  const blocked = failed < 0 ? [] : STEPS.slice(failed);
  return {
    node,
    kernelDriver: kernelDriver(node),
    driver: messages[0]?.driver,
    obstacles: Object.fromEntries(blocked.map((step) => [step, messages[failed]?.obstacle])),
  };
}

/** If the child ends early, a last message says how. */
async function runProbe(node: string, env: NodeJS.ProcessEnv): Promise<ProbeMessage[]> {
  const { execa } = await import("execa");
  const script = join(packageRoot, "dist/web-process/probe.js");
  const child = execa(process.execPath, [script, node], {
    env,
    extendEnv: false,
    ipc: true,
    serialization: "json",
    stdin: "ignore",
    stdout: "ignore",
    reject: false,
  });
  let hung = false;
  const timer = setTimeout(() => {
    hung = child.kill("SIGKILL");
  }, SILENCE_MS);
  const messages: ProbeMessage[] = [];
  child.on("message", (message: ProbeMessage | "alive") => {
    if (message !== "alive") messages.push(message);
    timer.refresh();
  });
  const { signal, stderr, shortMessage } = await child;
  clearTimeout(timer);
  if (messages.length === STEPS.length) return messages;
  const obstacle = hung
    ? `the driver hung for ${SILENCE_MS / 1000} s in the start-up check`
    : signal
      ? `the driver crashed in the start-up check (${signal})`
      : `the start-up check ended early: ${stderr || shortMessage}`;
  return [...messages, { obstacle }];
}
