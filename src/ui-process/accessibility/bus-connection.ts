import { once } from "node:events";
import type { DBusConnection, Message } from "dbus-native";
import type { Budget } from "../../budget.js";
import { ClosedError, LimitError } from "../../errors.js";
import { BusStream, LARGEST_NESTED_MESSAGE } from "./bus-stream.js";

/** An object on a bus: its owner's name and its path. */
export type BusObject = readonly [owner: string, path: string];

export interface BusCall {
  readonly object: BusObject;
  readonly interface: string;
  readonly member: string;
  readonly signature?: string;
  readonly body?: unknown[];
}

/** What a method of ours returns. Undefined if there is no such method. */
export type BusService = (call: Message) => Pick<Message, "signature" | "body"> | undefined;

/** The daemon disconnects whoever sends a larger one, so the connection never sees it. */
export const LARGEST_BUS_MESSAGE = 2 * 2 ** 20;
export const REGISTRY = "org.a11y.atspi.Registry";
export const BUS_DAEMON = {
  object: ["org.freedesktop.DBus", "/org/freedesktop/DBus"],
  interface: "org.freedesktop.DBus",
} as const;

const MOST_UNSENT_BYTES = 2 ** 20;
/** The daemon adds the sender's name to a message. */
const HEADER_ALLOWANCE = 4096;
const MessageType = { call: 1, reply: 2, error: 3 } as const;

/** A connection to a D-Bus daemon of our own, whose other peers are not trusted. No write of it blocks. */
export class BusConnection {
  readonly #connection: DBusConnection;
  readonly #pending = new Map<number, (reply: Message | Error) => void>();
  #serial = 0;
  #closed = false;

  static async open(
    path: string,
    budget: Budget,
    service: BusService = () => undefined,
  ): Promise<BusConnection> {
    const { createConnection } = (await import("dbus-native")).default;
    const stream = new BusStream(path, budget, () => opened.#refuseAll());
    const connection = createConnection({
      stream,
      authMethods: ["EXTERNAL"],
      plainValues: true,
      maxMessageSize: LARGEST_BUS_MESSAGE + HEADER_ALLOWANCE,
    });
    const opened: BusConnection = new BusConnection(connection, budget, service);
    await once(connection, "connect");
    stream.expectMessages();
    await opened.call({ ...BUS_DAEMON, member: "Hello" });
    return opened;
  }

  private constructor(
    connection: DBusConnection,
    readonly budget: Budget,
    service: BusService,
  ) {
    this.#connection = connection;
    connection.on("error", () => this.close()).on("close", () => this.close());
    connection.on("message", (message) => {
      if (message.type === MessageType.call) this.#serve(message, service);
      else if (message.type === MessageType.reply || message.type === MessageType.error)
        this.#pending.get(message.replySerial ?? 0)?.(message);
    });
  }

  /** Resolves with the reply, which may be an error's. */
  call({ object: [destination, path], ...rest }: BusCall): Promise<Message> & { forget(): void } {
    const serial = this.#nextSerial();
    const forget = (): void => void this.#pending.delete(serial);
    const reply = new Promise<Message>((resolve, reject) => {
      if (this.#closed) throw gone();
      if (this.#isCongested) throw new LimitError("The accessibility bus has stopped reading our calls.");
      this.#connection.message({ type: MessageType.call, serial, destination, path, ...rest });
      this.#pending.set(serial, (message) => {
        forget();
        if (message instanceof Error) reject(message);
        else resolve(message);
      });
    });
    return Object.assign(reply, { forget });
  }

  close(): void {
    this.#closed = true;
    this.#connection.stream.destroy();
    for (const settle of this.#pending.values()) settle(gone());
  }

  /** The reply was not read, so there is no telling which call it answered. */
  #refuseAll(): void {
    const error = new LimitError(
      `The program sent a reply of more than ${LARGEST_NESTED_MESSAGE / 1024} KiB that is neither a text nor a list of widgets.`,
    );
    for (const settle of this.#pending.values()) settle(error);
  }

  get #isCongested(): boolean {
    return this.#connection.stream.writableLength > MOST_UNSENT_BYTES;
  }

  #nextSerial(): number {
    this.#serial = (this.#serial % 0xffffffff) + 1;
    return this.#serial;
  }

  #serve(call: Message, service: BusService): void {
    if (this.#closed || this.#isCongested) return;
    const address = { serial: this.#nextSerial(), replySerial: call.serial, destination: call.sender };
    const answer = service(call);
    this.#connection.message(
      answer
        ? { ...address, ...answer, type: MessageType.reply }
        : { ...address, type: MessageType.error, errorName: "org.freedesktop.DBus.Error.UnknownMethod" },
    );
  }
}

function gone(): Error {
  return new ClosedError("The accessibility bus has ended.");
}
