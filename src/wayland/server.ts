import { afterTask } from "../after-task.js";
import { type Budget, exceeded } from "../budget.js";
import { Listeners } from "../listeners.js";
import { type FdWatch, system } from "../system/system.js";
import type { Audience } from "./audience.js";
import { BatchReader, callHandler, type ObjectTable } from "./batch.js";
import { WlDisplayError } from "./generated/enums.js";
import { CLASSES } from "./generated/server.js";
import { interfaceAt } from "./interface.js";
import { type NativeServer, waylandAddon } from "./native.js";
import { ProtocolError, type Resource, type ResourceClass } from "./resource.js";
import { Client } from "./server-client.js";

/** The opcodes of the addon's own notices. */
const ServerNotice = {
  bound: 0,
  clientGone: 1,
  exhausted: 2,
  frameNotices: 3,
  handled: 4,
  overran: 5,
  tablesGrew: 6,
} as const;

/**
 * How soon a request's handler runs. Programs send more with each frame than its pixels, and waking JavaScript
 * for that would double the frame's cost.
 * - An `urgent` request, as most are, is handled at once.
 * - So is a `setting`, unless it repeats the value that its object has. It is then dropped.
 * - A `patient` request waits until something else is handled or sent, or until two kilobytes have gathered.
 */
const URGENCIES = ["urgent", "setting", "patient"] as const;

/** A client may bind a global before it hears of the removal, and binding one that is destroyed is fatal. */
const LATE_BIND_MS = 5000;

/** A Wayland display on Node's loop. A handler that throws disconnects the client that it was serving. */
export class WaylandServer {
  readonly native: NativeServer;
  /** A handler threw something other than a ProtocolError, which is a fault of ours. */
  readonly onInternalError = new Listeners<[unknown, Client]>();
  /** Some requests were handled. What is sent now precedes the answer to any sync that followed them. */
  readonly onHandled = new Listeners();
  /** The addon has left notices in the frame loop, which must be delivered before anything else happens. */
  readonly onFrameNotices = new Listeners();
  /** The client whose request is being handled. */
  answering: Client | undefined;
  readonly #watch: FdWatch;
  readonly #reader = new BatchReader();
  readonly #clients = new Map<number, Client>();
  readonly #resources = new Map<number, Resource>();
  /** Disposed of during this run of requests, whose later records may still be addressed to them. */
  #justDisposed: Resource[] = [];
  readonly #globals = new Map<number, (client: Client, handle: number, version: number) => void>();
  readonly #dropping: Client[] = [];
  #needsFlush = false;
  #busy = false;
  #closed = false;
  #serial = 0;

