import type { Readable } from "node:stream";
import { stderr, stdout } from "./terminal.js";

const KEPT_BYTES = 2048;
const KEPT_LINES = 8;
/** A pause after each read bounds the time that a flood can take. */
const REST_MS = 20;

/** Passes on a child's standard output and error, and keeps the end of the latter. */
export class ChildStreams {
  readonly #streams: readonly Readable[];
  #tail: Buffer = Buffer.alloc(0);
  #throttled = true;

  constructor(output: Readable, errors: Readable) {
    this.#streams = [output, errors];
    output.on("data", (chunk: Buffer) => stdout.print(chunk));
    errors.on("data", (chunk: Buffer) => {
      this.#tail = Buffer.concat([this.#tail, chunk.subarray(-KEPT_BYTES)]).subarray(-KEPT_BYTES);
      stderr.print(chunk);
    });
    for (const stream of this.#streams) stream.on("data", () => this.#rest(stream));
  }

  /** The last lines of its standard error. */
  get lastErrors(): string {
    return this.#tail.toString().trim().split("\n").slice(-KEPT_LINES).join("\n");
  }

  /** The child has exited. */
  hurry(): void {
    this.#throttled = false;
    for (const stream of this.#streams) stream.resume();
  }

  #rest(stream: Readable): void {
    if (!this.#throttled) return;
    stream.pause();
    setTimeout(() => stream.resume(), REST_MS).unref();
  }
}
