import type { Size } from "../../geometry.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type { ShmPixels } from "../buffers/pixel-buffer.js";

/** Pixels of our own, in memory that a host can map. They start as zeroes. */
export class HostImage implements ShmPixels, Size {
  readonly kind = "shm";
  readonly width: number;
  readonly height: number;
  readonly offset = 0;
  readonly stride: number;
  readonly memory: ShmPixels["memory"];
  readonly fd: number;
  readonly #shared: SharedMemory;

  /** @param name Shows in /proc/PID/maps. */
  constructor(
    { width, height }: Size,
    readonly format: "argb8888" | "xrgb8888",
    name = "mullion-host",
  ) {
    this.width = width;
    this.height = height;
    this.stride = width * BYTES_PER_PIXEL;
    this.#shared = new SharedMemory(name, this.stride * height);
    this.memory = this.#shared.mapping;
    this.fd = this.#shared.fd;
  }

  close(): void {
    this.#shared.close();
  }
}
