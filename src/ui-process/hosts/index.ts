// Chooses the host. Each display's code is imported only when its variable is set.
import { HostError, messageOf } from "../../errors.js";
import { HeadlessHost } from "./headless.js";
import type { Host, HostName } from "./host.js";

/** In the order that "auto" tries them. */
export const HOST_NAMES: readonly HostName[] = ["wayland", "x11", "headless"];

export type HostProbe = { readonly name: HostName; readonly usable: boolean; readonly reason?: string };

const OPENERS: Readonly<Record<HostName, (env: NodeJS.ProcessEnv) => Promise<Host>>> = {
  async wayland(env) {
    if (!env.WAYLAND_DISPLAY) throw new HostError("WAYLAND_DISPLAY is not set");
    const { WaylandHost } = await import("./wayland/wayland-host.js");
    return WaylandHost.open(env.WAYLAND_DISPLAY, env);
  },
  async x11(env) {
    if (!env.DISPLAY) throw new HostError("DISPLAY is not set");
    const { X11Host } = await import("./x11/x11-host.js");
    return X11Host.open(env.DISPLAY, env);
  },
  headless: async () => new HeadlessHost(),
};

/** Connects to the display that `env` names. "auto" takes the first host that works. */
export async function openHost(name: HostName | "auto", env: NodeJS.ProcessEnv): Promise<Host> {
  if (name === "auto") {
    return OPENERS.wayland(env)
      .catch(() => OPENERS.x11(env))
      .catch(() => OPENERS.headless(env));
  }
  try {
    return await OPENERS[name](env);
  } catch (cause) {
    const variable = name === "wayland" ? "WAYLAND_DISPLAY" : "DISPLAY";
    throw new HostError(
      `The ${name} host cannot be used: ${messageOf(cause)}. ` +
        `Set ${variable} to a running display, or choose the host "auto" or "headless".`,
      { cause },
    );
  }
}

/** Connects to each host and leaves again, to tell which can be used and why the others cannot. */
export function probeHosts(env: NodeJS.ProcessEnv): Promise<HostProbe[]> {
  return Promise.all(
    HOST_NAMES.map(async (name): Promise<HostProbe> => {
      try {
        (await OPENERS[name](env)).close();
        return { name, usable: true };
      } catch (error) {
        return { name, usable: false, reason: messageOf(error) };
      }
    }),
  );
}
