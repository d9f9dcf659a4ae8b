import type { Shared } from "../../system/addons.js";
import { Layers, type Viewpoint } from "./layers.js";
import { type GraphNode, GroupNode } from "./nodes.js";

/**
 * What one window shows. Painting, damage, planes, hit tests and screenshots all read it. Its root's
 * coordinates are the window's logical pixels.
 */
export class Graph {
  readonly root = new GroupNode();
  readonly #layers: Layers;
  readonly #changed = new Set<GraphNode>();
  #restacked = false;

  /** @param onChange A node has changed. */
  constructor(viewpoint: Viewpoint, onChange: () => void) {
    this.#layers = new Layers(this.root, viewpoint);
    this.root.onChange = (node, restacked) => {
      if (restacked) this.#restacked = true;
      else this.#changed.add(node);
      onChange();
    };
  }

  /** Its layers in native code, as of the last `update`. */
  get stack(): Shared<"stack"> {
    return this.#layers.stack;
  }

  set viewpoint(viewpoint: Viewpoint) {
    this.#layers.viewpoint = viewpoint;
    this.root.onChange?.(this.root, false);
  }

  /** Brings the layers of the nodes that have changed up to date. */
  update(): void {
    this.#layers.update(this.#changed, this.#restacked);
    this.#changed.clear();
    this.#restacked = false;
  }
}
