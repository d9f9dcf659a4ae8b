// What a node has from the groups above it. Nodes are laid out flat, in whole device pixels, as if no group
// had a transform. The transforms then take that flat picture to the window.
import { intersect, middleOf, outwards, type Rect, snapToPixels } from "../../geometry.js";
import { type Matrix, multiply } from "./matrix.js";
import { type GraphNode, GroupNode } from "./nodes.js";
import {
  chain,
  entriesOf,
  invert,
  type Projection,
  projectionOf,
  projectRect,
  wholeShiftOf,
} from "./projection.js";

export interface Warp {
  readonly toWindow: Projection;
  readonly toFlat: Projection;
}

export interface Inherited {
  /** To flat device pixels. */
  readonly matrix: Matrix;
  /** Undefined where flat pixels are the window's own. */
  readonly warp: Warp | undefined;
  /** In the window's pixels. Undefined if nothing of it can show. */
  readonly clip: Rect | undefined;
  /** The innermost group that has a clip, which is a view. Its layers share its limits. */
  readonly group: number;
  /** That group's clip, in flat pixels. */
  readonly bounds: Rect | undefined;
  /** The numbers of each `Scope` of native/frames/draw-list.h, outermost first. */
  readonly scopes: readonly (readonly number[])[];
  readonly faded: boolean;
}

/** A `Mask` of native/frames/projection.h, in flat pixels. */
export interface MaskShape {
  readonly rect: Rect;
  readonly radius?: number;
  readonly sigma?: number;
  readonly outset?: number;
  readonly inverted?: boolean;
}

/** A node may have one scope for each of these. */
const PURPOSES = ["content", "shadow", "blur"] as const;

/** What a node and its shadow have, before its own clip and opacity apply. */
export function positionOf(outer: Inherited, node: GraphNode): Inherited {
  const matrix = multiply(outer.matrix, node.matrix);
  if (!(node instanceof GroupNode && node.transform)) return { ...outer, matrix };
  const { x, y, scaleX, scaleY } = matrix;
  const back = projectionOf({ x: -x / scaleX, y: -y / scaleY, scaleX: 1 / scaleX, scaleY: 1 / scaleY });
  const own = chain(projectionOf(matrix), node.transform, back);
  const toWindow = outer.warp ? chain(outer.warp.toWindow, own) : own;
  const shift = wholeShiftOf(toWindow);
  if (shift) return { ...outer, matrix: { ...matrix, x: x + shift.x, y: y + shift.y }, warp: undefined };
  const toFlat = invert(toWindow);
  return { ...outer, matrix, warp: toFlat && { toWindow, toFlat }, clip: toFlat && outer.clip };
}

/** What a group's children have. `placed` is its `positionOf`. */
export function insideOf(placed: Inherited, node: GroupNode): Inherited {
  const bounds = boundsOf(placed, node);
  if (!bounds) return scoped(placed, node, "content", node.opacity);
  const radius = node.cornerRadius * placed.matrix.scaleX;
  const inside = { ...placed, bounds, group: node.id, clip: clipTo(placed, bounds) };
  return scoped(
    inside,
    node,
    "content",
    node.opacity,
    placed.warp || radius > 0 ? { rect: bounds, radius } : undefined,
  );
}

export function boundsOf(
  { matrix: { x, y, scaleX, scaleY } }: Inherited,
  { clip }: GroupNode,
): Rect | undefined {
  return clip && snapToPixels(x, y, clip.width * scaleX, clip.height * scaleY);
}

/** The window's pixels that show a flat rectangle, and `margin` more all round. */
export function clipTo({ warp, clip }: Inherited, rect: Rect, margin = 0): Rect | undefined {
  const seen = warp ? projectRect(warp.toWindow, rect) : rect;
  return seen && clip && intersect(outwards(grow(seen, margin)), clip);
}

export function grow({ x, y, width, height }: Rect, margin: number): Rect {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** Adds a scope, unless that would change nothing. */
export function scoped(
  outer: Inherited,
  node: GraphNode,
  purpose: (typeof PURPOSES)[number],
  opacity: number,
  shape?: MaskShape,
): Inherited {
  const level = Math.min(Math.round(opacity * 255), 255);
  if (level === 255 && !shape) return outer;
  const id = node.id * PURPOSES.length + PURPOSES.indexOf(purpose);
  const scope = shape ? [id, level, 1, ...maskOf(shape, outer.warp)] : [id, level, 0];
  return {
    ...outer,
    clip: level > 0 ? outer.clip : undefined,
    scopes: [...outer.scopes, scope],
    faded: outer.faded || level < 255,
  };
}

function maskOf({ rect, radius = 0, sigma = 0, outset = 0, inverted }: MaskShape, warp?: Warp): number[] {
  const middle = middleOf(rect);
  const centred = projectionOf({ x: -middle.x, y: -middle.y });
  const [across, down] = [rect.width / 2, rect.height / 2];
  const projection = warp ? chain(centred, warp.toFlat) : centred;
  return [
    ...entriesOf(projection),
    across,
    down,
    Math.min(radius, across, down),
    sigma,
    outset,
    inverted ? 1 : 0,
  ];
}
