import type { Message } from "./interface.js";

/** How one side turns handles into its own objects. */
export interface ObjectTable<Target> {
  /** Null for the null object, and undefined for one that is gone. */
  find(handle: number): unknown;
  /** Wraps an object that a message to `target` has created. */
  adopt(target: Target, interfaceIndex: number, handle: number): unknown;
}

/** Reads the records that native/wayland/marshal.h packs. */
export class BatchReader {
  handle = 0;
  opcode = 0;
  #words: Int32Array = new Int32Array(0);
  #count = 0;
  #position = 0;
  #nextRecord = 0;

  start(words: Int32Array, count: number): void {
    this.#words = words;
    this.#count = count;
    this.#nextRecord = 0;
  }

  /** Moves to the next record, if there is one. */
  next(): boolean {
    if (this.#nextRecord >= this.#count) return false;
    this.#position = this.#nextRecord;
    this.#nextRecord += this.int();
    this.handle = this.int();
    this.opcode = this.int();
    return true;
  }

  int(): number {
    return this.#words[this.#position++] ?? 0;
  }

  string(): string | null {
    return this.#bytes()?.toString() ?? null;
  }

  /** The current record's arguments. A descriptor among them is closed when the batch has been read. */
  arguments<Target>(message: Message, target: Target, objects: ObjectTable<Target>): unknown[] {
    const { letters, types } = message;
    const values: unknown[] = new Array(letters.length);
    for (let i = 0; i < letters.length; i++) {
      switch (letters[i]) {
        case "u":
          values[i] = this.int() >>> 0;
          break;
        case "f":
          values[i] = this.int() / 256;
          break;
        case "s":
          values[i] = this.string();
          break;
        case "a":
          values[i] = new Uint8Array(this.#bytes() ?? []);
          break;
        case "o":
          values[i] = objects.find(this.int());
          break;
        case "n":
          values[i] = objects.adopt(target, types[i] ?? -1, this.int());
          break;
        default:
          values[i] = this.int();
      }
    }
    return values;
  }

  #bytes(): Buffer | undefined {
    const size = this.int();
    if (size < 0) return undefined;
    const bytes = Buffer.from(this.#words.buffer, this.#position * 4, size);
    this.#position += Math.ceil(size / 4);
    return bytes;
  }
}

/** Calls the message's handler, if there is one. The generated types vouch for the arguments. */
export function callHandler(handlers: object | undefined, message: Message, values: unknown[]): void {
  const handler = (handlers as Record<string, unknown> | undefined)?.[message.method];
  if (typeof handler === "function") handler.apply(handlers, values);
}
