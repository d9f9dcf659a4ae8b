import { afterTask } from "../after-task.js";
import { Listeners } from "../listeners.js";
import { type FdWatch, READABLE, system, WRITABLE } from "../system/system.js";
import { BatchReader, callHandler, type ObjectTable } from "./batch.js";
import { CLASSES, WlDisplay, type WlRegistry } from "./generated/client.js";
import { interfaceAt } from "./interface.js";
import { type NativeConnection, waylandAddon } from "./native.js";
import type { WaylandProxy, WaylandProxyClass } from "./proxy.js";

const DISPLAY_HANDLE = 1;
const BIND_OPCODE = 0;

export interface Global {
  readonly name: number;
  readonly interface: string;
  readonly version: number;
}

/** Why a connection ended. For a protocol error it has the code and, if the object still existed, its interface. */
export class ConnectionError extends Error {
  readonly code: number | undefined;
  readonly interface: string | undefined;

  constructor(failure: { message: string; code?: number; interface?: string }) {
    super(failure.message.trim());
    this.code = failure.code;
    this.interface = failure.interface;
  }
}

/** A connection to a Wayland server, on Node's loop. Await one `roundtrip` to learn its globals. */
export class ClientConnection {
  readonly native: NativeConnection;
  readonly display: WlDisplay;
  readonly globals = new Map<number, Global>();
  readonly onGlobal = new Listeners<[Global]>();
  readonly onGlobalRemove = new Listeners<[Global]>();
  /** The server hung up or sent an error. The connection must still be closed. */
  readonly onLost = new Listeners<[ConnectionError]>();
  readonly #registry: WlRegistry;
  readonly #watch: FdWatch;
  readonly #reader = new BatchReader();
  readonly #proxies = new Map<number, WaylandProxy>();
  /** Disposed of during this batch, whose later records may still be addressed to them. */
  #justDisposed: WaylandProxy[] = [];
  readonly #roundtrips = new Set<(error: Error) => void>();
  /** Takes the place of `#watch` for reading, once other threads may read. */
  #newsWatch: FdWatch | undefined;
  #error: ConnectionError | undefined;
  #needsFlush = false;
  #socketFull = false;
  #dispatching = false;

