import { type NativeMessageLog, waylandAddon } from "./native.js";
import type { Client } from "./server-client.js";

export interface LoggedObject {
  /** Empty for what `wl_registry.bind` creates. */
  readonly interface: string;
  readonly id: number;
}

/** A string is cut to 200 bytes, and an array to 16 words. A fixed-point number counts 256ths. */
export type LoggedValue = number | string | null | number[] | LoggedObject | { readonly fixed: number };

export type LoggedMessage = [
  /** As `Date.now()` gives it. */
  time: number,
  client: number,
  isRequest: boolean,
  target: LoggedObject,
  name: string,
  ...values: LoggedValue[],
];

/** The requests and events of some clients, in their order. */
export class MessageLog {
  readonly #native: NativeMessageLog;

  /** @param keepsUnread Whoever sets it must call `takeUnread` on the server's `onHandled`, which then also
   *   follows the requests that native code handles alone. */
  constructor(keepsUnread: boolean) {
    this.#native = new (waylandAddon().MessageLog)(keepsUnread);
  }

  follow(client: Client): void {
    client.server.native.logClient(client.handle, this.#native);
  }

  /** The last 200. */
  recent(): LoggedMessage[] {
    return parse(this.#native.recent());
  }

  takeUnread(): LoggedMessage[] {
    return parse(this.#native.takeUnread());
  }
}

/** As WAYLAND_DEBUG prints it in a client, where an arrow marks a request. */
export function describeMessage([, , isRequest, target, name, ...values]: LoggedMessage): string {
  return `${isRequest ? "-> " : "   "}${describeValue(target)}.${name}(${values.map(describeValue).join(", ")})`;
}

function describeValue(value: LoggedValue): string {
  if (value === null) return "nil";
  if (typeof value !== "object" || Array.isArray(value)) return JSON.stringify(value);
  return "fixed" in value ? String(value.fixed / 256) : `${value.interface || "object"}@${value.id}`;
}

function parse(lines: string): LoggedMessage[] {
  return JSON.parse(`[${lines.slice(0, -1)}]`);
}
