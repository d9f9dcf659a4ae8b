// Rebuilds a structured clone that a web process has sent. V8's own reader cannot be stopped, and takes
// whatever memory the bytes ask for: 20 bytes can cost it 240 MB. This one reads V8's format a slice at a
// time, and charges each value to the sender's budget.
import type { Budget } from "../../../budget.js";
import { ARRAY_TYPES, type MessageBytes } from "../../../control-framing.js";
import { LimitError } from "../../../errors.js";
import {
  type Container,
  DenseArray,
  ErrorFields,
  HOLE,
  MapEntries,
  malformed,
  Properties,
  SetEntries,
  type Shapes,
  SparseArray,
} from "./containers.js";

/** What V8 needs for each kind of value, with its place in the list of objects. */
const BYTES = { number: 16, text: 32, object: 72, collection: 224, buffer: 256, error: 1024 };
/** Far more than V8 can write before its stack runs out. */
const DEEPEST = 32_768;
/** The clock is read after this many tags, or after a value that is large. */
const STEPS_PER_LOOK = 64;
const LARGE_BYTES = 1024;
const COPIED_AT_ONCE = 2 ** 20;
/** Parsing a pattern cannot be interrupted, and each Unicode property in it is a long list. */
const LONGEST_PATTERN = 2 ** 18;
const MOST_PROPERTY_ESCAPES = 256;
/** By their bits in V8. */
const PATTERN_FLAGS = [..."gimyusldv"];
const ERROR_TYPES: Readonly<Record<string, new () => Error>> = {
  E: EvalError,
  R: RangeError,
  F: ReferenceError,
  S: SyntaxError,
  T: TypeError,
  U: URIError,
};
const ERROR_FIELDS = { m: "message", s: "stack", c: "cause" } as const;
/** How many counts follow the tag that ends a container. They tell nothing new. */
const COUNTS_AT_END: Readonly<Record<string, number>> = { "{": 1, $: 2, "@": 2, ":": 1, ",": 1, ".": 0 };

const ResizableBuffer: new (length: number, options: { maxByteLength: number }) => ArrayBuffer = ArrayBuffer;

export class CloneReader {
  /** The whole, once `advance` has returned true. Until then an object has the properties read so far. */
  value: unknown;
  readonly #bytes: Buffer;
  #arrays: Uint8Array;
  #at = 0;
  readonly #open: Container[] = [];
  /** In the order of their appearance, by which later parts refer to them. */
  readonly #objects: object[] = [];
  readonly #shapes: Shapes = new Map();
  #copy: { readonly from: Uint8Array; readonly to: Uint8Array; done: number } | undefined;
  #started = false;
  #charged = 0;
  #stepsToLook = STEPS_PER_LOOK;

