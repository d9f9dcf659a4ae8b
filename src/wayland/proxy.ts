import type { ClientConnection } from "./client-connection.js";
import { type Interface, interfaceAt } from "./interface.js";
import type { WireValue } from "./native.js";

export interface WaylandProxyClass<Instance extends WaylandProxy = WaylandProxy> {
  new (connection: ClientConnection, handle: number, version: number): Instance;
  readonly index: number;
}

/**
 * A client's side of a protocol object. A destructor, request or event, disposes of it. Once it or its
 * connection is gone its requests do nothing. A descriptor passed to a listener is closed soon after it
 * returns, so duplicate it to keep it. An event that names an object that is gone passes null for it.
 */
export abstract class WaylandProxy<Events extends object = object> {
  static readonly index: number;
  readonly interface: Interface;
  listeners: Events | undefined;
  #alive = true;

  constructor(
    readonly connection: ClientConnection,
    readonly handle: number,
    readonly version: number,
  ) {
    this.interface = interfaceAt(new.target.index);
  }

  get alive(): boolean {
    return this.#alive;
  }

  /** The address of its `wl_proxy`, for EGL. */
  get address(): bigint {
    return this.connection.native.address(this.handle);
  }

  /** Sets the listeners of its events. */
  listen(listeners: Events): this {
    this.listeners = listeners;
    return this;
  }

  /** Forgets the object without telling the server: for interfaces that have no destructor. */
  dispose(): void {
    if (!this.#alive) return;
    this.#alive = false;
    this.listeners = undefined;
    this.connection.forget(this);
  }

  protected needVersion(version: number, request: string): void {
    if (this.version >= version) return;
    throw new Error(`${this.interface.name}.${request} needs version ${version}, not ${this.version}.`);
  }

  protected post(opcode: number, ...values: WireValue[]): void {
    this.connection.native.send(this.handle, opcode, ...values);
    this.connection.flushSoon();
  }

  protected construct<Instance extends WaylandProxy>(
    type: WaylandProxyClass<Instance>,
    opcode: number,
    ...values: WireValue[]
  ): Instance {
    const { connection, version } = this;
    const handle = connection.native.create(this.handle, opcode, type.index, version, ...values);
    connection.flushSoon();
    return connection.adopt(type, handle, version);
  }
}
