import { Listeners } from "../../../listeners.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { Client } from "../../../wayland/server-client.js";

/** Hours of a person's input, once motion is coalesced. */
const MOST_WAITING_INPUT = 65_536;
/** With the keys of an enter, which are the most that one holds besides text. */
const PARCEL_BYTES = 1536;

/** Events that are sent together. */
export interface Parcel {
  send(): void;
  /** The characters of text that it holds. */
  readonly size?: number;
  /** Takes over the meaning of the parcel that would follow it, if it can. */
  absorb?(next: Parcel): boolean;
}

/**
 * Keeps a client's input in order while the client is not reading. Unlike in its backlog, a later event
 * can take an earlier one's place here. A parcel may be sent much later than it was made,
 * so it must check that any object it names is still alive.
 */
export class Outbox {
  readonly #onEmpty = new Listeners();
  readonly #client: Client;
  readonly #holds = new Set<object>();
  readonly #updates = new Set<object>();
  #waiting: Parcel[] = [];

  constructor(client: Client) {
    this.#client = client;
    client.onDisconnect.add(() => {
      this.#drop(this.#waiting.length);
      this.#onEmpty.emit();
    });
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  /** Resolves when nothing waits any more: it was sent, or the client is gone. */
  async emptied(): Promise<void> {
    if (!this.isEmpty) await this.#onEmpty.next();
  }

  post(parcel: Parcel | (() => void)): void {
    const next: Parcel = typeof parcel === "function" ? { send: parcel } : parcel;
    const client = this.#client;
    if (!client.connected || this.#waiting.at(-1)?.absorb?.(next)) return;
    if (this.isEmpty && this.#holds.size === 0 && !client.congested) {
      next.send();
      return;
    }
    try {
      if (this.#waiting.length >= MOST_WAITING_INPUT)
        throw ProtocolError.exhausted(`a client may leave at most ${MOST_WAITING_INPUT} events unread`);
      client.budget.take("heapBytes", bytesOf(next));
    } catch (error) {
      client.fail(error);
      return;
    }
    this.#waiting.push(next);
    if (this.#holds.size === 0) client.whenDrained(this.#resume);
  }

  /** Keeps input back until the function that it returns is called. */
  hold(): () => void {
    const hold = {};
    this.#holds.add(hold);
    return () => {
      if (this.#holds.delete(hold)) this.#resume();
    };
  }

  /** For state that another client can change at any rate. `send` must send it as it is by then. */
  postUpdate(key: object, send: () => void): void {
    if (this.#updates.has(key)) return;
    this.#updates.add(key);
    this.post(() => {
      this.#updates.delete(key);
      send();
    });
  }

  readonly #resume = (): void => {
    if (this.#holds.size > 0) return;
    let sent = 0;
    while (sent < this.#waiting.length && !this.#client.congested) this.#waiting[sent++]?.send();
    this.#drop(sent);
    if (this.isEmpty) this.#onEmpty.emit();
    else this.#client.whenDrained(this.#resume);
  };

  #drop(count: number): void {
    for (const parcel of this.#waiting.splice(0, count))
      this.#client.budget.giveBack("heapBytes", bytesOf(parcel));
  }
}

function bytesOf({ size = 0 }: Parcel): number {
  return PARCEL_BYTES + 2 * size;
}
