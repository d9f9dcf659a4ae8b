import type { TypedArray } from "../../compute/array-types.js";
import type { KernelLayout } from "../../compute/messages.js";
import { ClosedError } from "../../errors.js";
import type { WaitOptions } from "../../wait.js";
import type { ComputeClient } from "./client.js";
import { bindBuffers, checkWorkgroups } from "./dispatch-checks.js";
import type { SharedBuffer } from "./shared-buffer.js";
import { UniformTable, type UniformValue } from "./uniform-values.js";

/** Options for compiling a kernel. */
export interface KernelOptions extends WaitOptions {
  /** What errors call the source. "kernel" by default. */
  file?: string | undefined;
  /** The text of each file that `#include` can name, by its path from the kernel's folder. */
  includes?: Readonly<Record<string, string>> | undefined;
}

/** What one run of a kernel works on. */
export interface DispatchOptions extends WaitOptions {
  /** How many workgroups to run along x, and optionally y and z. */
  workgroups: number | readonly number[];
  /** The index is the binding. Plain typed arrays are copied in, and back unless their block is readonly. */
  buffers?: readonly (SharedBuffer | TypedArray | null | undefined)[] | undefined;
  /** A value for every uniform that the kernel uses, by name. Nothing carries over between dispatches. */
  uniforms?: Readonly<Record<string, UniformValue>> | undefined;
}

/** A compute shader in a web process. */
export class Kernel {
  /** @internal */
  readonly layout: KernelLayout;
  readonly #client: ComputeClient;
  readonly #id: number;
  readonly #file: string;
  readonly #uniforms: UniformTable;
  #closed = false;

  /** @internal */
  constructor(client: ComputeClient, id: number, file: string, layout: KernelLayout) {
    this.layout = layout;
    this.#client = client;
    this.#id = id;
    this.#file = file;
    this.#uniforms = new UniformTable(layout);
  }

  /** The invocations in a workgroup along x, y and z: the shader's `local_size`. */
  get workgroupSize(): readonly [number, number, number] {
    return this.layout.workgroupSize;
  }

  /**
   * Runs the kernel, and resolves when its results can be read. Dispatches in one web process run in the
   * order of the calls, so a chain of them need not be awaited one by one.
   */
  dispatch(options: DispatchOptions): Promise<void> {
    return this.#client.waitFor(`a dispatch of ${this.#file}`, options, (givenUp) => {
      if (this.#closed) throw new ClosedError("The kernel is closed.");
      const { limits } = this.#client;
      return this.#client.dispatch({
        kernel: this.#id,
        workgroups: checkWorkgroups(options?.workgroups, limits),
        buffers: bindBuffers(this.layout.blocks, options.buffers ?? [], limits),
        uniforms: this.#uniforms.components(options.uniforms ?? {}),
        givenUp,
      });
    });
  }

  /** Frees the kernel, once dispatches already asked for have run. */
  close(): void {
    if (!this.#closed) this.#client.discard(this.#id);
    this.#closed = true;
  }

  /** Closes it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }
}
