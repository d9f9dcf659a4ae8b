import { vi } from "vitest";
import { containsRect, intersect, type Rect, type Size } from "../../../src/geometry.js";
import type { ShmPixels } from "../../../src/ui-process/buffers/pixel-buffer.js";
import { Graph } from "../../../src/ui-process/graph/graph.js";
import { Presenter } from "../../../src/ui-process/render/presenter.js";
import { planesFrom, seams } from "../../support/seams.js";
import { rect, shmBuffer, viewpoint } from "./frames.js";

/** A host that keeps what it shows in memory. It copies only the damage, so any that is missing shows. */
export class RecordingOutput {
  screen = Buffer.alloc(0);
  frames = 0;
  full = false;
  accepts = true;
  last: { painted: readonly Rect[] | undefined; planes: readonly object[] } | undefined;
  size!: Size;
  #buffers: { pixels: ShmPixels; age: number }[] = [];
  #next = 0;
  #fresh = true;
  readonly #count: number;

  constructor(size: Size, buffers: number) {
    this.#count = buffers;
    this.resize(size);
  }

  resize({ width, height }: Size) {
    this.size = { width, height };
    this.#fresh = true;
    this.screen = Buffer.alloc(width * height * 4, 0x33);
    this.#buffers = Array.from({ length: this.#count }, () => ({
      pixels: shmBuffer(width, height, "xrgb8888").pixels,
      age: 0,
    }));
  }

  acquire() {
    return this.full ? undefined : this.#buffers[this.#next];
  }

  /** As an EGL driver does. */
  waitForBuffer() {
    this.full = false;
    return this.acquire();
  }

  acceptsPlane() {
    return this.accepts;
  }

  present(nativePlanes, damage: readonly Rect[] | undefined) {
    const planes = planesFrom(nativePlanes);
    const painted = damage && { buffer: this.#buffers[this.#next], damage };
    this.frames++;
    if (this.#fresh && !painted) throw new Error("the first frame of a size has no picture");
    if (!this.#fresh) this.#spoilVacated(planes);
    this.#fresh = false;
    this.last = { painted: painted && [...painted.damage], planes };
    const taken = [...(painted?.damage ?? [])];
    if (painted) {
      for (const area of painted.damage) this.#copy(painted.buffer.pixels, area, 0, 0);
      for (const buffer of this.#buffers)
        buffer.age = buffer === painted.buffer ? 1 : buffer.age && buffer.age + 1;
      this.#next = (this.#next + 1) % this.#count;
    }
    for (const { buffer, position, damage } of planes) {
      const place = rect(position.x, position.y, buffer.width, buffer.height);
      if (taken.some((other) => intersect(other, place))) throw new Error("something overlaps a plane");
      taken.push(place);
      for (const area of damage) this.#copy(buffer.pixels as ShmPixels, area, place.x, place.y);
    }
  }

  /** What lies below a plane is stale, and shows when the plane leaves. */
  #spoilVacated(planes) {
    for (const { key, position, buffer } of this.last?.planes ?? []) {
      const { x, y } = position;
      if (planes.some((plane) => plane.key === key && plane.position.x === x && plane.position.y === y))
        continue;
      for (let row = y; row < y + buffer.height; row++) {
        const start = (row * this.size.width + x) * 4;
        this.screen.fill(0x44, start, start + buffer.width * 4);
      }
    }
  }

  #copy({ memory, offset, stride, format }: ShmPixels, area: Rect, left: number, top: number) {
    const { width, height } = this.size;
    if (!containsRect(rect(-left, -top, width, height), area)) throw new Error("damage outside the window");
    const bytes = new Uint8Array(memory.bytes());
    const red = format.includes("bgr") ? 0 : 2;
    for (let y = area.y; y < area.y + area.height; y++) {
      for (let x = area.x; x < area.x + area.width; x++) {
        const from = offset + y * stride + x * 4;
        const to = ((top + y) * width + left + x) * 4;
        this.screen[to] = bytes[from + red];
        this.screen[to + 1] = bytes[from + 1];
        this.screen[to + 2] = bytes[from + 2 - red];
        this.screen[to + 3] = 255;
      }
    }
  }
}

export const BACKGROUND = [30, 60, 90, 255];

/** With `swaps` it draws as on an EGL window whose buffers have ages, which llvmpipe's lack. */
export function presenterOn(output: RecordingOutput, renderer, { swaps = false, passThrough = true } = {}) {
  const graph = new Graph(viewpoint(output.size.width, output.size.height, BACKGROUND), () => {});
  const draw = vi.fn();
  const [painter] = seams.watchPainter(renderer.painter, undefined, { draw });
  const [sink, native] = seams.scriptSink(output, painter);
  const watched = {
    name: renderer.name,
    painter,
    openWindow: () => (swaps ? { native, close() {} } : undefined),
  };
  const options = { passThrough, sendsFrames: false, onDue() {} };
  const presenter = new Presenter(graph, watched, { sink, refreshInterval: 16 }, options);
  presenter.attended = true;
  return { graph, presenter, draw };
}
