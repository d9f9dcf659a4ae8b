import type { KernelLayout } from "../../compute/messages.js";
import { ClosedError } from "../../errors.js";
import type { WaitOptions } from "../../wait.js";
import type { ComputeClient } from "./client.js";
import { bindBuffers, checkWorkgroups, refuseOverlaps } from "./dispatch-checks.js";
import { bindImages } from "./image-checks.js";
import { UniformTable } from "./uniform-values.js";

/** Options of `web.createKernel`. */
export interface KernelOptions extends WaitOptions {
  /** What errors call the source. "kernel" by default. */
  file?: string | undefined;
  /** The text of each file that `#include` can name, by its path from the kernel's folder. */
  includes?: Readonly<Record<string, string>> | undefined;
}

interface UncheckedDispatch extends WaitOptions {
  readonly workgroups: unknown;
  readonly buffers?: unknown;
  readonly images?: unknown;
  readonly uniforms?: unknown;
}

/** A compute shader that a web process has compiled. */
export class KernelCore {
  readonly #uniforms: UniformTable;
  #closed = false;

  constructor(
    private readonly client: ComputeClient,
    private readonly id: number,
    private readonly file: string,
    readonly layout: KernelLayout,
  ) {
    this.#uniforms = new UniformTable(layout);
  }

  dispatch(options: UncheckedDispatch): Promise<void> {
    return this.client.waitFor(`a dispatch of ${this.file}`, options, (givenUp) => {
      if (this.#closed) throw new ClosedError("The kernel is closed.");
      const { limits } = this.client.channel;
      const workgroups = checkWorkgroups(options?.workgroups, limits);
      const buffers = bindBuffers(this.layout.blocks, options.buffers ?? [], limits);
      const images = bindImages(this.layout, options.images ?? {}, limits);
      refuseOverlaps([...buffers, ...images]);
      const uniforms = this.#uniforms.components(options.uniforms ?? {});
      return this.client.dispatch({ kernel: this.id, workgroups, buffers, images, uniforms, givenUp });
    });
  }

  close(): void {
    if (!this.#closed) this.client.discard(this.id);
    this.#closed = true;
  }
}