  readonly #objects: ObjectTable<WaylandProxy> = {
    find: (handle) => {
      const proxy = this.#proxies.get(handle);
      return proxy?.alive ? proxy : null;
    },
    adopt: (target, index, handle) => {
      const type = CLASSES[index];
      const proxy = type && this.adopt(type, handle, target.version);
      if (!target.alive) proxy?.dispose();
      return proxy;
    },
  };

  /**
   * Connects to the socket at a path, or takes a connected descriptor. With `paced`, a request blocks until the
   * server has room for it, where otherwise a full socket ends the connection. The UI process must never block.
   */
  constructor(socket: string | number, { hasSinks = false, paced = false } = {}) {
    const fd = typeof socket === "string" ? system().connect(socket) : socket;
    this.native = new (waylandAddon().Connection)(fd, (words, count) => this.#receive(words, count), paced);
    this.#watch = new (system().FdWatch)(
      fd,
      (events) => this.dispatch((events & READABLE) !== 0),
      hasSinks ? this.native.filter() : undefined,
    );
    this.display = this.adopt(WlDisplay, DISPLAY_HANDLE, 1);
    this.#registry = this.display.getRegistry().listen({
      global: (name, interfaceName, version) => {
        const global = { name, interface: interfaceName, version };
        this.globals.set(name, global);
        this.onGlobal.emit(global);
      },
      globalRemove: (name) => {
        const global = this.globals.get(name);
        this.globals.delete(name);
        if (global) this.onGlobalRemove.emit(global);
      },
    });
  }

  /** Why the connection has ended, if it has. */
  get error(): ConnectionError | undefined {
    return this.#error;
  }

  /** Whether requests are waiting for room in the socket. Many more would end the connection. */
  get congested(): boolean {
    return this.#socketFull;
  }

  /** Binds the first global of an interface, if there is one. */
  bind<Instance extends WaylandProxy>(
    type: WaylandProxyClass<Instance>,
    maxVersion?: number,
  ): Instance | undefined {
    const { name } = interfaceAt(type.index);
    const global = [...this.globals.values()].find((candidate) => candidate.interface === name);
    return global && this.bindGlobal(type, global, maxVersion);
  }

  /** Binds at the highest version that both sides have. */
  bindGlobal<Instance extends WaylandProxy>(
    type: WaylandProxyClass<Instance>,
    global: Global,
    maxVersion: number = Number.POSITIVE_INFINITY,
  ): Instance {
    const version = Math.min(global.version, interfaceAt(type.index).version, maxVersion);
    const values = [global.name, global.interface, version, 0];
    const handle = this.native.create(this.#registry.handle, BIND_OPCODE, type.index, version, ...values);
    this.flushSoon();
    return this.adopt(type, handle, version);
  }

  /** Resolves when the server has handled every earlier request. Rejects if the connection ends. */
  roundtrip(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#error) throw this.#error;
      this.#roundtrips.add(reject);
      this.display.sync().listen({
        done: () => {
          this.#roundtrips.delete(reject);
          resolve();
        },
      });
    });
  }

  /** Call it before a driver gets the connection. From then on any thread may read it, and no event is missed. */
  shareWithDriver(): void {
    if (this.#newsWatch || this.#error) return;
    this.#newsWatch = new (system().FdWatch)(
      this.native.readInThread(),
      () => this.dispatch(),
      this.native.filter(),
    );
    this.#watchSocket();
  }

  /** Handles the events that libwayland holds, after reading more if asked to. */
  dispatch(read = false): void {
    if (this.#dispatching || this.#error) return;
    this.#dispatching = true;
    const works = this.native.dispatch(read);
    this.#dispatching = false;
    if (!works) this.#lose();
    else if (this.#needsFlush || this.#socketFull) this.flush();
  }

  flush(): void {
    this.#needsFlush = false;
    const full = this.native.flush();
    if (full !== this.#socketFull) {
      this.#socketFull = full;
      this.#watchSocket();
    }
    if (this.native.failure()) this.#lose();
  }

  /** Flushes once, when the current task is over. */
  flushSoon(): void {
    if (this.#needsFlush) return;
    this.#needsFlush = true;
    if (!this.#dispatching) afterTask(this.#flushIfNeeded);
  }

  readonly #flushIfNeeded = (): void => {
    if (this.#needsFlush) this.flush();
  };

  close(): void {
    this.#end(new ConnectionError({ message: "The Wayland connection was closed." }));
    this.native.flush();
    this.native.close();
    for (const proxy of [...this.#proxies.values()]) proxy.dispose();
  }

  /** For WaylandProxy alone. */
  adopt<Instance extends WaylandProxy>(
    type: WaylandProxyClass<Instance>,
    handle: number,
    version: number,
  ): Instance {
    const proxy = new type(this, handle, version);
    if (handle) this.#proxies.set(handle, proxy);
    return proxy;
  }

  /** For WaylandProxy alone. */
  forget(proxy: WaylandProxy): void {
    this.native.destroy(proxy.handle);
    if (this.#dispatching) this.#justDisposed.push(proxy);
    else this.#proxies.delete(proxy.handle);
  }

  #watchSocket(): void {
    this.#watch.setEvents((this.#newsWatch ? 0 : READABLE) | (this.#socketFull ? WRITABLE : 0));
  }

  #lose(): void {
    if (this.#error) return;
    const error = new ConnectionError(this.native.failure() ?? { message: "The server hung up." });
    this.#end(error);
    this.onLost.emit(error);
  }

  #end(error: ConnectionError): void {
    this.#error ??= error;
    this.#watch.close();
    this.#newsWatch?.close();
    for (const reject of this.#roundtrips) reject(error);
    this.#roundtrips.clear();
  }

  #receive(words: Int32Array, count: number): void {
    const reader = this.#reader;
    reader.start(words, count);
    while (reader.next()) {
      const proxy = this.#proxies.get(reader.handle);
      const message = proxy?.interface.events[reader.opcode];
      if (!proxy || !message) continue;
      const values = reader.arguments(message, proxy, this.#objects);
      try {
        callHandler(proxy.listeners, message, values);
      } catch (error) {
        // Uncaught, as in any other event listener, but the rest of the batch is not lost.
        queueMicrotask(() => {
          throw error;
        });
      }
      if (message.destructor) proxy.dispose();
    }
    if (this.#justDisposed.length === 0) return;
    for (const { handle } of this.#justDisposed) this.#proxies.delete(handle);
    this.#justDisposed = [];
  }
}
