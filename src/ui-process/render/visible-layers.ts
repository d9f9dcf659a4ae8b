import { containsRect, intersect, type Rect } from "../../geometry.js";
import type { Frame, Group, Layer } from "../buffers/frame.js";
import { overlaps, wholeOf } from "./damage.js";
import { type Sampling, samplingOf } from "./sampling.js";

/** More of a layer's opaque rectangles than this are ignored, which only costs some blending. */
export const MAX_OPAQUE_RECTS = 8;
/** Only so many layers, from the top, are searched for what they cover. */
const MAX_COVERS = 256;
/** A view's layers may add up to this many windows. Any further down are left out, to bound a frame's work. */
const MAX_OVERDRAW = 16;
/** A smaller window has the allowance of this many pixels. */
const MIN_OVERDRAW_AREA = 1920 * 1080;

/** A layer of which something may show, with what renderers need to know about its place. */
export interface VisibleLayer {
  layer: Layer;
  /** The same from frame to frame for as long as the layer stays visible. */
  key: object;
  /** The layer's serial when its damage was last collected. */
  seenSerial: number;
  /** The host shows it in this frame, so it is not drawn. */
  isPlane: boolean;
  readonly groupKey: object;
  readonly groupIndex: number;
  readonly layerIndex: number;
  /** From 1 to 255. */
  readonly opacity: number;
  /** The part of the target inside the clip and the window. */
  readonly area: Rect;
  readonly sampling: Sampling;
  /** The parts of the area that hide what is below. */
  readonly opaque: readonly Rect[];
  /** Whether another layer may lie over a part of it. */
  readonly covered: boolean;
  /** Some of the opaque rectangles that lie over it. */
  readonly hiddenBy: readonly Rect[];
}

/** The layers of a frame, bottom first, without those that are clipped away or hidden behind another. */
export function visibleLayers(frame: Frame): VisibleLayer[] {
  const window = wholeOf(frame);
  const found: VisibleLayer[] = [];
  for (let groupIndex = frame.groups.length - 1; groupIndex >= 0; groupIndex--) {
    const group = frame.groups[groupIndex];
    if (group) addGroup(found, group, groupIndex, window);
  }
  return found.reverse();
}

/** `found` is top first. */
function addGroup(found: VisibleLayer[], group: Group, groupIndex: number, window: Rect): void {
  const clip = intersect(group.clip, window);
  const opacity = Math.min(Math.round(group.opacity * 255), 255);
  if (!clip || !(opacity > 0)) return;
  let allowance = MAX_OVERDRAW * Math.max(window.width * window.height, MIN_OVERDRAW_AREA);
  for (let layerIndex = group.layers.length - 1; layerIndex >= 0 && allowance > 0; layerIndex--) {
    const layer = group.layers[layerIndex];
    const area = layer && intersect(layer.target, clip);
    if (!layer || !area || !(layer.source.width > 0 && layer.source.height > 0)) continue;
    const above = overlapping(found, area);
    const hiddenBy = above.flatMap(({ opaque }) => opaque.filter((rect) => overlaps(rect, area)));
    if (hiddenBy.some((rect) => containsRect(rect, area))) continue;
    allowance -= area.width * area.height;
    found.push({
      layer,
      key: {},
      seenSerial: layer.serial,
      isPlane: false,
      groupKey: group.key,
      groupIndex,
      layerIndex,
      opacity,
      area,
      sampling: samplingOf(layer, area),
      opaque: opacity < 255 ? [] : opaqueParts(layer, area),
      covered: above.length > 0 || found.length > MAX_COVERS,
      hiddenBy: hiddenBy.slice(0, MAX_OPAQUE_RECTS),
    });
  }
}

function overlapping(layers: readonly VisibleLayer[], area: Rect): VisibleLayer[] {
  const result: VisibleLayer[] = [];
  for (let index = 0; index < MAX_COVERS && result.length < MAX_OPAQUE_RECTS; index++) {
    const other = layers[index];
    if (!other) break;
    if (overlaps(other.area, area)) result.push(other);
  }
  return result;
}

function opaqueParts(layer: Layer, area: Rect): Rect[] {
  if (!layer.buffer.hasAlpha) return [area];
  return layer.opaque.slice(0, MAX_OPAQUE_RECTS).flatMap((rect) => {
    const x = Math.ceil(rect.x);
    const y = Math.ceil(rect.y);
    const width = Math.floor(rect.x + rect.width) - x;
    const height = Math.floor(rect.y + rect.height) - y;
    return intersect(area, { x, y, width, height }) ?? [];
  });
}
