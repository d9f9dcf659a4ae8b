import type { TransportName } from "../../control.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import type { GpuReport } from "../../gpu/probe.js";
import { waitFor } from "../../wait.js";
import { LIMITS } from "../compositor/limits.js";
import type { HostName } from "../hosts/host.js";
import { probeHosts } from "../hosts/index.js";
import type { RendererName } from "../render/renderer.js";
import { uiProcesses } from "./cores.js";
import { UIProcess, type UIProcessOptions } from "./ui-process.js";

/** Whether something works on this machine. */
export interface Usability<Name> {
  /** What was tried. */
  readonly name: Name;
  /** Whether it works here. */
  readonly usable: boolean;
  /** Why not. */
  readonly reason?: string | undefined;
}

/** Plain data. Hosts and transports are in the order in which they are tried. */
export interface SystemReport {
  /** What web processes draw with. Undefined if they cannot start on any transport. */
  readonly driver: DriverInfo | undefined;
  /** After how many iterations the driver silently ends a shader's loops, if it does. */
  readonly loopLimit: number | undefined;
  /** The renderer that a UI process would choose. */
  readonly renderer: RendererName;
  /** The machine's GPUs. */
  readonly renderNodes: readonly GpuReport[];
  /** Which ways of sharing a page's frames work here. */
  readonly transports: readonly Usability<TransportName>[];
  /** Which displays can be opened from here. */
  readonly hosts: readonly Usability<HostName>[];
  /** What the compositor allows each client. */
  readonly clientLimits: Readonly<Record<string, number>>;
}

/** Finds out what works here by trying it: it connects to each host and starts a process on each transport. */
export async function describeSystem(
  options: Pick<UIProcessOptions, "device" | "renderer" | "env" | "timeout" | "signal"> = {},
): Promise<SystemReport> {
  const [{ describeGpus }, { probeWebProcesses }] = await Promise.all([
    import("../../gpu/probe.js"),
    import("../processes/probe.js"),
  ]);
  const ui = await UIProcess.start(options);
  const { stage, webProcesses } = uiProcesses.coreOf(ui);
  try {
    const [hosts, renderNodes, { driver, loopLimit, transports }] = await waitFor(
      "the system's probes",
      options,
      () =>
        Promise.all([probeHosts(stage.env), describeGpus(options.device), probeWebProcesses(webProcesses)]),
    );
    return {
      driver,
      loopLimit,
      renderer: ui.rendererName,
      renderNodes,
      transports: transports.map(({ name, obstacle }) => ({ name, usable: !obstacle, reason: obstacle })),
      hosts,
      clientLimits: { ...LIMITS },
    };
  } finally {
    await ui.close();
  }
}
