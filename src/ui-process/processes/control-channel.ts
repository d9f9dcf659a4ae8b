// The UI process's end of the control channel.
import type { Readable, Writable } from "node:stream";
import { announce } from "../../announce.js";
import { isWebMessage, type UiMessage, type WebMessage } from "../../control.js";
import { encodeMessage, MessageDecoder } from "../../control-framing.js";
import { LimitError, messageOf } from "../../errors.js";

const MAX_UNREAD_BYTES = 256 * 2 ** 20;
/** After this much time on one child's unasked messages, it waits three times as long. */
const TURN_MS = 2;
const LONGEST_REST_MS = 250;

export interface ChannelOwner {
  receive(message: WebMessage): void;
  /** Nothing more will be received. */
  malformed(reason: string): void;
}

export class ControlChannel {
  readonly #input: Readable;
  readonly #output: Writable;
  readonly #owner: ChannelOwner;
  readonly #decoder = new MessageDecoder();
  #spent = 0;
  #rest: NodeJS.Timeout | undefined;
  #throttled = true;
  #broken = false;

  constructor(input: Readable, output: Writable, owner: ChannelOwner) {
    this.#input = input;
    this.#output = output;
    this.#owner = owner;
    // A child that has died is noticed by its exit.
    for (const stream of [input, output]) stream.on("error", () => {});
    input.on("data", (chunk: Buffer) => {
      if (this.#broken) return;
      this.#decoder.push(chunk);
      if (!this.#rest) this.#deliver();
    });
  }

  send(message: UiMessage): void {
    if (this.#output.writableLength > MAX_UNREAD_BYTES) {
      throw new LimitError(
        `The web process has left more than ${MAX_UNREAD_BYTES} bytes of messages unread. Wait for it, or kill it.`,
      );
    }
    this.#output.write(encodeMessage(message));
  }

  /** The child has exited, so what is left to read is bounded, and may say why. */
  hurry(): void {
    this.#throttled = false;
    clearTimeout(this.#rest);
    this.#resume();
  }

  #resume(): void {
    this.#rest = undefined;
    this.#input.resume();
    this.#deliver();
  }

  #deliver(): void {
    while (!this.#broken) {
      const start = performance.now();
      const message = this.#next();
      if (!message) return;
      announce(() => void this.#owner.receive(message));
      // Answers come no faster than we ask.
      if (message.type === "resolved" || message.type === "rejected") continue;
      this.#spent += performance.now() - start;
      if (this.#spent < TURN_MS || !this.#throttled) continue;
      this.#input.pause();
      this.#rest = setTimeout(() => this.#resume(), Math.min(3 * this.#spent, LONGEST_REST_MS));
      this.#spent = 0;
      return;
    }
  }

  #next(): WebMessage | undefined {
    try {
      const next = this.#decoder.next();
      if (!next) return undefined;
      if (isWebMessage(next.message)) return next.message;
      throw new Error("it is of no known kind");
    } catch (error) {
      this.#broken = true;
      this.#owner.malformed(messageOf(error));
      return undefined;
    }
  }
}
