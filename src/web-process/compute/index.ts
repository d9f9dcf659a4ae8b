import { type FoundReference, REFERENCE_KEY } from "../../compute/buffer-reference.js";
import type {
  ComputeReply,
  ComputeRequest,
  DispatchCommand,
  DispatchOutcome,
} from "../../compute/messages.js";
import { ClosedError, DriverError } from "../../errors.js";
import type { GlContext } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import * as GL from "../gl/generated/constants.js";
import { AttachedMemory, type ReceivedMemory } from "./attached-memory.js";
import { BatchMemory } from "./batch-memory.js";
import { CompiledKernel } from "./compiled-kernel.js";
import { DriverSlots } from "./driver-slots.js";
import { ImageCopier } from "./image-copier.js";
import { probeLoopLimit } from "./loop-guard.js";
import type { PageBuffer } from "./page-buffer.js";
import { readKernel } from "./program.js";
import { createStorageBuffer, type StorageBuffer } from "./storage-buffer.js";

export interface ComputeServiceOptions {
  readonly device: Device;
  /** Whether GL may work on shared memory directly. Otherwise buffers are copied in and out. */
  readonly importMemory: boolean;
  /** Waits for memory that the UI process sent. The descriptor becomes the caller's. */
  takeMemory(id: number): Promise<ReceivedMemory>;
}

interface AttachedBuffer {
  readonly memory: AttachedMemory;
  forKernels?: StorageBuffer;
  forPages?: PageBuffer;
}

/** Serves the UI process's buffers and kernels, in a GL context that no page can reach. */
export class ComputeService {
  readonly #options: ComputeServiceOptions;
  readonly #buffers = new Map<number, AttachedBuffer>();
  readonly #kernels = new Map<number, CompiledKernel>();
  #openContext: GlContext | undefined;
  #slots: DriverSlots | undefined;
  #copier: ImageCopier | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(options: ComputeServiceOptions) {
    this.#options = options;
  }

  handle(request: ComputeRequest): Promise<ComputeReply> {
    return this.#inTurn(() => this.#serve(request));
  }

  /** Replaces references to shared buffers with what pages use. */
  revive(references: readonly FoundReference[]): Promise<void> {
    return this.#inTurn(async () => {
      const { createPageBuffer } = await import("./page-buffer.js");
      for (const { reference, replace } of references) {
        const buffer = this.#buffer(reference[REFERENCE_KEY]);
        buffer.forPages ??= createPageBuffer(buffer.memory);
        replace(buffer.forPages);
      }
    });
  }

  /** Memory comes over another channel than requests, which must not overtake one that waits for it. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#lastTurn.then(work);
    this.#lastTurn = result.catch(() => {});
    return result;
  }

  get #context(): GlContext {
    this.#openContext ??= this.#options.device.createContext();
    return this.#openContext;
  }

  async #serve(request: ComputeRequest): Promise<ComputeReply> {
    switch (request.op) {
      case "attach": {
        const received = await this.#options.takeMemory(request.memory);
        const memory = new AttachedMemory(received, request.type, this.#options.importMemory);
        this.#buffers.set(request.buffer, { memory });
        return {};
      }
      case "detach": {
        const buffer = this.#buffers.get(request.buffer);
        buffer?.forKernels?.close();
        buffer?.memory.close();
        this.#buffers.delete(request.buffer);
        if (buffer?.forKernels && this.#options.importMemory) {
          this.#slots ??= new DriverSlots(this.#context);
          this.#slots.emptySoon();
        }
        return {};
      }
      case "compile": {
        this.#checkReset();
        const kernel = new CompiledKernel(
          this.#context,
          readKernel(request, this.#options.device.extensions),
        );
        this.#kernels.set(request.kernel, kernel);
        return { layout: kernel.layout };
      }
      case "discard":
        this.#kernels.get(request.kernel)?.close();
        this.#kernels.delete(request.kernel);
        return {};
      case "dispatch":
        return { outcomes: this.#dispatch(request.commands) };
      case "probe-loops":
        return { loopLimit: probeLoopLimit(this.#context) };
    }
  }

  #buffer(id: number | undefined): AttachedBuffer {
    const buffer = id === undefined ? undefined : this.#buffers.get(id);
    if (!buffer) throw new ClosedError("The shared buffer is not open in this web process.");
    return buffer;
  }

  #storage(id: number | undefined): StorageBuffer {
    const buffer = this.#buffer(id);
    buffer.forKernels ??= createStorageBuffer(this.#context, buffer.memory);
    return buffer.forKernels;
  }

  #dispatch(commands: readonly DispatchCommand[]): DispatchOutcome[] {
    const gl = this.#context.use();
    this.#copier ??= new ImageCopier(this.#context);
    const copier = this.#copier;
    const memory = new BatchMemory(gl, copier);
    const run = (command: DispatchCommand): DispatchOutcome => {
      const kernel = this.#kernels.get(command.kernel);
      if (!kernel) throw new ClosedError("The kernel is not open in this web process.");
      const blocks = kernel.layout.blocks.map(({ binding, readonly }, index) => ({
        binding,
        name: memory.asBlock(this.#storage(command.buffers[index]), readonly),
      }));
      const images = kernel.layout.images.map((image, index) => {
        const { buffer, width = 1, height = 1 } = command.images[index] ?? {};
        return { ...image, texture: memory.asImage(this.#storage(buffer), { width, height }, image) };
      });
      for (const { binding, name } of blocks) gl.bindBufferBase(GL.SHADER_STORAGE_BUFFER, binding, name);
      for (const { binding, texture } of images) copier.bind(binding, texture);
      return kernel.run(command);
    };
    try {
      const outcomes = commands.map(run);
      memory.finish();
      this.#checkDriver();
      memory.download();
      this.#checkDriver();
      return outcomes;
    } finally {
      memory.close();
    }
  }

  #checkReset(): void {
    if (this.#context.wasReset())
      throw new DriverError(
        "The GPU was reset, and this web process has lost its kernels. Start another one.",
      );
  }

  #checkDriver(): void {
    this.#checkReset();
    const error = this.#context.use().getError();
    if (error === GL.NO_ERROR) return;
    const what =
      error === GL.OUT_OF_MEMORY ? "ran out of memory" : `reported GL error 0x${error.toString(16)}`;
    throw new DriverError(`The dispatch failed: the driver ${what}.`);
  }
}
