// Control messages as bytes. Node's own IPC would buffer whatever length a child announces and throw from
// inside its parser, so the framing is ours: two lengths, a structured clone, then its typed arrays.
import { DefaultDeserializer, DefaultSerializer } from "node:v8";
import { InvalidArgumentError, LimitError, messageOf } from "./errors.js";

const MIB = 2 ** 20;
/** Objects take far more time and memory to rebuild than their bytes suggest, hence the lower limit. */
const MAX_CLONE_BYTES = 16 * MIB;
const MAX_ARRAY_BYTES = 128 * MIB;
const HEADER_BYTES = 8;

const ARRAY_TYPES: readonly (new (buffer: ArrayBuffer) => ArrayBufferView)[] = [
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigUint64Array,
  BigInt64Array,
  DataView,
];

class Writer extends DefaultSerializer {
  readonly arrays: Uint8Array[] = [];

  _writeHostObject(object: object): void {
    const type = ARRAY_TYPES.findIndex(({ name }) => name === Reflect.get(object, Symbol.toStringTag));
    if (type < 0 || !ArrayBuffer.isView(object)) {
      throw new Error(`${object.constructor.name} could not be cloned.`);
    }
    this.writeUint32(type);
    this.writeUint32(object.byteLength);
    this.arrays.push(new Uint8Array(object.buffer, object.byteOffset, object.byteLength));
  }
}

class Reader extends DefaultDeserializer {
  #arrays: Uint8Array;

  constructor(clone: Uint8Array, arrays: Uint8Array) {
    super(clone);
    this.#arrays = arrays;
  }

  _readHostObject(): ArrayBufferView {
    const ArrayType = ARRAY_TYPES[this.readUint32()];
    const length = this.readUint32();
    if (!ArrayType || length > this.#arrays.length) throw new Error("a typed array is malformed");
    const copy = new Uint8Array(this.#arrays.subarray(0, length));
    this.#arrays = this.#arrays.subarray(length);
    return new ArrayType(copy.buffer);
  }
}

function checkLengths(cloneBytes: number, arrayBytes: number): void {
  if (cloneBytes <= MAX_CLONE_BYTES && arrayBytes <= MAX_ARRAY_BYTES) return;
  throw new LimitError(
    `A message may hold ${MAX_ARRAY_BYTES / MIB} MiB of typed arrays and ${MAX_CLONE_BYTES / MIB} MiB of ` +
      `other data; this one has ${arrayBytes} and ${cloneBytes} bytes. Share large data with createBuffer.`,
  );
}

export function cannotSend(reason: string, cause?: unknown): InvalidArgumentError {
  return new InvalidArgumentError(
    `${reason} Only data can be passed to or from a page: numbers, strings, plain objects, arrays, maps, sets, ` +
      "typed arrays and whatever else structuredClone accepts, and to a page the buffers of createBuffer.",
    { cause },
  );
}

export function encodeMessage(message: unknown): Buffer {
  const writer = new Writer();
  writer.writeHeader();
  try {
    writer.writeValue(message);
  } catch (cause) {
    throw cannotSend(messageOf(cause), cause);
  }
  const clone = writer.releaseBuffer();
  const arrayBytes = writer.arrays.reduce((sum, array) => sum + array.length, 0);
  checkLengths(clone.length, arrayBytes);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32LE(clone.length, 0);
  header.writeUInt32LE(arrayBytes, 4);
  return Buffer.concat([header, clone, ...writer.arrays]);
}

/** Gathers the bytes of a stream, and gives back its messages. */
export class MessageDecoder {
  #bytes: Buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  push(chunk: Buffer): void {
    if (this.#start === this.#end) {
      [this.#bytes, this.#start, this.#end] = [chunk, 0, chunk.length];
      return;
    }
    if (this.#end + chunk.length > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(2 * (this.#end - this.#start) + chunk.length);
      this.#end = this.#bytes.copy(grown, 0, this.#start, this.#end);
      [this.#bytes, this.#start] = [grown, 0];
    }
    this.#end += chunk.copy(this.#bytes, this.#end);
  }

  /** The next whole message, if there is one. Throws as soon as the stream cannot be right. */
  next(): { readonly message: unknown } | undefined {
    if (this.#end - this.#start < HEADER_BYTES) return undefined;
    const bytes = this.#bytes;
    const cloneBytes = bytes.readUInt32LE(this.#start);
    const arrayBytes = bytes.readUInt32LE(this.#start + 4);
    checkLengths(cloneBytes, arrayBytes);
    const clone = this.#start + HEADER_BYTES;
    const arrays = clone + cloneBytes;
    const end = arrays + arrayBytes;
    if (end > this.#end) return undefined;
    this.#start = end;
    if (end === this.#end) this.#bytes = Buffer.alloc(0);
    const reader = new Reader(bytes.subarray(clone, arrays), bytes.subarray(arrays, end));
    reader.readHeader();
    return { message: reader.readValue() };
  }
}
