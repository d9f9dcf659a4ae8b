import type { Size } from "../../geometry.js";
import type { Shared } from "../../system/addons.js";
import { frames } from "../buffers/frame-loop.js";
import type { Picture } from "../buffers/picture.js";
import { argb, type PremultipliedColor } from "../buffers/pixel-buffer.js";
import { type Inherited, insideOf, positionOf } from "./inherited.js";
import type { Matrix } from "./matrix.js";
import { type GraphNode, GroupNode, PictureNode } from "./nodes.js";
import { placementOf } from "./placement.js";
import { shadowPicture, shadowPlacementOf } from "./shadow.js";

/** The device pixels that a tree of nodes is painted on. */
export interface Viewpoint extends Size {
  /** From the coordinates of the top node's parent. */
  readonly matrix: Matrix;
  /** Transparent by default. */
  readonly background?: PremultipliedColor;
}

interface Layer {
  readonly native: Shared<"layer">;
  placement: readonly number[];
}

/**
 * Gives each picture node and each shadow of a tree a layer in native code, which paints it and follows its
 * picture. A layer that is placed anew damages its old and its new area.
 */
export class Layers {
  readonly stack: Shared<"stack"> = frames().createStack();
  #layers = new Map<GraphNode, Layer>();
  #outermost!: Inherited;

  constructor(
    private readonly top: GraphNode,
    viewpoint: Viewpoint,
  ) {
    this.viewpoint = viewpoint;
  }

  /** Update the top node next. */
  set viewpoint({ width, height, matrix, background = [0, 0, 0, 0] }: Viewpoint) {
    this.#outermost = {
      matrix,
      clip: { x: 0, y: 0, width, height },
      group: 0,
      scopes: [],
      warp: undefined,
      bounds: undefined,
      faded: false,
    };
    frames().resize(this.stack, width, height, argb(background));
  }

  /** Catches up with some nodes and all below them. */
  update(changed: Iterable<GraphNode>, restacked: boolean): void {
    if (restacked) this.#restack();
    const nodes = new Set(changed);
    const insides = new Map<GroupNode, Inherited | undefined>();
    for (const node of nodes) {
      // Placing a group places all that it holds.
      if (node !== this.top && node.parent && nodes.has(node.parent)) continue;
      const inherited = this.#inheritedBy(node, insides);
      if (inherited) this.#place(node, inherited);
    }
  }

  close(): void {
    frames().restack(this.stack, []);
    this.#layers.clear();
  }

  #restack(): void {
    const layers = new Map<GraphNode, Layer>();
    const add = (node: GraphNode, { native }: Picture): void => {
      layers.set(
        node,
        this.#layers.get(node) ?? { native: frames().createLayer(this.stack, native), placement: [] },
      );
    };
    const visit = (node: GraphNode): void => {
      if (node instanceof PictureNode) add(node, node.drawable.picture);
      if (!(node instanceof GroupNode)) return;
      if (node.shadow) add(node, shadowPicture());
      for (const child of node.children) child.visible && visit(child);
    };
    visit(this.top);
    this.#layers = layers;
    frames().restack(
      this.stack,
      Array.from(layers.values(), ({ native }) => native),
    );
  }

  /** What a node has from the groups above it. Undefined if it has left the tree. */
  #inheritedBy(node: GraphNode, insides: Map<GroupNode, Inherited | undefined>): Inherited | undefined {
    if (node === this.top) return this.#outermost;
    const { parent } = node;
    if (!parent) return undefined;
    if (!insides.has(parent)) {
      const outer = this.#inheritedBy(parent, insides);
      insides.set(parent, outer && insideOf(positionOf(outer, parent), parent));
    }
    return insides.get(parent);
  }

  #place(node: GraphNode, outer: Inherited): void {
    const placed = positionOf(outer, node);
    const layer = this.#layers.get(node);
    if (node instanceof GroupNode) {
      if (layer) this.#send(layer, shadowPlacementOf(node, placed));
      const inside = insideOf(placed, node);
      for (const child of node.children) child.visible && this.#place(child, inside);
    } else if (layer && node instanceof PictureNode) {
      frames().setDuties(layer.native, node.showing.counts, node.showing.paces);
      this.#send(layer, placementOf(node, placed));
    }
  }

  #send(layer: Layer, placement: readonly number[]): void {
    const before = layer.placement;
    if (placement.length === before.length && placement.every((value, index) => value === before[index]))
      return;
    layer.placement = placement;
    frames().place(layer.native, new Float64Array(placement));
  }
}
