import { SharedMemory } from "../../system/shared-memory.js";
import type { WlBuffer } from "../../wayland/generated/client.js";
import type { Embedder } from "../embedder.js";
import type { GlContext } from "../gl/context.js";
import type { Swapchain, TargetRequest } from "../gl/render-target.js";
import { shareShmTarget } from "../transports/shm.js";
import type { SharedTarget, Transport } from "../transports/transport.js";
import type { PixelSource } from "../webgl/canvas-context.js";

/** How a process's frames reach the UI process. */
export interface Sharing {
  readonly embedder: Embedder;
  readonly transport: Transport;
  /** Whether an opaque frame in shared memory should be in the order that a host can show as it is. */
  readonly wantsHostOrder: boolean;
}

/** The buffers of one page. It makes a new one only when the compositor holds all the others. */
export class PageSwapchain implements Swapchain<SharedTarget> {
  readonly #sharing: Sharing;
  readonly #onRelease: () => void;
  /** The last is the most recently used, so the likeliest to be in the CPU's cache. */
  readonly #free: SharedTarget[] = [];
  readonly #held = new Set<SharedTarget>();
  /** What draws in each: a GL context, or whoever writes to its memory. */
  readonly #owners = new Map<SharedTarget, GlContext | SharedMemory>();

  constructor(sharing: Sharing, onRelease: () => void) {
    this.#sharing = sharing;
    this.#onRelease = onRelease;
  }

  /** How many buffers the compositor has not given back. */
  get held(): number {
    return this.#held.size;
  }

  acquire(context: GlContext, request: TargetRequest): SharedTarget {
    const target =
      this.#reuse(request, (owner) => owner === context) ??
      this.#sharing.transport.createTarget(context, request);
    this.#owners.set(target, context);
    return target;
  }

  /** A target that holds these premultiplied pixels. It needs no GL. */
  copyIn({ width, height, data }: PixelSource): SharedTarget {
    const request = { width, height, alpha: true };
    const target =
      this.#reuse(request, (owner) => owner instanceof SharedMemory) ?? this.#createPlain(request);
    const memory = this.#owners.get(target);
    if (memory instanceof SharedMemory) new Uint8Array(memory.mapping.bytes()).set(data);
    return target;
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
    for (const target of this.#owners.keys()) target.close();
    this.#owners.clear();
    this.#held.clear();
    this.#free.length = 0;
  }

  #reuse(
    { width, height, alpha }: TargetRequest,
    suits: (owner: unknown) => boolean,
  ): SharedTarget | undefined {
    for (let target = this.#free.pop(); target; target = this.#free.pop()) {
      const fits = target.width === width && target.height === height && target.alpha === alpha;
      if (fits && suits(this.#owners.get(target))) return target;
      this.#owners.delete(target);
      target.close();
    }
    return undefined;
  }

  #createPlain(request: TargetRequest): SharedTarget {
    const stride = request.width * 4;
    const memory = new SharedMemory("mullion-2d", stride * request.height);
    const image = { ...request, memory, offset: 0, stride, format: "abgr8888" } as const;
    const { embedder, wantsHostOrder } = this.#sharing;
    const target = shareShmTarget(
      embedder.shm,
      { ...image, finishFrame() {}, close: () => memory.close() },
      wantsHostOrder,
    );
    this.#owners.set(target, memory);
    return target;
  }
}
