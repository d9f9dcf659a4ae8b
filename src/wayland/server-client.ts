import { type Budget, exceeded } from "../budget.js";
import { LimitError, lacksDescriptors, messageOf } from "../errors.js";
import { Listeners } from "../listeners.js";
import { suspectDescriptors } from "../system/descriptors-left.js";
import { type FdWatch, system, WRITABLE } from "../system/system.js";
import { EventBacklog } from "./event-backlog.js";
import { WlDisplayError } from "./generated/enums.js";
import type { WireValue } from "./native.js";
import { ProtocolError, type Resource, type ResourceClass } from "./resource.js";
import type { WaylandServer } from "./server.js";

/** A socket that is not congested has room for this many events, even if each is written by itself. */
const EVENTS_PER_LOOK = 16;

/** One connection to a WaylandServer. */
export class Client {
  /** The process that connected, or that made the socket pair, unless its maker knows better. */
  pid: number;
  /** In the order of their creation. */
  readonly resources = new Set<Resource>();
  /** After all its resources are disposed of. */
  readonly onDisconnect = new Listeners();
  /** The protocol error that it was disconnected for, if any. */
  error: string | undefined;
  /** The request that earned that error, such as "wl_surface@3.commit". */
  failedRequest: string | undefined;
  #connected = true;
  #tableBytes = 0;
  readonly #backlog = new EventBacklog(this);
  #eventsUntilLook = EVENTS_PER_LOOK;
  #drain: { fd: number; watch: FdWatch; listeners: Set<() => void> } | undefined;

  constructor(
    readonly server: WaylandServer,
    readonly handle: number,
    readonly budget: Budget,
  ) {
    this.pid = server.native.describeClient(handle)?.pid ?? 0;
  }

  /** False from the moment that its requests are no longer handled. */
  get connected(): boolean {
    return this.#connected;
  }

  /**
   * Whether it has fallen behind in reading. Events then pile up on its budget, so those that a later one
   * supersedes should wait for `whenDrained`.
   */
  get congested(): boolean {
    if (this.#drain) return true;
    if (this.#eventsUntilLook > 0) return false;
    const socket = this.#socket();
    if (socket !== undefined && !system().isWritable(socket)) return true;
    this.#eventsUntilLook = EVENTS_PER_LOOK;
    return false;
  }

  /** Calls `listener` once when the client has caught up, however often it is passed. Never if it goes. */
  whenDrained(listener: () => void): void {
    const socket = this.#socket();
    if (socket === undefined) return;
    if (!this.#drain) {
      // libwayland may close its descriptor before we hear of it, and a watch must not outlive one.
      const fd = system().tieToThread(system().duplicate(socket));
      const watch = new (system().FdWatch)(fd, () => {
        for (const waiting of this.#stopDraining()) waiting();
      });
      watch.setEvents(WRITABLE);
      this.#drain = { fd, watch, listeners: new Set() };
    }
    this.#drain.listeners.add(listener);
  }

  /** Makes an object that an event will announce. */
  createResource<Instance extends Resource>(type: ResourceClass<Instance>, version: number): Instance {
    const handle = this.server.native.createResource(this.handle, type.index, version);
    return this.server.adopt(this, type, handle, version);
  }

  /** Disconnects it with a ProtocolError, with `no_memory` for a limit, or with an implementation error. */
  fail(cause: unknown): void {
    const isLimit =
      cause instanceof LimitError || (!(cause instanceof ProtocolError) && lacksDescriptors(cause));
    const error = isLimit ? ProtocolError.exhausted(messageOf(cause)) : cause;
    if (!(error instanceof ProtocolError)) this.server.onInternalError.emit(error, this);
    if (!this.#connected) return;
    const { resource, code, message } =
      error instanceof ProtocolError
        ? error
        : new ProtocolError(undefined, WlDisplayError.implementation, messageOf(error));
    this.error = `${resource?.interface.name ?? "wl_display"} error ${code}: ${message}`;
    this.server.native.postError(this.handle, resource?.handle ?? 0, code, message);
    this.disconnect();
  }

  /** Its resources are disposed of at the next flush, never under the caller's feet. */
  disconnect(): void {
    if (!this.#connected) return;
    this.#connected = false;
    this.server.dropSoon(this);
  }

  /** For WaylandServer alone. */
  remember(resource: Resource): void {
    this.resources.add(resource);
    if (!this.budget.countObjects(1)) this.fail(exceeded("objects"));
  }

  /** For WaylandServer alone: libwayland's tables of its ids and registries, which never shrink, have grown. */
  chargeTables(bytes: number): void {
    this.budget.take("heapBytes", bytes);
    this.#tableBytes += bytes;
  }

  /** For Resource alone. Answers to requests are not held back, or the answer to a sync could overtake them. */
  post(resource: Resource, opcode: number, values: WireValue[]): void {
    if (this.#backlog.isEmpty && (this.server.answering === this || !this.congested)) {
      this.#eventsUntilLook--;
      this.server.native.send(resource.handle, opcode, ...values);
      this.server.flushSoon();
    } else if (this.#connected) {
      try {
        this.#backlog.add(resource, opcode, values);
        this.whenDrained(this.#sendBacklog);
      } catch (error) {
        this.fail(error);
      }
    }
  }

  /** For Resource alone. */
  forget(resource: Resource): void {
    this.budget.countObjects(-1);
    this.resources.delete(resource);
    // Native code serves a wl_surface until it is destroyed, and what a surface is told dies with it.
    if (!this.#backlog.has(resource) || resource.interface.name === "wl_surface")
      this.server.forget(resource);
  }

  /** For WaylandServer alone: the connection is gone. */
  finish(error: string | undefined): void {
    this.#connected = false;
    // libwayland says this of a request whose descriptor did not arrive.
    this.error ??= error?.includes("invalid arguments") ? suspectDescriptors(error) : error;
    this.#stopDraining();
    this.#backlog.clear();
    this.budget.giveBack("heapBytes", this.#tableBytes);
    // Later objects tend to depend on earlier ones. Any that a listener creates are met on the next pass.
    while (this.resources.size > 0) {
      for (const resource of [...this.resources].reverse()) resource.dispose();
    }
    this.onDisconnect.emit();
  }

  readonly #sendBacklog = (): void => {
    if (!this.#connected) return;
    while (!this.#backlog.isEmpty && !this.congested) {
      this.#backlog.send(EVENTS_PER_LOOK);
      this.#eventsUntilLook = 0;
    }
    if (!this.#backlog.isEmpty) this.whenDrained(this.#sendBacklog);
    this.server.flushSoon();
  };

  #socket(): number | undefined {
    return this.server.native.describeClient(this.handle)?.fd;
  }

  #stopDraining(): Iterable<() => void> {
    const drain = this.#drain;
    if (!drain) return [];
    this.#drain = undefined;
    drain.watch.close();
    system().close(drain.fd);
    return drain.listeners;
  }
}
