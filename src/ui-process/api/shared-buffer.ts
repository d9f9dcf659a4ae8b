import type { TypedArray } from "../../compute/array-types.js";
import type { SharedBufferCore } from "../compute/shared-buffer-core.js";

/**
 * Memory that the UI process shares with web processes. Kernels read and write it, and a page receives it
 * as a `PageBuffer` when it is put in props, an argument or a message. Get one from `web.createBuffer`.
 */
export class SharedBuffer<Elements extends TypedArray = TypedArray> {
  readonly #core: SharedBufferCore<Elements>;

  /** @internal */
  constructor(core: SharedBufferCore<Elements>) {
    this.#core = core;
    core.standBehind(this);
  }

  /** The shared memory itself, zero-filled at first. Leave it alone while a dispatch is using it. */
  get array(): Elements {
    return this.#core.array;
  }

  /** Frees the memory in every process, once dispatches already asked for have run. `array` becomes empty. */
  close(): void {
    this.#core.close();
  }

  /** The same as `close`, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }
}
