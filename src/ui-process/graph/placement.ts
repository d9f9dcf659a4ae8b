// Works out which device pixels a picture node covers, and how they map to its buffer.
import { containsRect, intersect, middleOf, type Rect, type Size, snapToPixels } from "../../geometry.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { clipTo, type Inherited, scoped, type Warp } from "./inherited.js";
import type { Matrix } from "./matrix.js";
import type { Drawable, PictureNode } from "./nodes.js";
import { chain, entriesOf, isInFront, type Projection, project, stepsAt } from "./projection.js";

/** An `Axis` of native/frames/draw-list.h. */
type AxisNumbers = readonly [start: number, step: number, first: number, last: number];

interface Axes {
  /** The window's x runs along the buffer's y. */
  readonly turned: boolean;
  readonly across: AxisNumbers;
  readonly down: AxisNumbers;
}

/** More of a layer's opaque rectangles than this are ignored, which only costs some blending. */
const MOST_OPAQUE_RECTS = 8;

/** An upright picture that is stretched is sampled bilinearly, until it is shown this many times smaller. */
const MOST_BILINEAR_STEP = 7;
/** The longest side of a cell that is averaged, and the most pixels that one layer may have averaged. */
const [LONGEST_CELL, MOST_AVERAGED] = [256, 8192 * 8192];
/** Cells double a little before they must, which trades some sharpness for less shimmer. */
const CELL_BIAS = 0.2;
/** A side that the view's own outline cuts is moved this far out of the way. */
const OUT_OF_THE_WAY = 4096;

// Each is a set of buffer transforms, a bit for each.
const TURNED = 0b1010_1010;
const BACKWARD_ACROSS = 0b1001_0110;
const BACKWARD_DOWN = 0b1100_1100;

/** The numbers that native/frames/layer.cc reads. There are none if nothing of the node shows. */
export function placementOf(node: PictureNode, inherited: Inherited): number[] {
  const { drawable, showing } = node;
  const { source, picture } = drawable;
  const buffer = showing.drawn ? picture.buffer : null;
  if (!buffer || !(source.width > 0 && source.height > 0)) return [];
  const target = targetOf(drawable, inherited.matrix, showing.fitted);
  if (inherited.warp) return warpedPlacementOf(node, buffer, target, inherited, inherited.warp);
  const area = clipTo(inherited, target);
  if (!area) return [];
  const opaque = inherited.faded ? [] : buffer.hasAlpha ? opaqueParts(drawable, target) : [area];
  const sampling = samplingOf(drawable, buffer, target, area);
  const { turned, across, down } = sampling;
  const head = headOf(inherited, area, buffer);
  if (showing.fitted && Math.max(Math.abs(across[1]), Math.abs(down[1])) > MOST_BILINEAR_STEP)
    return [
      ...head,
      ...warpOf(sampling, area, undefined),
      ...(isOpaque(drawable, buffer, inherited) ? numbersOf(area) : []),
    ];
  return [
    ...head,
    0,
    Number(turned),
    ...across,
    ...down,
    ...opaque.flatMap((rect) => numbersOf(intersect(rect, area))),
  ];
}

/** The numbers that come before a layer's sampling. */
export function headOf({ group, scopes }: Inherited, area: Rect, buffer: Size, tint?: number): number[] {
  const colored = tint === undefined ? [0] : [1, tint];
  return [group, scopes.length].concat(...scopes, colored, numbersOf(area), buffer.width, buffer.height);
}

/** A warped picture has no edges of its own: masks give it those. */
function warpedPlacementOf(
  node: PictureNode,
  buffer: PixelBuffer,
  target: Rect,
  inherited: Inherited,
  warp: Warp,
): number[] {
  const { bounds = target } = inherited;
  const seen = intersect(target, bounds);
  const area = seen && clipTo(inherited, seen, 2);
  if (!area) return [];
  // An edge inside the view fades outwards, so that no seam opens between surfaces that touch.
  const edged =
    inherited.bounds && containsRect(target, bounds)
      ? inherited
      : scoped(inherited, node, "content", 1, { rect: innerSides(seen, inherited.bounds), outset: 0.5 });
  return [
    ...headOf(edged, area, buffer),
    ...warpOf(samplingOf(node.drawable, buffer, target, seen), seen, warp),
    ...(isOpaque(node.drawable, buffer, inherited) ? numbersOf(area) : []),
  ];
}

function innerSides(seen: Rect, bounds: Rect | undefined): Rect {
  if (!bounds) return seen;
  const shift = (side: number, edge: number): number => (side === edge ? OUT_OF_THE_WAY : 0);
  const [left, top] = [shift(seen.x, bounds.x), shift(seen.y, bounds.y)];
  return {
    x: seen.x - left,
    y: seen.y - top,
    width: seen.width + left + shift(seen.x + seen.width, bounds.x + bounds.width),
    height: seen.height + top + shift(seen.y + seen.height, bounds.y + bounds.height),
  };
}

