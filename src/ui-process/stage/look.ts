// How a view or a group is drawn, apart from its bounds. None of it concerns the client.
import { parseColor, premultiply } from "../../color.js";
import type { Point, Size } from "../../geometry.js";
import type { GroupNode } from "../graph/nodes.js";
import { chain, type Projection, projectionOf } from "../graph/projection.js";

/**
 * It means what `translate(x, y) perspective(perspective) rotate(rotate) rotateX(rotateX) rotateY(rotateY)
 * scale(scale) scale(scaleX, scaleY)` means in CSS. Lengths are logical pixels, and angles are degrees.
 */
export interface Transform {
  /** Moves it right. It may be fractional. */
  readonly x?: number | undefined;
  /** Moves it down. */
  readonly y?: number | undefined;
  /** 1 by default. At 0 nothing shows. */
  readonly scale?: number | undefined;
  /** Scales its width alone. A negative factor flips it. */
  readonly scaleX?: number | undefined;
  /** Scales its height alone. */
  readonly scaleY?: number | undefined;
  /** Turns it clockwise. */
  readonly rotate?: number | undefined;
  /** Tilts its top edge away from the eye. */
  readonly rotateX?: number | undefined;
  /** Tilts its right edge away from the eye. */
  readonly rotateY?: number | undefined;
  /** The distance to the eye. With none, what is tilted away does not get smaller. */
  readonly perspective?: number | undefined;
  /** The point that it turns and scales about, from its top left corner. Its centre by default. */
  readonly origin?: Point | undefined;
}

/** It means what `box-shadow` means in CSS. It is not drawn below the view itself, and takes no input. */
export interface Shadow {
  /** In logical pixels, from 0, the default, to 1000. It is twice the blur's standard deviation. */
  readonly blur?: number | undefined;
  /** Moves it right. */
  readonly x?: number | undefined;
  /** Moves it down. */
  readonly y?: number | undefined;
  /** Written as a window's background is. "#00000080" by default. */
  readonly color?: string | undefined;
}

export interface Look {
  readonly opacity: number;
  readonly transform: Transform | null;
  readonly cornerRadius: number;
  readonly shadow: Shadow | null;
}

export const PLAIN_LOOK: Look = { opacity: 1, transform: null, cornerRadius: 0, shadow: null };
export const SHADOW_COLOR = "#00000080";

export function applyLook(
  node: GroupNode,
  { opacity, transform, cornerRadius, shadow }: Look,
  size: Size,
): void {
  const { x = 0, y = 0, blur = 0, color = SHADOW_COLOR } = shadow ?? {};
  node.opacity = opacity;
  node.transform = transform ? projectionFor(transform, size) : undefined;
  node.cornerRadius = cornerRadius;
  node.shadow = shadow ? { x, y, blur, color: premultiply(parseColor("color", color)) } : undefined;
}

export function originOf({ origin }: Transform, { width, height }: Size): Point {
  return origin ?? { x: width / 2, y: height / 2 };
}

function projectionFor(transform: Transform, size: Size): Projection {
  const { x = 0, y = 0, scale = 1, scaleX = 1, scaleY = 1, perspective = Infinity } = transform;
  const origin = originOf(transform, size);
  const [cos, sin] = turn(transform.rotate);
  const [cosX, sinX] = turn(transform.rotateX);
  const [cosY, sinY] = turn(transform.rotateY);
  return chain(
    projectionOf({ x: origin.x + x, y: origin.y + y }),
    [
      [cos, -sin, 0],
      [sin, cos, 0],
      [0, 0, 1],
    ],
    [
      [cosY, 0, 0],
      [sinX * sinY, cosX, 0],
      [(cosX * sinY) / perspective, -sinX / perspective, 1],
    ],
    projectionOf({ x: 0, y: 0, scaleX: scale * scaleX, scaleY: scale * scaleY }),
    projectionOf({ x: -origin.x, y: -origin.y }),
  );
}

/** Quarter turns are exact, so that they keep every pixel, and an edge-on view has no width at all. */
function turn(degrees = 0): [cos: number, sin: number] {
  const radians = ((degrees % 360) * Math.PI) / 180;
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  return [exact(Math.cos(radians)), exact(Math.sin(radians))];
}
