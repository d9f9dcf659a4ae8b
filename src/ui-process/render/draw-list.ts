// Encodes one frame's drawing as numbers, which native/pixels/draw-list.h reads.
import { enclose, type Rect } from "../../geometry.js";
import type { Frame } from "../buffers/frame.js";
import type { PremultipliedColor } from "../buffers/pixel-buffer.js";
import { overlaps } from "./damage.js";
import { type Axis, inMemory } from "./sampling.js";
import type { VisibleLayer } from "./visible-layers.js";

const SOLID = 1;
const RED_FIRST = 2;
const HAS_ALPHA = 4;
const TURNED = 8;

/** Gives the number by which native code finds the pixels of a layer that is not solid. */
export type SourceOf = (visible: VisibleLayer) => number;

export class DrawList {
  #numbers = new Float64Array(1024);
  #length = 0;

  /** The result is valid until the next call. Planes, and layers that the damage cannot touch, are left out. */
  encode(
    frame: Frame,
    layers: readonly VisibleLayer[],
    damage: readonly Rect[],
    sourceOf: SourceOf,
  ): Float64Array {
    this.#length = 0;
    this.#put(frame.width);
    this.#put(frame.height);
    this.#put(argb(frame.background));
    this.#putRects(damage);
    const countAt = this.#length;
    this.#put(0);
    if (damage.length === 0) return this.#numbers;
    const bounds = damage.reduce(enclose);
    let count = 0;
    for (const visible of layers) {
      if (visible.isPlane || !overlaps(visible.area, bounds)) continue;
      this.#putLayer(visible, sourceOf);
      count++;
    }
    this.#numbers[countAt] = count;
    return this.#numbers;
  }

  #putLayer(visible: VisibleLayer, sourceOf: SourceOf): void {
    const { layer, groupIndex, opacity, area, sampling, opaque } = visible;
    const { pixels, hasAlpha, width, height } = layer.buffer;
    const flags = (hasAlpha ? HAS_ALPHA : 0) | (sampling.turned ? TURNED : 0);
    this.#put(groupIndex);
    this.#put(opacity);
    this.#putRect(area);
    if (pixels.kind === "solid") {
      this.#put(flags | SOLID);
      this.#put(argb(pixels.color));
    } else {
      this.#put(pixels.format === "abgr8888" || pixels.format === "xbgr8888" ? flags | RED_FIRST : flags);
      this.#put(sourceOf(visible));
    }
    this.#put(width);
    this.#put(height);
    const { across, down } = inMemory(sampling, layer.buffer);
    this.#putAxis(across);
    this.#putAxis(down);
    this.#putRects(opaque);
  }

  #putAxis({ start, step, first, last }: Axis): void {
    this.#put(start);
    this.#put(step);
    this.#put(first);
    this.#put(last);
  }

  #putRects(rects: readonly Rect[]): void {
    this.#put(rects.length);
    for (const rect of rects) this.#putRect(rect);
  }

  #putRect({ x, y, width, height }: Rect): void {
    this.#put(x);
    this.#put(y);
    this.#put(width);
    this.#put(height);
  }

  #put(value: number): void {
    if (this.#length === this.#numbers.length) {
      const larger = new Float64Array(this.#length * 2);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    this.#numbers[this.#length++] = value;
  }
}

function argb(color: PremultipliedColor): number {
  return ((color[3] << 24) | (color[0] << 16) | (color[1] << 8) | color[2]) >>> 0;
}
