// The UI process's end of the control channel.
import type { Readable, Writable } from "node:stream";
import { announce } from "../../announce.js";
import type { Budget } from "../../budget.js";
import { isWebMessage, type UiMessage, type WebMessage } from "../../control.js";
import { encodeMessage, MessageSplitter } from "../../control-framing.js";
import { LimitError, messageOf } from "../../errors.js";
import { isObject } from "../../shape.js";
import { CloneReader } from "./clone/clone-reader.js";

/** After this much time on one child's messages, everybody else has a turn. */
const TURN_MS = 2;

export interface ChannelOwner {
  receive(message: WebMessage): void;
  /** Nothing more will be received. */
  malformed(reason: string): void;
}

export class ControlChannel {
  readonly #splitter = new MessageSplitter();
  #reader: CloneReader | undefined;
  /** Since the others last had a turn. */
  #spent = 0;
  /** Settles when what has arrived has been delivered. The input is not read until then. */
  #backlog: Promise<void> | undefined;
  #hurried = false;
  #closed = false;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
    private readonly budget: Budget,
    private readonly owner: ChannelOwner,
  ) {
    // A child that has died is noticed by its exit.
    for (const stream of [input, output]) stream.on("error", () => {});
    input.on("data", (chunk: Buffer) => {
      if (this.#closed) return;
      this.#splitter.push(chunk);
      if (!this.#backlog && !this.#deliver()) this.#backlog = this.#deliverInTurns();
    });
  }

  send(message: UiMessage): void {
    const bytes = encodeMessage(message);
    if (bytes.length > this.budget.left("bufferedBytes")) {
      throw new LimitError(
        `The web process has left ${this.output.writableLength} bytes of messages unread. Wait for it, or kill it.`,
      );
    }
    this.budget.take("bufferedBytes", bytes.length);
    this.output.write(bytes, () => this.budget.giveBack("bufferedBytes", bytes.length));
  }

  /** The child has exited, so what is left is bounded, and may say why. Resolves when none that has arrived waits. */
  async hurry(): Promise<void> {
    this.#hurried = true;
    await this.#backlog;
  }

  async #deliverInTurns(): Promise<void> {
    this.input.pause();
    do {
      const rest = this.budget.spend(this.#spent);
      this.#spent = 0;
      await new Promise((resume) =>
        rest > 0 && !this.#hurried ? setTimeout(resume, rest) : setImmediate(resume),
      );
    } while (!this.#deliver());
    this.#backlog = undefined;
    this.input.resume();
  }

  /** Returns false if its turn is over. */
  #deliver(): boolean {
    const start = performance.now();
    const deadline = start + TURN_MS - this.#spent;
    let now = start;
    while (!this.#closed && now < deadline) {
      const message = this.#next(deadline);
      if (message) announce(() => void this.owner.receive(message));
      now = performance.now();
      if (!message) break;
    }
    this.#spent += now - start;
    return this.#closed || now < deadline;
  }

  /** Undefined if no whole message has arrived, or if the deadline comes first. */
  #next(deadline: number): WebMessage | undefined {
    try {
      const bytes = this.#reader ? undefined : this.#splitter.next();
      if (bytes) this.#reader = new CloneReader(bytes, this.budget);
      const reader = this.#reader;
      const read = reader && readOn(reader, deadline);
      if (!read) return undefined;
      reader.close();
      this.#reader = undefined;
      if (isWebMessage(read.message)) return read.message;
      throw new Error("it is of no known kind");
    } catch (error) {
      this.#closed = true;
      this.#reader?.close();
      this.owner.malformed(messageOf(error));
      return undefined;
    }
  }
}

/** An honest page cannot tell what its value would cost here, so one that costs too much fails alone. */
function readOn(reader: CloneReader, deadline: number): { readonly message: unknown } | undefined {
  try {
    return reader.advance(deadline) ? { message: reader.value } : undefined;
  } catch (cause) {
    if (!(cause instanceof LimitError) || !isObject(reader.value)) throw cause;
    const { type, id, page } = reader.value;
    const what = type === "resolved" ? "result" : "message";
    const message = `The page's ${what} is too costly to rebuild: ${cause.message}. Send it in parts, or as typed arrays.`;
    const error = { message, code: cause.code };
    if (type === "resolved") return { message: { type: "rejected", id, error } };
    if (type === "message") return { message: { type: "uncaught", page, error } };
    throw cause;
  }
}
