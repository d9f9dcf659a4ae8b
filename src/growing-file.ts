import { type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { FileError, messageOf } from "./errors.js";

/**
 * A file that is written bit by bit, off the main thread. Each bit is followed by the format's closing bytes,
 * which the next overwrites, so the file can be opened even if this process is killed.
 */
export class GrowingFile {
  readonly #handle: FileHandle;
  readonly #description: string;
  readonly #trailer: Uint8Array;
  #length = 0;
  #backlog = 0;
  #writing: Promise<void> = Promise.resolve();
  #failure: FileError | undefined;

  /** @param what Names it in errors, such as "the trace". */
  static async create(what: string, path: string, trailer: Uint8Array): Promise<GrowingFile> {
    const description = `${what} to ${path}`;
    try {
      await mkdir(dirname(path), { recursive: true });
      return new GrowingFile(await open(path, "w"), description, trailer);
    } catch (cause) {
      throw failureOf(description, cause);
    }
  }

  private constructor(handle: FileHandle, description: string, trailer: Uint8Array) {
    this.#handle = handle;
    this.#description = description;
    this.#trailer = trailer;
  }

  /** Bytes that the disk has not taken yet. */
  get backlog(): number {
    return this.#backlog;
  }

  /** Why nothing more is being written, if so. */
  get failure(): FileError | undefined {
    return this.#failure;
  }

  /** This and `overwrite` resolve when the bytes are written. A failure is thrown by `close`. */
  append(bytes: Uint8Array): Promise<void> {
    const position = this.#length;
    this.#length += bytes.length;
    return this.overwrite(position, Buffer.concat([bytes, this.#trailer]));
  }

  overwrite(position: number, bytes: Uint8Array): Promise<void> {
    this.#backlog += bytes.length;
    this.#writing = this.#writing.then(async () => {
      try {
        for (let done = 0; done < bytes.length && !this.#failure; ) {
          done += (await this.#handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
        }
      } catch (cause) {
        this.#failure = failureOf(this.#description, cause);
      }
      this.#backlog -= bytes.length;
    });
    return this.#writing;
  }

  async close(): Promise<void> {
    await this.#writing;
    await this.#handle.close();
    if (this.#failure) throw this.#failure;
  }
}

function failureOf(description: string, cause: unknown): FileError {
  return new FileError(`Cannot write ${description}: ${messageOf(cause)}`, { cause });
}
