import type { ArrayType, TypedArray } from "../../compute/array-types.js";
import { REFERENCE_KEY } from "../../compute/buffer-reference.js";
import { BUFFER_DATA_OFFSET } from "../../compute/messages.js";
import { ClosedError, LimitError, messageOf } from "../../errors.js";
import { isObject } from "../../shape.js";
import { SharedMemory } from "../../system/shared-memory.js";
import { system } from "../../system/system.js";
import type { ComputeClient } from "./client.js";

let lastId = 0;
/** Public buffers are found at any depth of a user's values, long after those have passed the public classes. */
const behind = new WeakMap<object, SharedBufferCore>();

export function bufferBehind(value: unknown): SharedBufferCore | undefined {
  return isObject(value) ? behind.get(value) : undefined;
}

/** Memory that the UI process shares with web processes. */
export class SharedBufferCore<Elements extends TypedArray = TypedArray> {
  readonly id: number = ++lastId;
  readonly #memory: SharedMemory;
  readonly #array: Elements;
  readonly #holders = new Set<ComputeClient>();
  /** An orphan has outlived its web processes: it has no descriptor any more, but can still be read. */
  #state: "open" | "orphan" | "closed" = "open";

  constructor(type: ArrayType<Elements>, length: number) {
    const byteLength = length * type.BYTES_PER_ELEMENT;
    try {
      this.#memory = new SharedMemory("mullion-compute", BUFFER_DATA_OFFSET + byteLength);
    } catch (cause) {
      const remedy = "Close the buffers that are no longer needed.";
      throw new LimitError(`Cannot make a buffer of ${byteLength} bytes: ${messageOf(cause)}. ${remedy}`, {
        cause,
      });
    }
    this.#array = new type(this.#memory.mapping.bytes(BUFFER_DATA_OFFSET));
  }

  /** Makes `handle` stand for this buffer, here and in any process that it is cloned to. */
  standBehind(handle: object): void {
    Object.defineProperty(handle, REFERENCE_KEY, { value: this.id, enumerable: true });
    behind.set(handle, this);
  }

  get array(): Elements {
    if (this.#state === "closed") throw new ClosedError("The buffer is closed.");
    return this.#array;
  }

  close(): void {
    if (this.#state === "open") this.#memory.close();
    if (this.#state === "orphan") this.#memory.mapping.close();
    this.#state = "closed";
    for (const holder of this.#holders) holder.detach(this);
    this.#holders.clear();
  }

  /** Returns the memory to send to the holder, unless it has it already. */
  addHolder(holder: ComputeClient): { fd: number; size: number } | undefined {
    if (this.#state === "closed") throw new ClosedError("The buffer is closed.");
    if (this.#state === "orphan") {
      throw new ClosedError("The buffer's web process has ended. Copy its array into a new buffer.");
    }
    if (this.#holders.has(holder)) return undefined;
    this.#holders.add(holder);
    return { fd: this.#memory.fd, size: this.#memory.mapping.size };
  }

  /** The holder's process has ended. */
  removeHolder(holder: ComputeClient): void {
    if (!this.#holders.delete(holder) || this.#holders.size > 0) return;
    // Results must outlast a crash, so the mapping now lives as long as its array, like any other.
    this.#state = "orphan";
    system().close(this.#memory.fd);
  }
}
