import { TRANSPORT_NAMES, type TransportName } from "../../control.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import { NoTransportError } from "./start-up.js";
import type { WebProcesses } from "./web-processes.js";

export interface WebProcessReport {
  /** That of the first usable transport. */
  readonly driver: DriverInfo | undefined;
  /** After how many iterations the driver cuts a shader's loops short, if it does. */
  readonly loopLimit: number | undefined;
  /** In the order in which they are tried. One with no `obstacle` is usable. */
  readonly transports: readonly { readonly name: TransportName; readonly obstacle: string | undefined }[];
}

/** Starts a web process on each transport, to see what works here. */
export async function probeWebProcesses(processes: WebProcesses): Promise<WebProcessReport> {
  let driver: DriverInfo | undefined;
  let loopLimit: number | undefined;
  const transports: WebProcessReport["transports"][number][] = [];
  for (const name of TRANSPORT_NAMES) {
    try {
      const web = await processes.spawn({ transport: name });
      try {
        if (!driver) [driver, loopLimit] = [web.driver, await web.compute.probeLoopLimit()];
      } finally {
        await web.child.close();
      }
      transports.push({ name, obstacle: undefined });
    } catch (error) {
      if (!(error instanceof NoTransportError)) throw error;
      transports.push({ name, obstacle: error.passedOver[0]?.reason ?? error.message });
    }
  }
  return { driver, loopLimit, transports };
}
