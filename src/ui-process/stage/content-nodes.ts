// Keeps a node of the graph for each picture that a view's content shows, subsurfaces included.
import type { Point } from "../../geometry.js";
import { Listeners, stopAll } from "../../listeners.js";
import type { Compositor } from "../compositor/compositor.js";
import { Surface } from "../compositor/surface.js";
import { apply, type Matrix, multiply, translation } from "../graph/matrix.js";
import { type Drawable, GroupNode, PictureNode, type Showing } from "../graph/nodes.js";
import type { Placement } from "./view-content.js";

const ORIGIN: Point = { x: 0, y: 0 };

/** A drawable, and where it lies in the content. */
export interface Placed extends Pick<Showing, "drawn" | "fitted"> {
  readonly drawable: Drawable;
  readonly matrix: Matrix;
}

/** Bottom first, with each surface's subsurfaces. */
export function flatten(placements: readonly Placement[]): Placed[] {
  const found: Placed[] = [];
  const add = (drawable: Drawable, matrix: Matrix, fitted: boolean, parentDrawn: boolean): void => {
    const placed = { drawable, matrix, fitted, drawn: parentDrawn && drawable.picture.buffer !== null };
    if (!(drawable instanceof Surface)) found.push(placed);
    else {
      for (const entry of drawable.stack) {
        if (entry.surface === drawable) found.push(placed);
        else add(entry.surface, multiply(matrix, translation(entry)), fitted, placed.drawn);
      }
    }
  };
  for (const { drawable, x, y, size } of placements) {
    const stretched = size && drawable.width > 0;
    const [scaleX, scaleY] = stretched
      ? [size.width / drawable.width, size.height / drawable.height]
      : [1, 1];
    add(drawable, { x, y, scaleX, scaleY }, size !== undefined, true);
  }
  return found;
}

export class ContentNodes {
  readonly group = new GroupNode();
  /** One of its pictures has had a commit. */
  readonly onUpdate = new Listeners(() => {
    this.#follow();
    return () => this.#stopFollowing();
  });
  /** Bottom first, and those that have no pixels too. */
  surfaces: readonly Surface[] = [];
  /** The surfaces that are drawn. */
  mapped: readonly Surface[] = [];
  #nodes = new Map<Drawable, PictureNode>();
  #drawn: readonly Drawable[] = [];
  #onOutput = new Set<Surface>();
  #stopFollowing = (): void => {};

  get isEmpty(): boolean {
    return this.#drawn.length === 0;
  }

  /** Of the picture that changed last. */
  get newestSerial(): number {
    return this.#drawn.reduce((newest, { picture }) => Math.max(newest, picture.serial), 0);
  }

  /** A node stays for as long as its drawable is among the placements. */
  place(placements: readonly Placement[], duties: Pick<Showing, "counts" | "paces">): void {
    const nodes = new Map<Drawable, PictureNode>();
    const all = flatten(placements);
    for (const { drawable, matrix, drawn, fitted } of all) {
      const node = this.#nodes.get(drawable) ?? new PictureNode(drawable);
      node.matrix = matrix;
      node.update({ drawn, fitted, counts: duties.counts && drawn, paces: duties.paces });
      nodes.set(drawable, node);
    }
    this.#nodes = nodes;
    this.group.children = [...nodes.values()];
    this.#drawn = all.filter(({ drawn }) => drawn).map(({ drawable }) => drawable);
    this.surfaces = [...nodes.keys()].filter((drawable) => drawable instanceof Surface);
    this.mapped = this.#drawn.filter((drawable) => drawable instanceof Surface);
    if (!this.onUpdate.isEmpty) this.#follow();
  }

  /** Undefined unless the surface is drawn. */
  nodeOf(surface: Surface): PictureNode | undefined {
    const node = this.#nodes.get(surface);
    return node?.showing.drawn ? node : undefined;
  }

  /** The topmost surface whose input region holds a point of the graph's root. */
  surfaceAt(point: Point): Surface | undefined {
    const drawable = this.group.pictureAt(this.group.toLocal(point))?.drawable;
    return drawable instanceof Surface ? drawable : undefined;
  }

  /** Tells the clients that these surfaces are on their outputs now, and that any others have left them. */
  moveOntoOutput(compositor: Compositor, surfaces: readonly Surface[]): void {
    const left = this.#onOutput;
    this.#onOutput = new Set(surfaces);
    for (const surface of surfaces) {
      const node = this.#nodes.get(surface);
      const { x, y } = node ? apply(node.matrix, ORIGIN) : ORIGIN;
      left.delete(surface);
      compositor
        .outputsOf(surface.client)
        .place(surface, { x, y, width: surface.width, height: surface.height });
    }
    for (const surface of left) compositor.outputsOf(surface.client).withdraw(surface);
  }

  #follow(): void {
    const stopOld = this.#stopFollowing;
    const emit = (): void => this.onUpdate.emit();
    this.#stopFollowing = stopAll(
      Array.from(this.#nodes.keys(), ({ picture }) => picture.onUpdate.add(emit)),
    );
    stopOld();
  }
}
