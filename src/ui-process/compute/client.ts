import { invalid } from "../../check.js";
import { type ArrayType, isArrayTypeName, type TypedArray } from "../../compute/array-types.js";
import { findReferences } from "../../compute/buffer-reference.js";
import type { ComputeReply, ComputeRequest } from "../../compute/messages.js";
import { DriverError, LimitError } from "../../errors.js";
import type { DeviceLimits } from "../../gpu/driver-info.js";
import { isObject } from "../../shape.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { checkBufferSize } from "./dispatch-checks.js";
import { DispatchQueue, type QueuedDispatch } from "./dispatch-queue.js";
import { KernelCore, type KernelOptions } from "./kernel-core.js";
import { checkReply } from "./reply.js";
import { bufferBehind, SharedBufferCore } from "./shared-buffer-core.js";

const MAX_SOURCE_LENGTH = 4 * 2 ** 20;

/** The way to one web process. */
export interface ComputeChannel {
  readonly limits: DeviceLimits;
  /** Requests arrive in order, and reject when the process ends. */
  request(request: ComputeRequest): Promise<unknown>;
  /** Returns the id by which the process takes the memory. The descriptor stays the caller's. */
  offerMemory(fd: number, size: number): number;
  /** Says what may keep the process from answering. */
  explain(): string;
}

/** The buffers and kernels of one web process, as the UI process sees them. */
export class ComputeClient {
  readonly #queue = new DispatchQueue(this);
  readonly #buffers = new Set<SharedBufferCore>();
  #lastKernel = 0;
  #ended = false;

  constructor(readonly channel: ComputeChannel) {}

  /** Like the plain `waitFor`, but says how the process is doing if the wait is given up. */
  waitFor<Result>(
    awaited: string,
    options: WaitOptions | undefined,
    work: (givenUp: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    return waitFor(() => `${awaited}: ${this.channel.explain()}`, options, work);
  }

  createBuffer<Elements extends TypedArray>(
    type: ArrayType<Elements>,
    length: number,
    options?: WaitOptions,
  ): Promise<SharedBufferCore<Elements>> {
    return this.waitFor("a new buffer", options, async (givenUp) => {
      if (typeof type !== "function" || !isArrayTypeName(type.name)) {
        throw invalid("type", "a constructor such as Float32Array", type);
      }
      if (!Number.isInteger(length) || length < 1) {
        throw invalid("length", "a whole number, 1 or more", length);
      }
      checkBufferSize(length * type.BYTES_PER_ELEMENT, this.channel.limits);
      const buffer = new SharedBufferCore(type, length);
      givenUp.addEventListener("abort", () => buffer.close());
      try {
        await this.#attach(buffer);
        return buffer;
      } catch (error) {
        buffer.close();
        throw error;
      }
    });
  }

  createKernel(source: string, options?: KernelOptions): Promise<KernelCore> {
    const file = String(options?.file ?? "kernel");
    return this.waitFor(`${file} to compile`, options, async (givenUp) => {
      if (typeof source !== "string") throw invalid("source", "a string of GLSL", source);
      const includes = options?.includes ?? {};
      const texts = isObject(includes) ? Object.values(includes) : [includes];
      if (typeof includes !== "object" || texts.some((text) => typeof text !== "string")) {
        throw invalid("includes", "an object of GLSL strings by file name", includes);
      }
      if (texts.reduce((length, text) => length + text.length, source.length) > MAX_SOURCE_LENGTH) {
        throw new LimitError(`${file} is longer than the limit of ${MAX_SOURCE_LENGTH} characters.`);
      }
      const kernel = ++this.#lastKernel;
      givenUp.addEventListener("abort", () => this.discard(kernel));
      const { layout } = await this.request({ op: "compile", kernel, source, file, includes });
      if (!layout) throw new DriverError(`The web process did not describe ${file}.`);
      return new KernelCore(this, kernel, file, layout);
    });
  }

  /** After how many loop iterations the driver stops an invocation, if it does within a million. */
  async probeLoopLimit(): Promise<number | undefined> {
    return (await this.waitFor("the loop probe", {}, () => this.request({ op: "probe-loops" }))).loopLimit;
  }

  /** Gives the process the shared buffers in a value that is about to be sent to it. */
  share(value: unknown): void {
    for (const { reference } of findReferences([value])) {
      const buffer = bufferBehind(reference);
      if (buffer) this.attachSoon(buffer);
    }
  }

  dispatch(dispatch: QueuedDispatch): Promise<void> {
    for (const { data } of [...dispatch.buffers, ...dispatch.images]) {
      if (data instanceof SharedBufferCore) this.attachSoon(data);
    }
    return this.#queue.run(dispatch);
  }

  discard(kernel: number): void {
    this.#afterDispatches({ op: "discard", kernel });
  }

  detach(buffer: SharedBufferCore): void {
    this.#buffers.delete(buffer);
    this.#afterDispatches({ op: "detach", buffer: buffer.id });
  }

  /** The process has ended. */
  close(): void {
    this.#ended = true;
    for (const buffer of this.#buffers) buffer.removeHolder(this);
    this.#buffers.clear();
  }

  async request(request: ComputeRequest): Promise<ComputeReply> {
    return checkReply(await this.channel.request(request));
  }

  #attach(buffer: SharedBufferCore): Promise<unknown> | undefined {
    // Whatever is asked of an ended process fails with the reason that it ended.
    if (this.#ended) return this.request({ op: "detach", buffer: buffer.id });
    const memory = buffer.addHolder(this);
    if (!memory) return undefined;
    this.#buffers.add(buffer);
    const id = this.channel.offerMemory(memory.fd, memory.size);
    return this.request({
      op: "attach",
      buffer: buffer.id,
      memory: id,
      type: buffer.array[Symbol.toStringTag],
    });
  }

  /** A failure shows in the request that then needs the buffer. */
  attachSoon(buffer: SharedBufferCore): void {
    this.#attach(buffer)?.catch(() => {});
  }

  /** It can fail only if the process has ended, which frees everything. */
  #afterDispatches(request: ComputeRequest): void {
    this.#queue.after(() => void this.request(request).catch(() => {}));
  }
}
