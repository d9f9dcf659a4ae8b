import type { Size } from "../../../geometry.js";
import type { WlBuffer } from "../../../wayland/generated/client.js";
import type { HostBuffer } from "../host.js";
import { HostImage } from "../host-image.js";
import { sameSize } from "../metrics.js";
import type { Globals } from "./globals.js";
import { createShmBuffer } from "./surface.js";

/** One on the screen, one on its way, and one to paint. They are made only as needed. */
const MAX_BUFFERS = 3;

export interface Slot extends HostBuffer {
  readonly pixels: HostImage;
  readonly proxy: WlBuffer;
  age: number;
  held: boolean;
}

/** The buffers that a window is painted in. */
export class Swapchain {
  readonly #globals: Globals;
  readonly #onFree: () => void;
  readonly #slots = new Set<Slot>();
  #starved = false;

  /** `onFree` is called when a buffer comes back after `acquire` had none. */
  constructor(globals: Globals, onFree: () => void) {
    this.#globals = globals;
    this.#onFree = onFree;
  }

  /** The free buffer with the newest picture, which needs the least painting. */
  acquire(size: Size): HostBuffer | undefined {
    let best: Slot | undefined;
    for (const slot of this.#slots) {
      const fits = sameSize(slot.pixels, size);
      if (!fits) slot.age = 0;
      if (slot.held) continue;
      if (!fits) this.#destroy(slot);
      else if (!best || slot.age < best.age) best = slot;
    }
    best ??= this.#slots.size < MAX_BUFFERS ? this.#create(size) : undefined;
    this.#starved = !best;
    return best;
  }

  /** The buffers of a size that hold a picture, the newest first. */
  slotsOf(size: Size): Slot[] {
    const painted = [...this.#slots].filter(({ pixels, age }) => age > 0 && sameSize(pixels, size));
    return painted.sort((a, b) => a.age - b.age);
  }

  /** A new picture was painted in this buffer, whether or not the host will see it. */
  markPainted(buffer: HostBuffer): void {
    for (const slot of this.#slots) {
      if (slot === buffer) slot.age = 1;
      else if (slot.age > 0) slot.age++;
    }
  }

  /** Hands a buffer to the host. */
  submit(buffer: HostBuffer): WlBuffer | undefined {
    for (const slot of this.#slots) {
      if (slot !== buffer) continue;
      slot.held = true;
      return slot.proxy;
    }
    return undefined;
  }

  close(): void {
    for (const slot of this.#slots) this.#destroy(slot);
  }

  #create(size: Size): Slot {
    const pixels = new HostImage(size, "xrgb8888");
    const slot: Slot = { pixels, proxy: createShmBuffer(this.#globals, size, pixels), age: 0, held: false };
    slot.proxy.listen({
      release: () => {
        slot.held = false;
        if (!this.#starved) return;
        this.#starved = false;
        this.#onFree();
      },
    });
    this.#slots.add(slot);
    return slot;
  }

  #destroy(slot: Slot): void {
    this.#slots.delete(slot);
    slot.proxy.destroy();
    slot.pixels.close();
  }
}
