import { Listeners } from "../../../listeners.js";
import type { Global } from "../../../wayland/client-connection.js";
import { WlOutput } from "../../../wayland/generated/client.js";
import { WlOutputMode } from "../../../wayland/generated/enums.js";
import { DEFAULT_REFRESH_INTERVAL } from "../metrics.js";
import type { HostConnection } from "./connection.js";

export interface OutputFacts {
  scale: number;
  refreshInterval: number;
}

/** The host's screens. */
export class Outputs {
  readonly onChange = new Listeners();
  readonly #outputs = new Map<number, OutputFacts & { proxy: WlOutput }>();

  constructor(connection: HostConnection) {
    const add = (global: Global): void => {
      if (global.interface === "wl_output") this.#add(global.name, connection.bindGlobal(WlOutput, global));
    };
    connection.globals.forEach(add);
    connection.onGlobal.add(add);
    connection.onGlobalRemove.add(({ name }) => this.#remove(name));
  }

  /** The finest scale and the fastest refresh among these screens, or among all if none is given. */
  best(among: ReadonlySet<WlOutput>): OutputFacts {
    const all = [...this.#outputs.values()];
    const chosen = all.some(({ proxy }) => among.has(proxy))
      ? all.filter(({ proxy }) => among.has(proxy))
      : all;
    const intervals = chosen.map((output) => output.refreshInterval);
    return {
      scale: Math.max(1, ...chosen.map((output) => output.scale)),
      refreshInterval: intervals.length > 0 ? Math.min(...intervals) : DEFAULT_REFRESH_INTERVAL,
    };
  }

  #add(name: number, proxy: WlOutput): void {
    const output = { proxy, scale: 1, refreshInterval: DEFAULT_REFRESH_INTERVAL };
    this.#outputs.set(name, output);
    proxy.listen({
      scale(factor) {
        output.scale = factor;
      },
      mode(flags, _width, _height, millihertz) {
        if (flags & WlOutputMode.current && millihertz > 0) output.refreshInterval = 1e6 / millihertz;
      },
      done: () => this.onChange.emit(),
    });
  }

  #remove(name: number): void {
    const proxy = this.#outputs.get(name)?.proxy;
    if (!proxy) return;
    this.#outputs.delete(name);
    if (proxy.version >= 3) proxy.release();
    else proxy.dispose();
    this.onChange.emit();
  }
}
