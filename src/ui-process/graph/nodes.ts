// The nodes of a window's graph. They stay from frame to frame, and each reports its own changes.
import { isDeepStrictEqual } from "node:util";
import { containsPoint, type Point, type Rect, type Size } from "../../geometry.js";
import type { BufferTransform, Picture } from "../buffers/picture.js";
import type { PremultipliedColor } from "../buffers/pixel-buffer.js";
import { apply, applyInverse, IDENTITY, type Matrix, sameMatrix } from "./matrix.js";
import { invert, NOWHERE, type Projection, project } from "./projection.js";

/** A picture, and how its buffers map to a rectangle of logical pixels. A client's surface is one. */
export interface Drawable extends Size {
  readonly picture: Picture;
  /** The part of the buffer that it shows, in the buffer's own pixels. It may be fractional. */
  readonly source: Rect;
  readonly transform: BufferTransform;
  /** Parts that are opaque although the buffer has alpha, in its own coordinates. */
  readonly opaque: readonly Rect[];
  acceptsInput?(x: number, y: number): boolean;
}

/** What a group's clip casts, in the group's coordinates. */
export interface CastShadow extends Point {
  readonly blur: number;
  readonly color: PremultipliedColor;
}

/** Ids only tell neighbours apart, so they may start again. */
const MOST_IDS = 2 ** 29;
/** A point that goes through a transform and back is the same again when it is rounded to this. */
const GRAIN = 2 ** -20;

let lastId = 0;

function nextId(): number {
  lastId = (lastId % MOST_IDS) + 1;
  return lastId;
}

export abstract class GraphNode {
  readonly id = nextId();
  parent: GroupNode | undefined;
  /** Set on a root. `restacked` says that nodes have come, gone or changed their order. */
  onChange: ((node: GraphNode, restacked: boolean) => void) | undefined;
  #matrix = IDENTITY;
  #visible = true;

  get matrix(): Matrix {
    return this.#matrix;
  }

