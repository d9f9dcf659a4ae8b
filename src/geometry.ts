/** A position, counted from the top left corner. */
export interface Point {
  /** To the right. */
  readonly x: number;
  /** Downwards. */
  readonly y: number;
}

/** The extent of a rectangle. */
export interface Size {
  /** From its left edge to its right edge. */
  readonly width: number;
  /** From its top edge to its bottom edge. */
  readonly height: number;
}

/** A rectangle, given by its top left corner and its size. */
export interface Rect extends Point, Size {}

/** The common part of two rectangles, or undefined if they have none. */
export function intersect(a: Rect, b: Rect): Rect | undefined {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** The smallest rectangle that holds both. */
export function enclose(a: Rect, b: Rect): Rect {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  const width = Math.max(a.x + a.width, b.x + b.width) - x;
  const height = Math.max(a.y + a.height, b.y + b.height) - y;
  return { x, y, width, height };
}

export function containsPoint(rect: Rect, x: number, y: number): boolean {
  return x >= rect.x && y >= rect.y && x < rect.x + rect.width && y < rect.y + rect.height;
}

export function containsRect(outer: Rect, inner: Rect): boolean {
  return (
    inner.x >= outer.x &&
    inner.y >= outer.y &&
    inner.x + inner.width <= outer.x + outer.width &&
    inner.y + inner.height <= outer.y + outer.height
  );
}

export function sameRect(a: Rect, b: Rect): boolean {
  return a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height;
}

export function middleOf({ x, y, width, height }: Rect): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function scaleRect({ x, y, width, height }: Rect, scale: number): Rect {
  return { x: x * scale, y: y * scale, width: width * scale, height: height * scale };
}

/** The smallest rectangle of whole pixels that holds it. */
export function outwards({ x, y, width, height }: Rect): Rect {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  return { x: left, y: top, width: Math.ceil(x + width) - left, height: Math.ceil(y + height) - top };
}

/** For messages. */
export function describeRect({ x, y, width, height }: Rect): string {
  return `${width}x${height} at (${x}, ${y})`;
}

/**
 * Splits an area into `count` tiles that cover it exactly, row by row. Two tiles lie side by side,
 * four make a square, and a short last row has wider tiles.
 */
export function tile(area: Size, count: number): Rect[] {
  return Array.from({ length: count }, (_, index) => tileAt(area, count, index));
}

/** One of the rectangles that `tile` gives. */
export function tileAt(area: Size, count: number, index: number): Rect {
  const columns = Math.ceil(Math.sqrt(count));
  const row = Math.floor(index / columns);
  const [x, width] = share(area.width, Math.min(columns, count - row * columns), index % columns);
  const [y, height] = share(area.height, Math.ceil(count / columns), row);
  return { x, y, width, height };
}

function share(length: number, parts: number, index: number): [start: number, length: number] {
  const start = Math.round((length * index) / parts);
  return [start, Math.max(1, Math.round((length * (index + 1)) / parts) - start)];
}

/** A corner of a window. */
export type Corner = "top-left" | "top-right" | "bottom-left" | "bottom-right";

/** A rectangle of this size in a corner of `area`, `margin` from its edges. */
export function inCorner(area: Rect, corner: Corner, { width, height }: Size, margin: number): Rect {
  return {
    x: area.x + (corner.endsWith("left") ? margin : area.width - width - margin),
    y: area.y + (corner.startsWith("top") ? margin : area.height - height - margin),
    width,
    height,
  };
}

/** What is left of `rects` outside every hole. */
export function subtract(rects: readonly Rect[], holes: readonly Rect[]): readonly Rect[] {
  return holes.reduce((rest, hole) => rest.flatMap((rect) => around(rect, hole)), rects);
}

function around(rect: Rect, hole: Rect): Rect[] {
  const cut = intersect(rect, hole);
  if (!cut) return [rect];
  const [right, bottom] = [cut.x + cut.width, cut.y + cut.height];
  return [
    { ...rect, height: cut.y - rect.y },
    { ...cut, x: rect.x, width: cut.x - rect.x },
    { ...cut, x: right, width: rect.x + rect.width - right },
    { ...rect, y: bottom, height: rect.y + rect.height - bottom },
  ].filter(({ width, height }) => width > 0 && height > 0);
}

/** Rounds each edge, so that rectangles that touch still touch. */
export function snapToPixels(left: number, top: number, width: number, height: number): Rect {
  const x = roundEdge(left);
  const y = roundEdge(top);
  return { x, y, width: roundEdge(left + width) - x, height: roundEdge(top + height) - y };
}

/** Scales such as 1.5 put edges exactly on halves, where the last bit of a product must not decide. */
function roundEdge(position: number): number {
  return Math.round(position + 1e-6);
}
