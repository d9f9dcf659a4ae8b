// A group's shadow is a layer of one colour, seen through two masks: a blurred copy of the group's outline,
// and all that lies outside the outline itself.
import { Picture } from "../buffers/picture.js";
import { argb, PixelBuffer } from "../buffers/pixel-buffer.js";
import { boundsOf, clipTo, grow, type Inherited, scoped } from "./inherited.js";
import type { GroupNode } from "./nodes.js";
import { headOf } from "./placement.js";

/** As in native/frames/projection.h. */
const BLUR_REACH = 3;
/** Anti-aliasing alone blurs an edge by this much. */
const LEAST_SIGMA = 0.3;
/** Not warped and not turned, and both axes stay on the one pixel. */
const SAMPLING = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

let picture: Picture | undefined;

/** All shadows show this, each with a tint of its own. */
export function shadowPicture(): Picture {
  if (picture) return picture;
  picture = new Picture();
  picture.show(new PixelBuffer({ width: 1, height: 1 }, { kind: "solid", color: [0, 0, 0, 0] }));
  return picture;
}

/** The numbers that native/frames/layer.cc reads. `placed` is the group's `positionOf`. */
export function shadowPlacementOf(node: GroupNode, placed: Inherited): number[] {
  const { shadow } = node;
  const bounds = boundsOf(placed, node);
  if (!shadow || !bounds || shadow.color[3] === 0) return [];
  const scale = placed.matrix.scaleX;
  const radius = node.cornerRadius * scale;
  const spread = (shadow.blur * scale) / 2;
  const sigma = spread < LEAST_SIGMA ? 0 : spread;
  const rect = { ...bounds, x: bounds.x + shadow.x * scale, y: bounds.y + shadow.y * scale };
  const outside = scoped({ ...placed, group: node.id }, node, "shadow", 1, {
    rect: bounds,
    radius,
    inverted: true,
  });
  const blurred = scoped(outside, node, "blur", node.opacity, { rect, radius, sigma });
  const area = clipTo(blurred, grow(rect, BLUR_REACH * sigma));
  return area ? [...headOf(blurred, area, { width: 1, height: 1 }, argb(shadow.color)), ...SAMPLING] : [];
}
