import { perObject } from "../../../per-object.js";
import {
  type WlSurface,
  ZwpIdleInhibitManagerV1,
  type ZwpIdleInhibitorV1,
} from "../../../wayland/generated/client.js";
import { Throttle } from "../throttle.js";
import type { HostConnection } from "./connection.js";

const factoryOf = perObject((connection: HostConnection) => connection.bind(ZwpIdleInhibitManagerV1));

/** Keeps the host's screen on while it shows a surface. */
export class WaylandIdleInhibitor {
  readonly #throttle: Throttle;
  #wanted = false;
  #proxy: ZwpIdleInhibitorV1 | undefined;

  constructor(connection: HostConnection, surface: WlSurface) {
    this.#throttle = new Throttle(connection, () => {
      if (this.#wanted) this.#proxy ??= factoryOf(connection)?.createInhibitor(surface);
      else this.#release();
    });
  }

  set(wanted: boolean): void {
    if (wanted === this.#wanted) return;
    this.#wanted = wanted;
    this.#throttle.update();
  }

  close(): void {
    this.#throttle.close();
    this.#release();
  }

  #release(): void {
    this.#proxy?.destroy();
    this.#proxy = undefined;
  }
}