/** A `Warp` of native/frames/projection.h. `seen` is the flat rectangle that the sampling starts from. */
function warpOf({ turned, across, down }: Axes, seen: Rect, warp: Warp | undefined): number[] {
  const alongX = [across[1], 0, across[0] - seen.x * across[1]] as const;
  const alongY = [0, down[1], down[0] - seen.y * down[1]] as const;
  const flat: Projection = turned ? [alongY, alongX, [0, 0, 1]] : [alongX, alongY, [0, 0, 1]];
  const projection = warp ? chain(flat, warp.toFlat) : flat;
  const [[, , left, right], [, , top, bottom]] = turned ? [down, across] : [across, down];
  const crop = { x: left, y: top, width: right + 1 - left, height: bottom + 1 - top };
  const middle = middleOf(seen);
  const averages = crop.width * crop.height <= MOST_AVERAGED && (!warp || isInFront(warp.toWindow, middle));
  const steps = averages
    ? stepsAt(projection, warp ? project(warp.toWindow, middle) : middle)
    : { x: 1, y: 1 };
  const cell = (step: number, length: number): number => {
    const longest = Math.min(step * 2 ** CELL_BIAS, length, LONGEST_CELL);
    return longest > 1 ? 2 ** Math.floor(Math.log2(longest)) : 1;
  };
  return [
    1,
    ...entriesOf(projection),
    ...numbersOf(crop),
    cell(steps.x, crop.width),
    cell(steps.y, crop.height),
  ];
}

function isOpaque({ opaque, width, height }: Drawable, buffer: PixelBuffer, { faded }: Inherited): boolean {
  const whole = { x: 0, y: 0, width, height };
  return !faded && (!buffer.hasAlpha || opaque.some((rect) => containsRect(rect, whole)));
}

function numbersOf(rect: Rect | undefined): number[] {
  return rect ? [rect.x, rect.y, rect.width, rect.height] : [];
}

function targetOf(drawable: Drawable, { x, y, scaleX, scaleY }: Matrix, fitted: boolean): Rect {
  const [width, height] = [drawable.width * scaleX, drawable.height * scaleY];
  if (fitted) return snapToPixels(x, y, width, height);
  // A client rounds its buffer's size with no regard to position, and stays sharp only if we do too.
  return { x: Math.round(x), y: Math.round(y), width: Math.round(width), height: Math.round(height) };
}

function samplingOf({ source, transform }: Drawable, buffer: PixelBuffer, target: Rect, area: Rect): Axes {
  const isIn = (set: number): boolean => ((set >> transform) & 1) === 1;
  const axis = (alongY: boolean, backward: boolean, skipped: number, length: number): AxisNumbers => {
    const [from, span, size] = alongY
      ? [source.y, source.height, buffer.height]
      : [source.x, source.width, buffer.width];
    const step = (backward ? -span : span) / length;
    const start = (backward ? from + span : from) + skipped * step;
    const first = Math.min(Math.max(Math.floor(from), 0), size - 1);
    const last = Math.min(Math.max(Math.ceil(from + span) - 1, first), size - 1);
    const reversed = alongY && buffer.upsideDown;
    return reversed ? [size - start, -step, size - 1 - last, size - 1 - first] : [start, step, first, last];
  };
  const turned = isIn(TURNED);
  return {
    turned,
    across: axis(turned, isIn(BACKWARD_ACROSS), area.x - target.x, target.width),
    down: axis(!turned, isIn(BACKWARD_DOWN), area.y - target.y, target.height),
  };
}

function opaqueParts({ opaque, width, height, source, transform }: Drawable, target: Rect): Rect[] {
  const [across, down] = [target.width / width, target.height / height];
  // Filtering mixes a scaled pixel with its neighbours, which may not be opaque.
  const sharp = transform === 0 && target.width === source.width && target.height === source.height;
  const reach = Math.max(target.width, target.height) / Math.min(source.width, source.height);
  const margin = sharp ? 0 : Math.ceil(reach);
  return opaque.slice(0, MOST_OPAQUE_RECTS).map((rect) => {
    const [right, bottom] = [rect.x + rect.width, rect.y + rect.height];
    const x = rect.x <= 0 ? 0 : Math.ceil(rect.x * across) + margin;
    const y = rect.y <= 0 ? 0 : Math.ceil(rect.y * down) + margin;
    return {
      x: target.x + x,
      y: target.y + y,
      width: (right >= width ? target.width : Math.floor(right * across) - margin) - x,
      height: (bottom >= height ? target.height : Math.floor(bottom * down) - margin) - y,
    };
  });
}
