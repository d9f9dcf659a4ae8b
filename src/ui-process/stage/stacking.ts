import type { GraphNode } from "../graph/nodes.js";
import { StageGroup } from "./stage-group.js";
import type { StageView } from "./stage-view.js";

export type Stacked = StageView | StageGroup;

/** The order of a window's views and groups. A view in a group is ordered among that group's views alone. */
export class Stacking {
  /** Bottom first. */
  #order: readonly Stacked[] = [];

  get groups(): StageGroup[] {
    return this.#order.filter((item) => item instanceof StageGroup);
  }

  /** Bottom first. */
  get views(): StageView[] {
    return this.#in(undefined).flatMap((item) => (item instanceof StageGroup ? this.#viewsIn(item) : item));
  }

  /** Puts it at one end, or just above another. */
  put(item: Stacked, place: "top" | "bottom" | Stacked): void {
    const others = this.#order.filter((other) => other !== item);
    const index = place === "top" ? others.length : place === "bottom" ? 0 : others.indexOf(place) + 1;
    this.#order = others
      .toSpliced(index, 0, item)
      .sort((a, b) => Number(a.alwaysOnTop) - Number(b.alwaysOnTop));
  }

  remove(item: Stacked): void {
    this.#order = this.#order.filter((other) => other !== item);
  }

  /** Gives each group's node its children, and returns the root's. */
  arrangeNodes(): GraphNode[] {
    for (const group of this.groups) group.node.children = this.#in(group).map(({ node }) => node);
    return this.#in(undefined).map(({ node }) => node);
  }

  #in(group: StageGroup | undefined): Stacked[] {
    return this.#order.filter((item) => (item instanceof StageGroup ? undefined : item.group) === group);
  }

  #viewsIn(group: StageGroup): StageView[] {
    return this.#in(group).flatMap((item) => (item instanceof StageGroup ? [] : item));
  }
}
