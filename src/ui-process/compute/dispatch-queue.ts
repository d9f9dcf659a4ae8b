import { bytesOf, type TypedArray } from "../../compute/array-types.js";
import type { DispatchCommand } from "../../compute/messages.js";
import { LimitError } from "../../errors.js";
import type { ComputeClient } from "./client.js";
import type { BoundMemory } from "./dispatch-checks.js";
import type { BoundImage } from "./image-checks.js";
import { SharedBufferCore } from "./shared-buffer-core.js";

const MAX_BATCH = 256;

export interface QueuedDispatch extends Omit<DispatchCommand, "buffers" | "images"> {
  readonly buffers: readonly BoundMemory[];
  readonly images: readonly BoundImage[];
  /** Once it aborts, the dispatch is not started, and plain arrays are not written. */
  readonly givenUp: AbortSignal;
}

interface WaitingDispatch extends QueuedDispatch {
  resolve(): void;
  reject(error: unknown): void;
}

function usesPlainArrays({ buffers, images }: QueuedDispatch): boolean {
  return [...buffers, ...images].some(({ data }) => !(data instanceof SharedBufferCore));
}

/**
 * Runs the dispatches of one web process in the order asked for. Those that wait together go as one batch,
 * with no round trip or copy between them.
 */
export class DispatchQueue {
  /** The batch at the end of the queue, while it can take more. */
  #openBatch: WaitingDispatch[] | undefined;
  #end: Promise<void> = Promise.resolve();

  constructor(private readonly client: ComputeClient) {}

  run(dispatch: QueuedDispatch): Promise<void> {
    return new Promise((resolve, reject) => {
      // Plain arrays may hold the results of the dispatch before, or be the input of the next.
      const alone = usesPlainArrays(dispatch);
      if (!alone && this.#openBatch && this.#openBatch.length < MAX_BATCH) {
        this.#openBatch.push({ ...dispatch, resolve, reject });
        return;
      }
      const batch = [{ ...dispatch, resolve, reject }];
      this.#openBatch = alone ? undefined : batch;
      this.after(() => {
        if (this.#openBatch === batch) this.#openBatch = undefined;
        return this.#send(batch.filter(({ givenUp }) => !givenUp.aborted));
      });
    });
  }

  /** Calls `step`, which must not fail, when everything asked for so far has run. */
  after(step: () => Promise<void> | void): void {
    this.#end = this.#end.then(step);
  }

  async #send(batch: readonly WaitingDispatch[]): Promise<void> {
    if (batch.length === 0) return;
    const copies = new Map<TypedArray, SharedBufferCore<Uint8Array>>();
    const idOf = ({ data }: BoundMemory): number =>
      (data instanceof SharedBufferCore ? data : this.#copyIn(data, copies)).id;
    try {
      const commands = batch.map(({ kernel, workgroups, uniforms, buffers, images }) => ({
        kernel,
        workgroups,
        uniforms,
        buffers: buffers.map(idOf),
        images: images.map((image) => ({ buffer: idOf(image), width: image.width, height: image.height })),
      }));
      const { outcomes } = await this.client.request({ op: "dispatch", commands });
      for (const [index, dispatch] of batch.entries()) {
        if (outcomes?.[index] !== "done") {
          dispatch.reject(loopCutError());
        } else if (!dispatch.givenUp.aborted) {
          copyBack(dispatch, copies);
          dispatch.resolve();
        }
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    } finally {
      for (const copy of copies.values()) copy.close();
    }
  }

  #copyIn(array: TypedArray, copies: Map<TypedArray, SharedBufferCore<Uint8Array>>): SharedBufferCore {
    let copy = copies.get(array);
    if (!copy) {
      copy = new SharedBufferCore<Uint8Array>(Uint8Array, array.byteLength);
      copies.set(array, copy);
      copy.array.set(bytesOf(array));
      this.client.attachSoon(copy);
    }
    return copy;
  }
}

function copyBack(
  { buffers, images }: QueuedDispatch,
  copies: ReadonlyMap<TypedArray, SharedBufferCore<Uint8Array>>,
): void {
  for (const { readonly, data } of [...buffers, ...images]) {
    if (readonly || data instanceof SharedBufferCore) continue;
    const copy = copies.get(data);
    if (copy) bytesOf(data).set(copy.array);
  }
}

function loopCutError(): LimitError {
  return new LimitError(
    "The results are wrong: the kernel reached llvmpipe's limit of 65535 loop iterations in one invocation, " +
      "all loops together, and its loops were cut short. Spread the work over more invocations or dispatches.",
  );
}
