// Stands between a bus's socket and the D-Bus library, which would unpack whatever came as fast as it came.
import { connect, type Socket } from "node:net";
import { Duplex } from "node:stream";
import type { Budget } from "../../budget.js";

/** Nested structures unpack to hundreds of times their size, so only a plain text or list of widgets may be larger. */
export const LARGEST_NESTED_MESSAGE = 64 * 1024;
const FIXED_HEADER = 16;
const LITTLE_ENDIAN = "l".charCodeAt(0);
const REPLY = 2;
/** The header's field for each of those signatures. No other field can hold a zero byte followed by these. */
const [TEXT, WIDGETS, VARIANT] = ["\x01s", "\x05a(so)", "\x01v"].map((type) => `\x08\x01g\0${type}\0`);
const VARIANT_TEXT = "\x01s\0";

export class BusStream extends Duplex {
  readonly #socket: Socket;
  /** Undefined during the handshake, which is lines of text. */
  #chunks: Buffer[] | undefined;
  #length = 0;
  #needed = FIXED_HEADER;

  /** @param onRefused A reply was too large for its type. Other such messages are dropped in silence. */
  constructor(
    path: string,
    private readonly budget: Budget,
    private readonly onRefused: () => void,
  ) {
    super();
    this.#socket = connect(path)
      .on("data", (chunk) => this.#receive(chunk))
      .on("error", (error) => this.destroy(error))
      .on("close", () => this.destroy());
  }

  /** Call it when the handshake is over, before the first message is sent. */
  expectMessages(): void {
    this.#chunks = [];
  }

  override _read(): void {}

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error | null) => void): void {
    this.#socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#socket.destroy();
    done(error);
  }

  #receive(chunk: Buffer): void {
    if (!this.#chunks) return void this.push(chunk);
    const began = performance.now();
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    if (this.#length < this.#needed) return;
    const rest = this.#passWhole(Buffer.concat(this.#chunks));
    [this.#chunks, this.#length] = [[rest], rest.length];
    // The library unpacks them in the tick before this one.
    process.nextTick(() => {
      const pause = this.budget.spend(performance.now() - began);
      if (pause === 0) return;
      this.#socket.pause();
      setTimeout(() => this.#socket.resume(), pause).unref();
    });
  }

  /** Returns what is left of an unfinished message. The daemon has checked every length. */
  #passWhole(bytes: Buffer): Buffer {
    for (let rest = bytes; ; rest = rest.subarray(this.#needed)) {
      this.#needed = FIXED_HEADER;
      if (rest.length < FIXED_HEADER) return rest;
      const word = (at: number): number =>
        rest[0] === LITTLE_ENDIAN ? rest.readUInt32LE(at) : rest.readUInt32BE(at);
      const bodyAt = FIXED_HEADER + Math.ceil(word(12) / 8) * 8;
      this.#needed = bodyAt + word(4);
      if (rest.length < this.#needed) return rest;
      const message = rest.subarray(0, this.#needed);
      if (message.length <= LARGEST_NESTED_MESSAGE || isPlainReply(message, bodyAt)) this.push(message);
      else if (message[1] === REPLY) this.onRefused();
    }
  }
}

function isPlainReply(message: Buffer, bodyAt: number): boolean {
  const header = message.toString("latin1", FIXED_HEADER, bodyAt);
  const holdsText = message.toString("latin1", bodyAt, bodyAt + VARIANT_TEXT.length) === VARIANT_TEXT;
  return (
    message[1] === REPLY &&
    [TEXT, WIDGETS, holdsText && VARIANT].some((field) => field && header.includes(field))
  );
}
