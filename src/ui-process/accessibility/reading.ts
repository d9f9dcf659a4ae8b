import type { Message } from "dbus-native";
import { LimitError } from "../../errors.js";
import type { BusCall, BusConnection, BusObject } from "./bus-connection.js";

/** The values that AT-SPI's replies have, by their signature. */
interface Replies {
  b: boolean;
  u: number;
  s: string;
  v: unknown;
  as: string[];
  au: number[];
  "(so)": BusObject;
  "a(so)": BusObject[];
  "(iiii)": [number, number, number, number];
  "a{ss}": Record<string, string | undefined>;
  "a(ua(so))": [relation: number, targets: BusObject[]][];
}

const MOST_WIDGETS = 20_000;
const MOST_BYTES = 32 * 2 ** 20;
const MOST_CALLS_AT_ONCE = 128;
/** What a value costs beyond its characters. */
const VALUE_BYTES = 16;
/** What a widget costs, with the calls that wait to be made for it. */
const WIDGET_BYTES = 1024;
const BUS_NAME = /^:?[\w-]+(\.[\w-]+)+$/;
const LONGEST_BUS_NAME = 255;
const LONGEST_PATH = 1024;

/** One look at the widgets: its calls, and the budget for all that they bring. */
export class Reading {
  readonly #bus: BusConnection;
  readonly #signal: AbortSignal;
  readonly #sent = new Map<{ forget(): void }, { owner: string; since: number }>();
  /** Calls that wait for their turn. The latest goes first, which keeps a walk deep and this short. */
  readonly #waiting: (() => void)[] = [];
  #bytes = 0;
  #widgets = 0;
  #taken = 0;
  #closed = false;

  constructor(bus: BusConnection, signal: AbortSignal) {
    this.#bus = bus;
    this.#signal = signal;
    signal.addEventListener("abort", this.close);
  }

  /** The program that has kept a call waiting longest, and for how many milliseconds. */
  get overdue(): { owner: string; wait: number } | undefined {
    const [oldest] = this.#sent.values();
    return oldest && { owner: oldest.owner, wait: performance.now() - oldest.since };
  }

  /** Undefined if the widget has gone, lacks the method, or answers with another type. */
  async ask<Type extends keyof Replies>(type: Type, call: BusCall): Promise<Replies[Type] | undefined> {
    const [owner, path] = call.object;
    // The daemon would drop our connection for a malformed name.
    if (owner.length > LONGEST_BUS_NAME || !BUS_NAME.test(owner) || path.length > LONGEST_PATH)
      return undefined;
    const { errorName, signature, body } = await this.#send(call);
    if (errorName === "org.freedesktop.DBus.Error.LimitsExceeded")
      throw new LimitError(`${owner} has left too many calls on the accessibility bus unanswered.`);
    if (errorName || signature !== type) return undefined;
    this.charge(sizeOf(body));
    // The signature vouches for the type.
    return body?.[0] as Replies[Type];
  }

  /** Counts text that is kept, or made from other text. */
  charge(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes > MOST_BYTES)
      throw new LimitError(
        `The program's widgets hold more than ${MOST_BYTES / 2 ** 20} MiB of text and lists.`,
      );
    this.#take(bytes);
  }

  countWidgets(count: number): void {
    this.#widgets += count;
    if (this.#widgets > MOST_WIDGETS)
      throw new LimitError(`The program has more than ${MOST_WIDGETS} widgets in its open windows.`);
    this.#take(count * WIDGET_BYTES);
  }

  /** Calls that have no answer yet never settle. */
  readonly close = (): void => {
    this.#closed = true;
    this.#signal.removeEventListener("abort", this.close);
    for (const call of this.#sent.keys()) call.forget();
    this.#waiting.length = 0;
    this.#bus.budget.giveBack("heapBytes", this.#taken);
    this.#taken = 0;
  };

  /** All looks together leave the program most of its budget, so they never cost it its display. */
  #take(bytes: number): void {
    const { budget } = this.#bus;
    if (this.#closed) return;
    if (!budget.canSpare("heapBytes", bytes))
      throw new LimitError(
        "The locators that are looking at the program hold too much memory. Use fewer at once.",
      );
    budget.take("heapBytes", bytes);
    this.#taken += bytes;
  }

  #send(call: BusCall): Promise<Message> {
    return new Promise((resolve, reject) => {
      const send = (): void => {
        const reply = this.#bus.call(call);
        this.#sent.set(reply, { owner: call.object[0], since: performance.now() });
        reply.then(resolve, reject).finally(() => {
          this.#sent.delete(reply);
          this.#waiting.pop()?.();
        });
      };
      if (this.#closed) return;
      if (this.#sent.size < MOST_CALLS_AT_ONCE) send();
      else this.#waiting.push(send);
    });
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === "string" || value instanceof Uint8Array) return VALUE_BYTES + value.length;
  if (typeof value !== "object" || value === null) return VALUE_BYTES;
  const parts = Array.isArray(value) ? value : Object.entries(value);
  return parts.reduce((sum: number, part) => sum + sizeOf(part), VALUE_BYTES);
}
