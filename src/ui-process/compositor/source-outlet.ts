// mullion_source_v1: hands a client one frame at a time of another view, in memory that it can only read.
import { closeSync, openSync } from "node:fs";
import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { PIXEL_FORMATS } from "../../pixel-format.js";
import type { Mapping } from "../../system/system.js";
import type { MullionSourceV1 } from "../../wayland/generated/server.js";
import type { ShmPixels } from "../buffers/pixel-buffer.js";

/** Enough for a swapchain, so that a file is sent and mapped once. */
const SLOTS = 4;

export class SourceOutlet {
  /** The client has opened it, has finished with the last frame, or has gone. */
  readonly onReady = new Listeners();
  /** Whether the client has yet to finish with the last frame. */
  busy = false;
  #state: MullionSourceV1 | "unopened" | "gone" = "unopened";
  /** What the client has mapped, the least recently used first. */
  #slots: { readonly slot: number; readonly memory: Mapping; readonly size: number }[] = [];
  #serial = 0;

  get isOpen(): boolean {
    return typeof this.#state === "object";
  }

  /** It can be opened once, which bounds the descriptors that a client can have on their way to it. */
  bind(resource: MullionSourceV1): void {
    if (this.#state !== "unopened") {
      resource.sendEnded();
      return;
    }
    this.#state = resource;
    const ready = (): void => {
      this.busy = false;
      this.onReady.emit();
    };
    resource.implement({ done: (serial) => void (this.busy && serial === this.#serial && ready()) });
    resource.onDispose(() => {
      this.#state = "gone";
      ready();
    });
    this.onReady.emit();
  }

  /** Only while it is not busy. Throws if the file cannot be opened. */
  send({ width, height }: Size, { memory, offset, stride, format }: ShmPixels, fd: number): void {
    const resource = this.#state;
    if (typeof resource !== "object") return;
    const slot = this.#slotOf(resource, memory, fd);
    this.#serial = (this.#serial + 1) >>> 0;
    this.busy = true;
    resource.sendFrame(this.#serial, slot, offset, width, height, stride, PIXEL_FORMATS[format].shm);
  }

  /** The memory of the last frame is about to be drawn on. */
  revoke(): void {
    if (typeof this.#state === "object") this.#state.sendRevoked(this.#serial);
  }

  /** No frame will follow. */
  end(): void {
    if (typeof this.#state === "object") this.#state.implement(undefined).sendEnded();
    this.#state = "gone";
    this.busy = false;
  }

  #slotOf(resource: MullionSourceV1, memory: Mapping, fd: number): number {
    const { size } = memory;
    const known = this.#slots.find((each) => each.memory === memory);
    const slot =
      known?.slot ?? (this.#slots.length < SLOTS ? this.#slots.length : (this.#slots[0]?.slot ?? 0));
    if (known?.size !== size) {
      // A duplicate of the descriptor would keep its right to write.
      const readOnly = openSync(`/proc/self/fd/${fd}`, "r");
      resource.sendMemory(slot, readOnly, size);
      closeSync(readOnly);
    }
    this.#slots = [...this.#slots.filter((each) => each.slot !== slot), { slot, memory, size }];
    return slot;
  }
}