  constructor(
    { clone, arrays }: MessageBytes,
    private readonly budget: Budget,
  ) {
    this.#bytes = clone;
    this.#arrays = arrays;
    if (this.#byte() !== 0xff) throw malformed("the header");
    this.#varint();
  }

  /**
   * Reads on until a time of `performance.now`, and returns whether it has finished. Throws a LimitError if the
   * value costs too much, and another error if it is malformed.
   */
  advance(deadline: number): boolean {
    while (this.#copy || this.#open.length > 0 || !this.#started) {
      if (this.#copy) this.#copyMore(this.#copy);
      else this.#step();
      if (--this.#stepsToLook > 0) continue;
      this.#stepsToLook = STEPS_PER_LOOK;
      if (performance.now() >= deadline) return false;
    }
    return true;
  }

  /** The value is its receiver's from now on, or nobody's. */
  close(): void {
    this.budget.giveBack("heapBytes", this.#charged);
    this.#charged = 0;
  }

  #step(): void {
    const container = this.#open.at(-1);
    const tag = this.#tag();
    if (container instanceof ErrorFields && !container.field && tag !== container.end) {
      if (tag !== "m" && tag !== "s" && tag !== "c") throw malformed("an Error");
      container.field = ERROR_FIELDS[tag];
    } else if (tag === container?.end) {
      for (let count = COUNTS_AT_END[tag] ?? 0; count > 0; count--) this.#varint();
      container.finish();
      this.#open.pop();
    } else if (container) {
      const isKey = container instanceof Properties && container.wantsKey;
      this.#charge(container.add(this.#read(tag, isKey)));
    } else {
      this.#started = true;
      this.value = this.#read(tag, false);
      if (this.value === HOLE) throw malformed("the value");
    }
  }

  /** A container is returned empty, and the steps that follow fill it. */
  #read(tag: string, isKey: boolean): unknown {
    switch (tag) {
      case "I": {
        const zigzag = this.#varint();
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
      case "U":
        this.#charge(BYTES.number);
        return this.#varint();
      case "N":
        this.#charge(BYTES.number);
        return this.#double();
      case '"':
      case "c":
      case "S":
        return this.#text(tag, isKey);
      case "o":
        return this.#begin(new Properties({}, "{", this.#shapes), BYTES.object);
      case "A":
        return this.#begin(new DenseArray(this.#varint(), this.#shapes), BYTES.object);
      case "a":
        return this.#begin(new SparseArray(this.#varint(), this.#shapes), BYTES.collection);
      case "T":
        return true;
      case "F":
        return false;
      case "0":
        return null;
      case "_":
        return undefined;
      case "-":
        return HOLE;
      case "Z":
        return this.#bigInt();
      case "^": {
        const object = this.#objects[this.#varint()];
        if (!object) throw malformed("a reference");
        return object;
      }
      case ";":
        return this.#begin(new MapEntries(), BYTES.collection);
      case "'":
        return this.#begin(new SetEntries(), BYTES.collection);
      case "r": {
        const type = ERROR_TYPES[String.fromCharCode(this.#bytes[this.#at] ?? 0)];
        if (type) this.#at++;
        return this.#begin(new ErrorFields(type ?? Error), BYTES.error);
      }
      default: {
        this.#charge(BYTES.buffer);
        const object = this.#readLeaf(tag);
        this.#objects.push(object);
        return object;
      }
    }
  }

  /** An object that holds no others. */
  #readLeaf(tag: string): object {
    switch (tag) {
      case "\\": {
        const type = ARRAY_TYPES[this.#varint()];
        const length = this.#varint();
        if (!type || length > this.#arrays.length) throw malformed("a typed array");
        const buffer = this.#fill(new ArrayBuffer(length), this.#arrays.subarray(0, length));
        this.#arrays = this.#arrays.subarray(length);
        return new type(buffer);
      }
      case "B": {
        const bytes = this.#slice(this.#varint());
        return this.#fill(new ArrayBuffer(bytes.length), bytes);
      }
      case "~": {
        const [length, maxByteLength] = [this.#varint(), this.#varint()];
        const bytes = this.#slice(length);
        // It takes whole pages, a mapping, and address space for all that it may grow to.
        this.#charge(2 ** 16 + maxByteLength / 64);
        return this.#fill(new ResizableBuffer(length, { maxByteLength }), bytes);
      }
      case "D":
        return new Date(this.#double());
      case "R":
        return this.#pattern();
      case "y":
      case "x":
        return Object(tag === "y");
      case "n":
        return Object(this.#double());
      case "z":
        return Object(this.#bigInt());
      case "s":
        return Object(this.#text(this.#tag(), false));
      default:
        throw malformed("a value");
    }
  }

  #begin(container: Container, bytes: number): object {
    if (this.#open.push(container) > DEEPEST) throw new LimitError(`it is nested more than ${DEEPEST} deep`);
    this.#charge(bytes);
    this.#objects.push(container.value);
    return container.value;
  }

  #fill(buffer: ArrayBuffer, from: Uint8Array): ArrayBuffer {
    this.#copy = { from, to: new Uint8Array(buffer), done: 0 };
    return buffer;
  }

  #copyMore(copy: { readonly from: Uint8Array; readonly to: Uint8Array; done: number }): void {
    const part = copy.from.subarray(copy.done, copy.done + COPIED_AT_ONCE);
    copy.to.set(part, copy.done);
    copy.done += part.length;
    if (copy.done === copy.from.length) this.#copy = undefined;
    if (part.length >= LARGE_BYTES) this.#stepsToLook = 0;
  }

  #pattern(): RegExp {
    const source = this.#text(this.#tag(), false);
    const bits = this.#varint();
    if (source.length > LONGEST_PATTERN || source.split(/\\p\{/i).length > MOST_PROPERTY_ESCAPES + 1) {
      throw new LimitError(
        `a RegExp may have ${LONGEST_PATTERN} characters and ${MOST_PROPERTY_ESCAPES} Unicode properties`,
      );
    }
    this.#stepsToLook = 0;
    return new RegExp(source, PATTERN_FLAGS.filter((_, bit) => bits & (1 << bit)).join(""));
  }

  #text(tag: string, isKey: boolean): string {
    const encoding = tag === '"' ? "latin1" : tag === "c" ? "utf16le" : tag === "S" ? "utf8" : undefined;
    if (!encoding) throw malformed("a string");
    const length = this.#varint();
    const start = this.#skip(length);
    if (!isKey) this.#charge(BYTES.text + (encoding === "utf8" ? 2 * length : length));
    return this.#bytes.toString(encoding, start, start + length);
  }

  #bigInt(): bigint {
    const bits = this.#varint();
    const digits = Buffer.from(this.#slice(bits >>> 1)).reverse();
    this.#charge(BYTES.text + digits.length);
    const magnitude = BigInt(`0x0${digits.toString("hex")}`);
    return bits & 1 ? -magnitude : magnitude;
  }

  #double(): number {
    return this.#bytes.readDoubleLE(this.#skip(8));
  }

  /** Zeroes are padding. V8 puts one before a string of two-byte characters that would not be aligned. */
  #tag(): string {
    return String.fromCharCode(this.#byte() || this.#byte());
  }

  #varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 56; weight *= 128) {
      const byte = this.#byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw malformed("a number");
  }

  #byte(): number {
    return this.#bytes[this.#skip(1)] ?? 0;
  }

  #slice(length: number): Buffer {
    const start = this.#skip(length);
    return this.#bytes.subarray(start, start + length);
  }

  /** Returns where those bytes begin. */
  #skip(length: number): number {
    if (length > this.#bytes.length - this.#at) throw new Error("it ends too soon");
    if (length >= LARGE_BYTES) this.#stepsToLook = 0;
    this.#at += length;
    return this.#at - length;
  }

  #charge(bytes: number): void {
    const whole = Math.ceil(bytes);
    this.budget.take("heapBytes", whole);
    this.#charged += whole;
  }
}
