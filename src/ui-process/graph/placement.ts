// Works out which device pixels a picture node covers, and how they map to its buffer.
import { intersect, type Rect, snapToPixels } from "../../geometry.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { type Matrix, multiply } from "./matrix.js";
import { type Drawable, type GraphNode, GroupNode, type PictureNode } from "./nodes.js";

/** What a node has from the groups above it, and from itself. */
export interface Inherited {
  /** To device pixels. */
  readonly matrix: Matrix;
  /** Undefined if nothing of it can show. */
  readonly clip: Rect | undefined;
  readonly opacity: number;
  /** The outermost group that has a clip, which is a view. Its layers are faded as one and share its limits. */
  readonly group: number;
}

/** More of a layer's opaque rectangles than this are ignored, which only costs some blending. */
const MOST_OPAQUE_RECTS = 8;

// Each is a set of buffer transforms, a bit for each.
const TURNED = 0b1010_1010;
const BACKWARD_ACROSS = 0b1001_0110;
const BACKWARD_DOWN = 0b1100_1100;

export function inherit(outer: Inherited, node: GraphNode): Inherited {
  const matrix = multiply(outer.matrix, node.matrix);
  if (!(node instanceof GroupNode)) return { ...outer, matrix };
  const { x, y, scaleX, scaleY } = matrix;
  const own = node.clip && snapToPixels(x, y, node.clip.width * scaleX, node.clip.height * scaleY);
  const clip = own && outer.clip ? intersect(own, outer.clip) : outer.clip;
  return { matrix, clip, opacity: outer.opacity * node.opacity, group: outer.group || (own ? node.id : 0) };
}

/** The numbers that native/frames/layer.cc reads. There are none if nothing of the node shows. */
export function placementOf({ drawable, showing }: PictureNode, inherited: Inherited): number[] {
  const { source, picture } = drawable;
  const buffer = showing.drawn ? picture.buffer : null;
  const target = targetOf(drawable, inherited.matrix, showing.fitted);
  const area = inherited.clip && intersect(target, inherited.clip);
  const opacity = Math.min(Math.round(inherited.opacity * 255), 255);
  if (!buffer || !area || !(opacity > 0 && source.width > 0 && source.height > 0)) return [];
  const opaque = opacity < 255 ? [] : buffer.hasAlpha ? opaqueParts(drawable, target) : [area];
  return [
    inherited.group,
    opacity,
    ...numbersOf(area),
    buffer.width,
    buffer.height,
    ...samplingOf(drawable, buffer, target, area),
    ...opaque.flatMap((rect) => numbersOf(intersect(rect, area))),
  ];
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

/** Whether it is turned, and then for each axis of the window an `Axis` of native/frames/draw-list.h. */
function samplingOf(
  { source, transform }: Drawable,
  buffer: PixelBuffer,
  target: Rect,
  area: Rect,
): number[] {
  const isIn = (set: number): boolean => ((set >> transform) & 1) === 1;
  const axis = (alongY: boolean, backward: boolean, skipped: number, length: number): number[] => {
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
  return [
    Number(turned),
    ...axis(turned, isIn(BACKWARD_ACROSS), area.x - target.x, target.width),
    ...axis(!turned, isIn(BACKWARD_DOWN), area.y - target.y, target.height),
  ];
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
