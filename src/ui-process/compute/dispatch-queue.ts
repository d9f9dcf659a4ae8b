import { bytesOf, type TypedArray } from "../../compute/array-types.js";
import type { ComputeReply, ComputeRequest, DispatchCommand } from "../../compute/messages.js";
import { LimitError } from "../../errors.js";
import type { BoundBuffer } from "./dispatch-checks.js";
import { SharedBuffer } from "./shared-buffer.js";

const MAX_BATCH = 256;

export interface Dispatch extends Omit<DispatchCommand, "buffers"> {
  readonly buffers: readonly BoundBuffer[];
  /** Once it aborts, the dispatch is not started, and plain arrays are not written. */
  readonly givenUp: AbortSignal;
}

interface Waiting extends Dispatch {
  resolve(): void;
  reject(error: unknown): void;
}

interface QueueTarget {
  request(request: ComputeRequest): Promise<ComputeReply>;
  attach(buffer: SharedBuffer): void;
}

function usesPlainArrays({ buffers }: Dispatch): boolean {
  return buffers.some(({ data }) => !(data instanceof SharedBuffer));
}

/**
 * Runs the dispatches of one web process in the order asked for. Those that wait together go as one batch,
 * with no round trip or copy between them.
 */
export class DispatchQueue {
  readonly #target: QueueTarget;
  /** The batch at the end of the queue, while it can take more. */
  #openBatch: Waiting[] | undefined;
  #end: Promise<void> = Promise.resolve();

  constructor(target: QueueTarget) {
    this.#target = target;
  }

  run(dispatch: Dispatch): Promise<void> {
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

  async #send(batch: readonly Waiting[]): Promise<void> {
    if (batch.length === 0) return;
    const copies = new Map<TypedArray, SharedBuffer<Uint8Array>>();
    try {
      const commands = batch.map(({ kernel, workgroups, uniforms, buffers }) => ({
        kernel,
        workgroups,
        uniforms,
        buffers: buffers.map(
          ({ data }) => (data instanceof SharedBuffer ? data : this.#copyIn(data, copies)).id,
        ),
      }));
      const { outcomes } = await this.#target.request({ op: "dispatch", commands });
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

  #copyIn(array: TypedArray, copies: Map<TypedArray, SharedBuffer<Uint8Array>>): SharedBuffer {
    let copy = copies.get(array);
    if (!copy) {
      copy = new SharedBuffer<Uint8Array>(Uint8Array, array.byteLength);
      copies.set(array, copy);
      copy.array.set(bytesOf(array));
      this.#target.attach(copy);
    }
    return copy;
  }
}

function copyBack({ buffers }: Dispatch, copies: ReadonlyMap<TypedArray, SharedBuffer<Uint8Array>>): void {
  for (const { block, data } of buffers) {
    if (block.readonly || data instanceof SharedBuffer) continue;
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
