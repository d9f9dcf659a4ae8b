import { WlDisplayError } from "./generated/enums.js";
import { type Interface, interfaceAt } from "./interface.js";
import type { WireValue } from "./native.js";
import type { Client } from "./server-client.js";

export interface ResourceClass<Instance extends Resource = Resource> {
  new (client: Client, handle: number, version: number): Instance;
  readonly index: number;
}

/** Thrown by a request handler: sends the error to the resource's client, and disconnects it. */
export class ProtocolError extends Error {
  constructor(
    /** Undefined for an error of wl_display's. */
    readonly resource: Resource | undefined,
    readonly code: number,
    message: string,
  ) {
    super(message);
  }

  /** For a client that has gone past one of its limits. */
  static exhausted(message: string): ProtocolError {
    return new ProtocolError(undefined, WlDisplayError.noMemory, message);
  }
}

/**
 * The server's side of a protocol object. Until it has handlers it is inert: it ignores requests, and the
 * objects that they create are inert too. A destructor request disposes of it after its optional handler.
 * Events are dropped if it is gone or too old for them. A descriptor passed to a handler is closed soon after the
 * handler returns, so duplicate it to keep it.
 */
export abstract class Resource<Requests extends object = object> {
  static readonly index: number;
  readonly interface: Interface;
  handlers: Requests | undefined;
  #alive = true;
  #heldBytes = 0;
  #disposeListeners: Set<{ readonly listener: () => void }> | undefined;

  constructor(
    readonly client: Client,
    readonly handle: number,
    readonly version: number,
  ) {
    this.interface = interfaceAt(new.target.index);
  }

  get alive(): boolean {
    return this.#alive;
  }

  /** The object's number in the protocol, or zero once it is gone. */
  get id(): number {
    return this.client.server.native.resourceId(this.handle);
  }

  /** Sets the handlers of its requests. Undefined makes it inert. */
  implement(handlers: Requests | undefined): this {
    this.handlers = handlers;
    return this;
  }

  /**
   * Calls `listener` when the resource goes, by request or with its client, in whatever order that happens.
   * Returns a function that removes the listener.
   */
  onDispose(listener: () => void): () => void {
    const entry = { listener };
    this.#disposeListeners ??= new Set();
    this.#disposeListeners.add(entry);
    return () => void this.#disposeListeners?.delete(entry);
  }

  /**
   * Charges memory that is kept for it to its client's budget, until it goes. That is for whatever a client can
   * make larger than a kilobyte or so. Throws a LimitError if it is too much.
   */
  hold(bytes: number): void {
    if (!this.#alive) return;
    this.client.budget.take("heapBytes", bytes);
    this.#heldBytes += bytes;
  }

  /** The same for something that is replaced, and does not add up. The most that it has been stays charged. */
  holdAtLeast(bytes: number): void {
    if (bytes > this.#heldBytes) this.hold(bytes - this.#heldBytes);
  }

  /** Destroys the object on our side. */
  dispose(): void {
    if (!this.#alive) return;
    this.#alive = false;
    this.client.forget(this);
    this.client.budget.giveBack("heapBytes", this.#heldBytes);
    for (const { listener } of this.#disposeListeners ?? []) {
      try {
        listener();
      } catch (error) {
        this.client.fail(error);
      }
    }
    this.#disposeListeners = undefined;
    this.handlers = undefined;
  }

  protected post(opcode: number, ...values: WireValue[]): void {
    if (this.#alive) this.client.post(this, opcode, values);
  }
}