  readonly #objects: ObjectTable<Resource> = {
    find: (handle) => {
      const resource = handle === 0 ? null : this.#resources.get(handle);
      return resource?.alive === false ? undefined : resource;
    },
    adopt: ({ client, version }, index, handle) => {
      const type = CLASSES[index];
      return type && handle ? this.adopt(client, type, handle, version) : undefined;
    },
  };

  constructor() {
    this.native = new (waylandAddon().Server)((words, count) => this.#receive(words, count));
    this.#watch = new (system().FdWatch)(this.native.fd(), () => this.flush(), this.native.filter());
  }

  get clients(): Iterable<Client> {
    return this.#clients.values();
  }

  /** A number that orders events across all clients. */
  nextSerial(): number {
    this.#serial = (this.#serial % 0xffffffff) + 1;
    return this.#serial;
  }

  /**
   * Advertises an interface at the version that the binding has, to every client or to one audience. Returns a
   * function that removes it. An object that is bound after that is inert.
   */
  addGlobal<Instance extends Resource>(
    type: ResourceClass<Instance>,
    bind: (resource: Instance) => void,
    audience?: Audience,
  ): () => void {
    const global = this.native.addGlobal(type.index, audience?.id ?? 0);
    let removed = false;
    this.#globals.set(global, (client, handle, version) => {
      const resource = this.adopt(client, type, handle, version);
      if (client.connected && !removed) bind(resource);
    });
    this.flushSoon();
    return () => {
      if (removed) return;
      removed = true;
      this.native.withdrawGlobal(global);
      this.flushSoon();
      setTimeout(() => {
        this.native.destroyGlobal(global);
        this.#globals.delete(global);
      }, LATE_BIND_MS).unref();
    };
  }

  /** Applies to every object of the interface. Requests that were waiting are handled soon. */
  setUrgency<Requests extends object>(
    type: ResourceClass<Resource<Requests>>,
    methods: readonly (keyof Requests)[],
    urgency: (typeof URGENCIES)[number],
  ): void {
    for (const [opcode, { method }] of interfaceAt(type.index).requests.entries()) {
      if (methods.some((named) => named === method))
        this.native.setUrgency(type.index, opcode, URGENCIES.indexOf(urgency));
    }
    this.flushSoon();
  }

  /** Serves a connected socket, and takes its descriptor. */
  addClient(fd: number, budget: Budget): Client {
    let handle: number;
    try {
      handle = this.native.addClient(fd, budget.objects, budget.time);
    } catch (error) {
      system().close(fd);
      throw error;
    }
    const client = new Client(this, handle, budget);
    this.#clients.set(handle, client);
    return client;
  }

  /** Handles some of the requests that have arrived, at most a few kilobytes from each client. */
  dispatch(): void {
    if (this.#busy || this.#closed) return;
    this.#busy = true;
    try {
      this.native.dispatch();
    } finally {
      this.#busy = false;
    }
    this.flush();
  }

  /** Sends the queued events now. During a dispatch it does nothing, since one follows. */
  flush(): void {
    if (this.#busy) return;
    this.#busy = true;
    try {
      do {
        this.#needsFlush = false;
        for (let client = this.#dropping.pop(); client; client = this.#dropping.pop()) {
          this.native.destroyClient(client.handle);
        }
        this.native.flush();
      } while (this.#needsFlush);
    } finally {
      this.#busy = false;
    }
    if (this.#closed) this.native.close();
  }

  /** Flushes once, when the current task is over. */
  flushSoon(): void {
    if (this.#needsFlush || this.#closed) return;
    this.#needsFlush = true;
    if (!this.#busy) afterTask(this.#flushIfNeeded);
  }

  readonly #flushIfNeeded = (): void => {
    if (this.#needsFlush) this.flush();
  };

  close(): void {
    if (this.#closed) return;
    for (const client of this.#clients.values()) client.disconnect();
    this.#closed = true;
    this.#watch.close();
    this.flush();
  }

  /** For Client alone. */
  dropSoon(client: Client): void {
    this.#dropping.push(client);
    this.flushSoon();
  }

  /** Wraps an object that the addon has made. */
  adopt<Instance extends Resource>(
    client: Client,
    type: ResourceClass<Instance>,
    handle: number,
    version: number,
  ): Instance {
    const resource = new type(client, handle, version);
    if (handle) this.#resources.set(handle, resource);
    client.remember(resource);
    return resource;
  }

  /** For Client alone. */
  forget(resource: Resource): void {
    this.native.destroyResource(resource.handle);
    if (this.#busy) this.#justDisposed.push(resource);
    else this.#resources.delete(resource.handle);
    this.flushSoon();
  }

  #receive(words: Int32Array, count: number): void {
    // A batch may come from the filter too, and `flush` then follows.
    const wasBusy = this.#busy;
    this.#busy = true;
    try {
      this.#handleBatch(words, count);
    } finally {
      this.#busy = wasBusy;
    }
  }

  #handleBatch(words: Int32Array, count: number): void {
    const reader = this.#reader;
    reader.start(words, count);
    while (reader.next()) {
      const resource = this.#resources.get(reader.handle);
      if (resource) this.#request(resource);
      else if (reader.handle === 0) this.#notice();
    }
  }

  #handled(): void {
    this.onHandled.emit();
    if (this.#justDisposed.length === 0) return;
    for (const { handle } of this.#justDisposed) this.#resources.delete(handle);
    this.#justDisposed = [];
  }

  #request(resource: Resource): void {
    const message = resource.interface.requests[this.#reader.opcode];
    if (!message) return;
    const values = this.#reader.arguments(message, resource, this.#objects);
    this.answering = resource.client;
    try {
      if (!resource.client.connected) return;
      if (!resource.alive || values.includes(undefined)) {
        const request = `${resource.interface.name}.${message.name}`;
        throw new ProtocolError(
          undefined,
          WlDisplayError.invalidObject,
          `${request} uses a destroyed object`,
        );
      }
      callHandler(resource.handlers, message, values);
      if (message.destructor) resource.dispose();
    } catch (error) {
      resource.client.failedRequest ??= `${resource.interface.name}@${resource.id}.${message.name}`;
      resource.client.fail(error);
    } finally {
      this.answering = undefined;
    }
  }

  #notice(): void {
    const { opcode } = this.#reader;
    if (opcode === ServerNotice.handled) this.#handled();
    else if (opcode === ServerNotice.frameNotices) this.onFrameNotices.emit();
    else this.#noticeOfClient();
  }

  #noticeOfClient(): void {
    const reader = this.#reader;
    const client = this.#clients.get(reader.int());
    if (!client) return;
    try {
      if (reader.opcode === ServerNotice.bound) {
        this.answering = client;
        this.#globals.get(reader.int())?.(client, reader.int(), reader.int());
      } else if (reader.opcode === ServerNotice.exhausted) {
        client.fail(exceeded("objects"));
      } else if (reader.opcode === ServerNotice.overran) {
        throw ProtocolError.exhausted(`a client's requests may take at most ${reader.int()} ms at a stretch`);
      } else if (reader.opcode === ServerNotice.tablesGrew) {
        client.chargeTables(reader.int());
      } else {
        this.#clients.delete(client.handle);
        client.finish(reader.string() ?? undefined);
      }
    } catch (error) {
      client.fail(error);
    } finally {
      this.answering = undefined;
    }
  }
}
