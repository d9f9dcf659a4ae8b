import { WAYLAND_FD } from "../control.js";
import { ClosedError, InvalidStateError } from "../errors.js";
import { system } from "../system/system.js";
import { ClientConnection } from "../wayland/client-connection.js";
import { MullionEmbedderV1, WlCompositor, WlShm, WpViewporter } from "../wayland/generated/client.js";
import { interfaceAt } from "../wayland/interface.js";
import type { WaylandProxy, WaylandProxyClass } from "../wayland/proxy.js";

/** Each read takes at most 4 KB, and the socket holds no more than this many. */
const MOST_READS = 256;

/** The UI process's compositor, with the globals that pages need. */
export class Embedder {
  readonly compositor: WlCompositor;
  readonly shm: WlShm;
  readonly viewporter: WpViewporter;
  readonly views: MullionEmbedderV1;

  static async connect(): Promise<Embedder> {
    const connection = new ClientConnection(WAYLAND_FD, { paced: true });
    await connection.roundtrip();
    return new Embedder(connection);
  }

  private constructor(readonly connection: ClientConnection) {
    this.compositor = this.#need(WlCompositor);
    this.shm = this.#need(WlShm);
    this.viewporter = this.#need(WpViewporter);
    this.views = this.#need(MullionEmbedderV1);
  }

  /** Handles the events that have been sent by now, which a control message may have overtaken. */
  catchUp(): void {
    this.connection.dispatch();
    for (let reads = 0; reads < MOST_READS && system().isReadable(WAYLAND_FD); reads++) {
      this.connection.dispatch(true);
    }
  }

  /** The memory that the UI process offered under `key`. The descriptor is the caller's. */
  takeMemory(key: number): Promise<{ fd: number; size: number }> {
    return new Promise((resolve, reject) => {
      this.views.openMemory(key).listen({
        opened: (fd, high, low) => resolve({ fd: system().duplicate(fd), size: high * 2 ** 32 + low }),
        failed: () => reject(new ClosedError("The shared memory was closed before it could be used.")),
      });
    });
  }

  #need<Instance extends WaylandProxy>(type: WaylandProxyClass<Instance>): Instance {
    const global = this.connection.bind(type);
    if (!global) throw new InvalidStateError(`The UI process lacks ${interfaceAt(type.index).name}.`);
    return global;
  }
}
