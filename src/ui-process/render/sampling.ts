// How the window's pixels map to a layer's buffer, and back.
import { intersect, type Rect } from "../../geometry.js";
import type { Layer } from "../buffers/frame.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";

// Each is a set of transforms, a bit for each.
const TURNED = 0b1010_1010;
const BACKWARD_ACROSS = 0b1001_0110;
const BACKWARD_DOWN = 0b1100_1100;

/** How one axis of the window runs through the buffer. */
export interface Axis {
  /** The buffer coordinate at the near edge of the layer's area. */
  readonly start: number;
  /** Buffer pixels for each pixel of the window. Negative where the buffer is reversed. */
  readonly step: number;
  /** No buffer pixel outside these two is sampled. */
  readonly first: number;
  readonly last: number;
}

export interface Sampling {
  /** The window's x runs along the buffer's y. */
  readonly turned: boolean;
  readonly across: Axis;
  readonly down: Axis;
}

/** `area` is the part of the layer's target that is shown. */
export function samplingOf({ buffer, source, target, transform }: Layer, area: Rect): Sampling {
  const isIn = (set: number): boolean => ((set >> transform) & 1) === 1;
  const turned = isIn(TURNED);
  const axis = (alongY: boolean, backward: boolean, skipped: number, length: number): Axis => {
    const from = alongY ? source.y : source.x;
    const span = alongY ? source.height : source.width;
    const end = (alongY ? buffer.height : buffer.width) - 1;
    const step = (backward ? -span : span) / length;
    const first = Math.min(Math.max(Math.floor(from), 0), end);
    const last = Math.min(Math.max(Math.ceil(from + span) - 1, first), end);
    return { start: (backward ? from + span : from) + skipped * step, step, first, last };
  };
  return {
    turned,
    across: axis(turned, isIn(BACKWARD_ACROSS), area.x - target.x, target.width),
    down: axis(!turned, isIn(BACKWARD_DOWN), area.y - target.y, target.height),
  };
}

export function isUpsideDown({ pixels }: PixelBuffer): boolean {
  return pixels.kind === "dmabuf" && pixels.upsideDown;
}

/** The same sampling in terms of the buffer's memory, which may hold the bottom row first. */
export function inMemory(sampling: Sampling, buffer: PixelBuffer): Sampling {
  if (!isUpsideDown(buffer)) return sampling;
  const { height } = buffer;
  const vertical = sampling.turned ? "across" : "down";
  const { start, step, first, last } = sampling[vertical];
  const reversed: Axis = {
    start: height - start,
    step: -step,
    first: height - 1 - last,
    last: height - 1 - first,
  };
  return { ...sampling, [vertical]: reversed };
}

/** The pixels of `area` that depend on a rectangle of the buffer. */
export function affectedBy(rect: Rect, { turned, across, down }: Sampling, area: Rect): Rect | undefined {
  const [left, right] = turned ? reach(across, rect.y, rect.height) : reach(across, rect.x, rect.width);
  const [top, bottom] = turned ? reach(down, rect.x, rect.width) : reach(down, rect.y, rect.height);
  return intersect(area, { x: area.x + left, y: area.y + top, width: right - left, height: bottom - top });
}

function reach({ start, step }: Axis, from: number, length: number): [start: number, end: number] {
  // Unless pixels map one to one, the filter carries each half a pixel further.
  const margin = Math.abs(step) === 1 && Number.isInteger(start) ? 0 : 0.5;
  const a = (from - margin - start) / step;
  const b = (from + length + margin - start) / step;
  // Cut to a range in which sums of whole numbers are exact.
  return [Math.floor(Math.max(Math.min(a, b), 0)), Math.ceil(Math.min(Math.max(a, b), 2 ** 31))];
}