  set matrix(matrix: Matrix) {
    if (sameMatrix(matrix, this.#matrix)) return;
    this.#matrix = matrix;
    this.changed();
  }

  /** A hidden node, and all below it, is not drawn, not hit, and given no frames. */
  get visible(): boolean {
    return this.#visible;
  }

  set visible(visible: boolean) {
    if (visible === this.#visible) return;
    this.#visible = visible;
    this.parent?.changed(true);
    this.changed();
  }

  /** A point of the root in this node's coordinates. */
  toLocal(point: Point): Point {
    return this.fromParent(this.parent?.toLocal(point) ?? point);
  }

  /** A point of this node in the root's coordinates. */
  toRoot(point: Point): Point {
    const outer = this.toParent(point);
    return this.parent?.toRoot(outer) ?? outer;
  }

  fromParent(point: Point): Point {
    return applyInverse(this.#matrix, point);
  }

  toParent(point: Point): Point {
    return apply(this.#matrix, point);
  }

  /** The topmost picture that takes input at a point of this node. */
  abstract pictureAt(point: Point): PictureNode | undefined;

  /** Tells the root, unless the node is hidden. */
  changed(restacked = false): void {
    for (let node: GraphNode | undefined = this; node?.visible; node = node.parent)
      node.onChange?.(this, restacked);
  }
}

export class GroupNode extends GraphNode {
  #children: readonly GraphNode[] = [];
  #clip: Size | undefined;
  #opacity = 1;
  #transform: Projection | undefined;
  #inverse: Projection | undefined;
  #cornerRadius = 0;
  #shadow: CastShadow | undefined;

  /** Bottom first. A node is in one group at a time. */
  get children(): readonly GraphNode[] {
    return this.#children;
  }

  set children(children: readonly GraphNode[]) {
    const before = this.#children;
    if (
      children.length === before.length &&
      children.every((child, index) => child === before[index] && child.parent === this)
    )
      return;
    const arrivals = children.filter((child) => child.parent !== this);
    for (const child of before) if (child.parent === this) child.parent = undefined;
    for (const child of children) child.parent = this;
    this.#children = children;
    for (const child of arrivals) child.changed();
    this.changed(true);
  }

  /** Nothing of it shows, or takes input, outside this rectangle at its origin. */
  get clip(): Size | undefined {
    return this.#clip;
  }

  set clip(clip: Size | undefined) {
    if (clip?.width === this.#clip?.width && clip?.height === this.#clip?.height) return;
    this.#clip = clip;
    this.changed();
  }

  /** Its children are blended together before this applies. */
  get opacity(): number {
    return this.#opacity;
  }

  set opacity(opacity: number) {
    if (opacity === this.#opacity) return;
    this.#opacity = opacity;
    this.changed();
  }

  /** Applies before its matrix. Unlike that, it is not rounded to device pixels. */
  get transform(): Projection | undefined {
    return this.#transform;
  }

  set transform(transform: Projection | undefined) {
    if (isDeepStrictEqual(transform, this.#transform)) return;
    this.#transform = transform;
    this.#inverse = transform && invert(transform);
    this.changed();
  }

  /** Of its clip. */
  get cornerRadius(): number {
    return this.#cornerRadius;
  }

  set cornerRadius(radius: number) {
    if (radius === this.#cornerRadius) return;
    this.#cornerRadius = radius;
    this.changed();
  }

  get shadow(): CastShadow | undefined {
    return this.#shadow;
  }

  set shadow(shadow: CastShadow | undefined) {
    if (isDeepStrictEqual(shadow, this.#shadow)) return;
    if (!shadow || !this.#shadow) this.changed(true);
    this.#shadow = shadow;
    this.changed();
  }

  /** It, or a group above it, is seen edge-on or has no size, so no point of the root lies in it. */
  get isCollapsed(): boolean {
    return (this.#transform && !this.#inverse) || (this.parent?.isCollapsed ?? false);
  }

  override fromParent(point: Point): Point {
    const inner = super.fromParent(point);
    if (!this.#inverse) return this.#transform ? NOWHERE : inner;
    const { x, y } = project(this.#inverse, inner);
    // Adding zero turns -0 into 0.
    return { x: Math.round(x / GRAIN) * GRAIN + 0, y: Math.round(y / GRAIN) * GRAIN + 0 };
  }

  override toParent(point: Point): Point {
    return super.toParent(this.#transform ? project(this.#transform, point) : point);
  }

  /** Whether a point of this node lies inside its clip. */
  contains({ x, y }: Point): boolean {
    if (!this.#clip) return true;
    const { width, height } = this.#clip;
    const radius = Math.min(this.#cornerRadius, width / 2, height / 2);
    const beyond = (at: number, length: number): number => Math.max(radius - at, at - (length - radius), 0);
    return (
      containsPoint({ x: 0, y: 0, width, height }, x, y) &&
      Math.hypot(beyond(x, width), beyond(y, height)) <= radius
    );
  }

  /** Whether it shows at a point of the root, which the groups above it may cut off. */
  covers(point: Point): boolean {
    return (
      this.visible &&
      !this.isCollapsed &&
      this.contains(this.toLocal(point)) &&
      (this.parent?.covers(point) ?? true)
    );
  }

  pictureAt(point: Point): PictureNode | undefined {
    if (!this.contains(point)) return undefined;
    for (const child of this.#children.toReversed()) {
      const found = child.visible && child.pictureAt(child.fromParent(point));
      if (found) return found;
    }
    return undefined;
  }
}

/** How a picture node shows its drawable, and what its window owes the drawable's client. */
export interface Showing {
  /** False for a surface that has no pixels, or whose parent has none. It still gets frame callbacks. */
  readonly drawn: boolean;
  /** Its edges must meet those of the rectangle that it was stretched to. */
  readonly fitted: boolean;
  /** The window counts its frames as presented. A mirror's node does not. */
  readonly counts: boolean;
  /** The window sends its frame callbacks. */
  readonly paces: boolean;
}

/** Shows a drawable. A buffer of one colour makes it a plain rectangle. New pixels do not concern the node. */
export class PictureNode extends GraphNode {
  #showing: Showing = { drawn: true, fitted: false, counts: false, paces: false };

  constructor(readonly drawable: Drawable) {
    super();
  }

  get showing(): Showing {
    return this.#showing;
  }

  /** Also takes in the drawable's present size, source and opaque parts. */
  update(change: Partial<Showing> = {}): void {
    this.#showing = { ...this.#showing, ...change };
    this.changed();
  }

  pictureAt({ x, y }: Point): PictureNode | undefined {
    return this.#showing.drawn && this.drawable.acceptsInput?.(x, y) ? this : undefined;
  }
}
