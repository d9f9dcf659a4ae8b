// Control messages as bytes. Node's own IPC would buffer whatever length a child announces and throw from
// inside its parser, so the framing is ours: two lengths, a structured clone, then its typed arrays.
import { DefaultDeserializer, DefaultSerializer } from "node:v8";
import { InvalidArgumentError, LimitError, messageOf } from "./errors.js";

const MIB = 2 ** 20;
/** Objects take far more memory than their bytes suggest, hence the lower limit. */
const MAX_CLONE_BYTES = 16 * MIB;
const MAX_ARRAY_BYTES = 128 * MIB;
const HEADER_BYTES = 8;

export const ARRAY_TYPES: readonly (new (buffer: ArrayBuffer) => ArrayBufferView)[] = [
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

/** A message as it is on the wire. */
export interface MessageBytes {
  readonly clone: Buffer;
  readonly arrays: Buffer;
}

/** For a sender that is trusted: it takes whatever time and memory the bytes ask for. */
export function decodeMessage({ clone, arrays }: MessageBytes): unknown {
  const reader = new Reader(clone, arrays);
  reader.readHeader();
  return reader.readValue();
}

/** Gathers the bytes of a stream, and gives back those of each message. */
export class MessageSplitter {
  readonly #chunks: Buffer[] = [];
  /** The header, or the message whose header has been read. Its bytes are copied as they come. */
  #part: Buffer | undefined;
  #filled = 0;
  #lengths: readonly [clone: number, arrays: number] | undefined;

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
  }

  /** The next whole message, if there is one. Throws as soon as the stream cannot be right. */
  next(): MessageBytes | undefined {
    if (!this.#lengths) {
      const header = this.#take(HEADER_BYTES);
      if (!header) return undefined;
      this.#lengths = [header.readUInt32LE(0), header.readUInt32LE(4)];
    }
    const [cloneBytes, arrayBytes] = this.#lengths;
    checkLengths(cloneBytes, arrayBytes);
    const bytes = this.#take(cloneBytes + arrayBytes);
    if (!bytes) return undefined;
    this.#lengths = undefined;
    return { clone: bytes.subarray(0, cloneBytes), arrays: bytes.subarray(cloneBytes) };
  }

  #take(length: number): Buffer | undefined {
    for (let chunk = this.#chunks.shift(); chunk; chunk = this.#chunks.shift()) {
      const piece = chunk.subarray(0, length - this.#filled);
      if (piece.length < chunk.length) this.#chunks.unshift(chunk.subarray(piece.length));
      if (piece.length === length) return piece;
      const part = this.#part ?? Buffer.allocUnsafe(length);
      this.#filled += piece.copy(part, this.#filled);
      this.#part = part;
      if (this.#filled < length) continue;
      [this.#part, this.#filled] = [undefined, 0];
      return part;
    }
    return undefined;
  }
}
