import type { Writable } from "node:stream";

/** Resolves when the system has taken the bytes, so that a stream never holds more than one frame. */
export function writeAll(stream: Writable, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(bytes, (error) => (error ? reject(stream.errored ?? error) : resolve()));
  });
}
