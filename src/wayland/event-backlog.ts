import { bytesOfText, exceeded } from "../budget.js";
import { system } from "../system/system.js";
import type { WireValue } from "./native.js";
import type { Resource } from "./resource.js";
import type { Client } from "./server-client.js";

const EVENT_BYTES = 256;

interface WaitingEvent {
  readonly resource: Resource;
  readonly opcode: number;
  readonly values: readonly WireValue[];
  readonly descriptors: readonly number[];
  readonly bytes: number;
}

/**
 * The events for a client that is not reading, in order and on its budget. libwayland would drop the client once
 * its socket is full, which a few hundred small writes do.
 */
export class EventBacklog {
  readonly #events = new Set<WaitingEvent>();
  /** The last event of each object, which must not be destroyed before that is sent. */
  readonly #lastOf = new Map<Resource, WaitingEvent>();

  constructor(private readonly client: Client) {}

  get isEmpty(): boolean {
    return this.#events.size === 0;
  }

  has(resource: Resource): boolean {
    return this.#lastOf.has(resource);
  }

  /** Throws a LimitError if the client cannot afford it. */
  add(resource: Resource, opcode: number, given: readonly WireValue[]): void {
    const { budget } = this.client;
    const letters = resource.interface.events[opcode]?.letters ?? "";
    const bytes = given.reduce((sum: number, value) => sum + bytesOf(value), EVENT_BYTES);
    const values = given.map((value) => (ArrayBuffer.isView(value) ? copyOf(value) : value));
    const descriptors: number[] = [];
    budget.take("heapBytes", bytes);
    const event = { resource, opcode, values, descriptors, bytes };
    this.#events.add(event);
    this.#lastOf.set(resource, event);
    for (const [index, value] of given.entries()) {
      if (letters[index] !== "h") continue;
      if (budget.left("descriptors") === 0) throw exceeded("descriptors");
      const fd = system().tieToThread(system().duplicate(Number(value)));
      budget.take("descriptors");
      descriptors.push(fd);
      values[index] = fd;
    }
  }

  /** Sends the oldest ones. */
  send(count: number): void {
    let left = count;
    for (const event of this.#events) {
      if (left-- === 0) return;
      this.client.server.native.send(event.resource.handle, event.opcode, ...event.values);
      this.#remove(event);
    }
  }

  clear(): void {
    for (const event of this.#events) this.#remove(event);
  }

  #remove(event: WaitingEvent): void {
    const { budget, server } = this.client;
    const { resource, descriptors, bytes } = event;
    this.#events.delete(event);
    budget.giveBack("heapBytes", bytes);
    budget.giveBack("descriptors", descriptors.length);
    for (const fd of descriptors) system().close(fd);
    if (this.#lastOf.get(resource) !== event) return;
    this.#lastOf.delete(resource);
    if (!resource.alive) server.forget(resource);
  }
}

function bytesOf(value: WireValue): number {
  if (typeof value === "string") return bytesOfText(value);
  return ArrayBuffer.isView(value) ? EVENT_BYTES + value.byteLength : 0;
}

function copyOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength).slice();
}
