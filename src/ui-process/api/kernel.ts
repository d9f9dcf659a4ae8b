import type { TypedArray } from "../../compute/array-types.js";
import type { StorageBlock, StorageImage } from "../../compute/messages.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import type { KernelCore } from "../compute/kernel-core.js";
import type { UniformValue } from "../compute/uniform-values.js";
import type { SharedBuffer } from "./shared-buffer.js";

/** The pixels for an `image2D` of a kernel. An `Image` will do for the format `rgba8`. */
export interface DispatchImage {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The rows from y = 0 on, with no padding, in the array type of the image's format. */
  readonly data: SharedBuffer | TypedArray;
}

/** Options of `kernel.dispatch`. */
export interface DispatchOptions extends WaitOptions {
  /** How many workgroups to run along x, and optionally y and z. */
  workgroups: number | readonly number[];
  /** The index is the binding. Plain typed arrays are copied in, and back unless their block is readonly. */
  buffers?: readonly (SharedBuffer | TypedArray | null | undefined)[] | undefined;
  /** The pixels of every image that the kernel uses, by name. They are changed in place, unless it is readonly. */
  images?: Readonly<Record<string, DispatchImage>> | undefined;
  /** A value for every uniform that the kernel uses, by name. Nothing carries over between dispatches. */
  uniforms?: Readonly<Record<string, UniformValue>> | undefined;
}

/** A compute shader in a web process. Get one from `web.createKernel`. */
export class Kernel {
  readonly #core: KernelCore;

  /** @internal */
  constructor(core: KernelCore) {
    this.#core = core;
  }

  /** The invocations in a workgroup along x, y and z: the shader's `local_size`. */
  get workgroupSize(): readonly [number, number, number] {
    return this.#core.layout.workgroupSize;
  }

  /** Its storage blocks, in the order of their bindings. */
  get blocks(): readonly StorageBlock[] {
    return this.#core.layout.blocks;
  }

  /** The images that it uses, in the order of their bindings. */
  get images(): readonly StorageImage[] {
    return this.#core.layout.images;
  }

  /**
   * Runs the kernel, and resolves when its results can be read. Dispatches in one web process run in the
   * order of the calls, so a chain of them need not be awaited one by one.
   */
  dispatch(options: DispatchOptions): Promise<void> {
    warnOfUnknown(options, { workgroups: true, buffers: true, images: true, uniforms: true, ...WAIT_NAMES });
    return this.#core.dispatch(options);
  }

  /** Frees the kernel, once dispatches already asked for have run. */
  close(): void {
    this.#core.close();
  }

  /** The same as `close`, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }
}
