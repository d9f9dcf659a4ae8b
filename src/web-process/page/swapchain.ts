import type { WlBuffer } from "../../wayland/generated/client.js";
import type { GlContext } from "../gl/context.js";
import type { Swapchain, TargetRequest } from "../gl/render-target.js";
import type { SharedTarget, Transport } from "../transports/transport.js";

/** The buffers of one page. It makes a new one only when the compositor holds all the others. */
export class PageSwapchain implements Swapchain<SharedTarget> {
  readonly #transport: Transport;
  readonly #onRelease: () => void;
  /** The last is the most recently used, so the likeliest to be in the CPU's cache. */
  readonly #free: SharedTarget[] = [];
  readonly #held = new Set<SharedTarget>();
  readonly #contexts = new Map<SharedTarget, GlContext>();

  constructor(transport: Transport, onRelease: () => void) {
    this.#transport = transport;
    this.#onRelease = onRelease;
  }

  /** How many buffers the compositor has not given back. */
  get held(): number {
    return this.#held.size;
  }

  acquire(context: GlContext, request: TargetRequest): SharedTarget {
    const fits = (target: SharedTarget): boolean =>
      target.width === request.width &&
      target.height === request.height &&
      target.alpha === request.alpha &&
      this.#contexts.get(target) === context;
    for (let target = this.#free.pop(); target; target = this.#free.pop()) {
      if (fits(target)) return target;
      this.#contexts.delete(target);
      target.close();
    }
    return this.#create(context, request);
  }

  release(target: SharedTarget): void {
    this.#free.push(target);
  }

  /** Returns the buffer to commit, for a target that holds a finished frame. */
  lend(target: SharedTarget): WlBuffer {
    this.#held.add(target);
    const buffer = target.takeBuffer();
    buffer.listeners ??= {
      release: () => {
        if (!this.#held.delete(target)) return;
        this.release(target);
        this.#onRelease();
      },
    };
    return buffer;
  }

  close(): void {
    for (const target of this.#contexts.keys()) target.close();
    this.#contexts.clear();
    this.#held.clear();
    this.#free.length = 0;
  }

  #create(context: GlContext, request: TargetRequest): SharedTarget {
    const target = this.#transport.createTarget(context, request);
    this.#contexts.set(target, context);
    return target;
  }
}
