import type { Size } from "../../geometry.js";
import type { Shared } from "../../system/addons.js";
import { frames } from "../buffers/frame-loop.js";
import { argb, type PremultipliedColor } from "../buffers/pixel-buffer.js";
import type { Matrix } from "./matrix.js";
import { type GraphNode, GroupNode, PictureNode } from "./nodes.js";
import { type Inherited, inherit, placementOf } from "./placement.js";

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
 * Gives each picture node of a tree a layer in native code, which paints it and follows its picture. A layer
 * that is placed anew damages its old and its new area.
 */
export class Layers {
  readonly stack: Shared<"stack"> = frames().createStack();
  #layers = new Map<PictureNode, Layer>();
  #outermost!: Inherited;

  constructor(
    private readonly top: GraphNode,
    viewpoint: Viewpoint,
  ) {
    this.viewpoint = viewpoint;
  }

  /** Update the top node next. */
  set viewpoint({ width, height, matrix, background = [0, 0, 0, 0] }: Viewpoint) {
    this.#outermost = { matrix, clip: { x: 0, y: 0, width, height }, opacity: 1, group: 0 };
    frames().resize(this.stack, width, height, argb(background));
  }

  /** Catches up with some nodes and all below them. */
  update(changed: Iterable<GraphNode>, restacked: boolean): void {
    if (restacked) this.#restack();
    for (const node of changed) {
      const inherited = this.#inheritedBy(node);
      if (inherited) this.#place(node, inherited);
    }
  }

  close(): void {
    frames().restack(this.stack, []);
    this.#layers.clear();
  }

  #restack(): void {
    const layers = new Map<PictureNode, Layer>();
    const visit = (node: GraphNode): void => {
      if (node instanceof GroupNode) for (const child of node.children) child.visible && visit(child);
      if (!(node instanceof PictureNode)) return;
      const create = (): Layer => ({
        native: frames().createLayer(this.stack, node.drawable.picture.native),
        placement: [],
      });
      layers.set(node, this.#layers.get(node) ?? create());
    };
    visit(this.top);
    this.#layers = layers;
    frames().restack(
      this.stack,
      Array.from(layers.values(), ({ native }) => native),
    );
  }

  /** Undefined for a node that has left the tree. */
  #inheritedBy(node: GraphNode): Inherited | undefined {
    const outer = node === this.top ? this.#outermost : node.parent && this.#inheritedBy(node.parent);
    return outer && inherit(outer, node);
  }

  #place(node: GraphNode, inherited: Inherited): void {
    if (node instanceof GroupNode)
      for (const child of node.children) child.visible && this.#place(child, inherit(inherited, child));
    const layer = node instanceof PictureNode && this.#layers.get(node);
    if (!layer) return;
    frames().setDuties(layer.native, node.showing.counts, node.showing.paces);
    const placement = placementOf(node, inherited);
    const before = layer.placement;
    if (placement.length === before.length && placement.every((value, index) => value === before[index]))
      return;
    layer.placement = placement;
    frames().place(layer.native, Float64Array.from(placement));
  }
}
