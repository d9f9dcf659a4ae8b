// A Wayland client that writes words straight to its socket, as fast as they are taken, for programs that a test
// runs in a view. It ends when it is disconnected.
import { connect } from "node:net";
import { join } from "node:path";

function wordsOf(value) {
  if (typeof value === "number") return [value];
  const bytes = new Uint8Array((Buffer.byteLength(value) + 4) & ~3);
  new TextEncoder().encodeInto(value, bytes);
  return [Buffer.byteLength(value) + 1, ...new Uint32Array(bytes.buffer)];
}

export class RawClient {
  #socket = connect(join(process.env.XDG_RUNTIME_DIR, "wayland-0"));
  #globals = new Map();
  #words = [];
  #unread = Buffer.alloc(0);
  #lastId = 1;
  /** By object, a function of the opcode and the bytes of the arguments. */
  listeners = new Map();

  static async connect() {
    const client = new RawClient();
    const textAt = (bytes, at) => bytes.toString("utf8", at + 4, at + 3 + bytes.readUInt32LE(at));
    client.#socket.on("data", (chunk) => client.#read(chunk)).on("error", () => {});
    client.#socket.on("close", () => process.exit(1));
    client.listeners.set(client.create(1, 1), (opcode, bytes) => {
      if (opcode === 0) client.#globals.set(textAt(bytes, 4), bytes.readUInt32LE(0));
    });
    await client.roundtrip();
    return client;
  }

  request(object, opcode, ...values) {
    const words = values.flatMap(wordsOf);
    this.#words.push(object, ((8 + 4 * words.length) << 16) | opcode, ...words);
  }

  /** For a request whose first argument is a new object. */
  create(object, opcode, ...values) {
    this.request(object, opcode, ++this.#lastId, ...values);
    return this.#lastId;
  }

  bind(name, version = 1) {
    this.request(2, 0, this.#globals.get(name), name, version, ++this.#lastId);
    return this.#lastId;
  }

  /** Resolves when the socket can take more. */
  async flush() {
    const bytes = new Uint8Array(Uint32Array.from(this.#words).buffer);
    this.#words = [];
    if (!this.#socket.write(bytes)) await new Promise((resolve) => this.#socket.once("drain", resolve));
  }

  async roundtrip() {
    const callback = this.create(1, 0);
    await Promise.all([new Promise((resolve) => this.listeners.set(callback, resolve)), this.flush()]);
    this.listeners.delete(callback);
  }

  /** A buffer of one opaque red pixel. */
  pixel() {
    return this.create(this.bind("wp_single_pixel_buffer_manager_v1"), 1, -1, 0, 0, -1);
  }

  /** Maps a toplevel, and returns its surface. */
  async window(compositor, base) {
    const surface = this.create(compositor, 0);
    const shell = this.create(base, 2, surface);
    this.create(shell, 1);
    this.request(surface, 6);
    this.listeners.set(shell, (_, bytes) => this.request(shell, 4, bytes.readUInt32LE(0)));
    await this.roundtrip();
    this.listeners.delete(shell);
    this.request(surface, 1, this.pixel(), 0, 0);
    this.request(surface, 6);
    return surface;
  }

  #read(chunk) {
    let bytes = Buffer.concat([this.#unread, chunk]);
    while (bytes.length >= 8 && bytes.length >= bytes.readUInt16LE(6)) {
      const size = bytes.readUInt16LE(6);
      this.listeners.get(bytes.readUInt32LE(0))?.(bytes.readUInt16LE(4), bytes.subarray(8, size));
      bytes = bytes.subarray(size);
    }
    this.#unread = bytes;
  }
}
