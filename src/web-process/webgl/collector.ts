// Deletes the GL objects that a page has dropped, as a browser does. Whatever GL can still reach is held by a
// record of the state, so an object is dropped only when nothing could use it again.
import { setImmediate } from "node:timers";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Gl } from "../gl/addon.js";
import type { GlContext } from "../gl/context.js";

/** Below this, objects wait for a collection that comes by itself. */
const LEAST_BYTES = 64 * 2 ** 20;

/** What outlives a record. It must not lead back to that record. */
export interface Allocation {
  readonly name: number;
  readonly free: (gl: Gl, name: number) => void;
  onFree?: () => void;
  /** An estimate of what the driver holds for it. */
  bytes: number;
}

let collectGarbage: (() => void) | undefined;

export class Collector {
  readonly #context: GlContext;
  readonly #registry = new FinalizationRegistry<Allocation>((allocation) => {
    this.weigh(allocation, 0);
    allocation.onFree?.();
    if (!this.#context.closed) allocation.free(this.#context.use(), allocation.name);
  });
  #bytes = 0;
  /** The least that `#bytes` has been since the last collection. */
  #floor = 0;
  #collecting = false;

  constructor(context: GlContext) {
    this.#context = context;
  }

  watch(record: object, allocation: Allocation, bytes: number): void {
    this.#registry.register(record, allocation, allocation);
    this.weigh(allocation, bytes);
  }

  /** The page is deleting it, and its name may go to another object. */
  forget(allocation: Allocation): void {
    this.#registry.unregister(allocation);
    this.weigh(allocation, 0);
  }

  /** V8 does not see the driver's memory, so it is made to collect whenever that has doubled. */
  weigh(allocation: Allocation, bytes: number): void {
    this.#bytes += bytes - allocation.bytes;
    allocation.bytes = bytes;
    this.#floor = Math.min(this.#floor, this.#bytes);
    if (this.#collecting || this.#bytes < this.#floor + Math.max(LEAST_BYTES, this.#floor)) return;
    this.#collecting = true;
    setImmediate(() => {
      this.#collecting = false;
      this.#floor = this.#bytes;
      if (!collectGarbage) setFlagsFromString("--expose-gc");
      collectGarbage ??= runInNewContext("gc");
      collectGarbage?.();
    });
  }
}
