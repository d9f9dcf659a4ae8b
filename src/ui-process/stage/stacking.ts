import { Ordering } from "../../ordering.js";
import type { GraphNode } from "../graph/nodes.js";
import { StageGroup } from "./stage-group.js";
import type { StageView } from "./stage-view.js";

export type Stacked = StageView | StageGroup;

/** Each list is bottom first. */
interface Stacks {
  readonly outermost: readonly Stacked[];
  readonly groups: ReadonlyMap<StageGroup, readonly StageView[]>;
  readonly views: readonly StageView[];
}

/** The order of a window's views and groups. A view in a group is ordered among that group's views alone. */
export class Stacking {
  readonly #plain = new Ordering<Stacked>();
  readonly #alwaysOnTop = new Ordering<Stacked>();
  #stacks: Stacks | undefined;

  get groups(): StageGroup[] {
    return [...this.#read().groups.keys()];
  }

  /** Bottom first. */
  get views(): readonly StageView[] {
    return this.#read().views;
  }

  /** Puts it at one end, or just above another as far as `alwaysOnTop` allows. */
  put(item: Stacked, place: "top" | "bottom" | Stacked): void {
    const tier = this.#tierOf(item);
    if (typeof place === "string") tier.put(item, place === "top" ? "after" : "before");
    else if (this.#tierOf(place) === tier) tier.put(item, "after", place);
    else tier.put(item, item.alwaysOnTop ? "before" : "after");
    this.#stacks = undefined;
  }

  remove(item: Stacked): void {
    this.#tierOf(item).remove(item);
    this.#stacks = undefined;
  }

  /** Gives each group's node its children, and returns the root's. */
  arrangeNodes(): GraphNode[] {
    const { groups, outermost } = this.#read();
    for (const [group, views] of groups) group.node.children = views.map(({ node }) => node);
    return outermost.map(({ node }) => node);
  }

  #tierOf({ alwaysOnTop }: Stacked): Ordering<Stacked> {
    return alwaysOnTop ? this.#alwaysOnTop : this.#plain;
  }

  #read(): Stacks {
    if (this.#stacks) return this.#stacks;
    const all = [...this.#plain.items, ...this.#alwaysOnTop.items];
    const groups = new Map<StageGroup, StageView[]>();
    for (const item of all) if (item instanceof StageGroup) groups.set(item, []);
    const outermost: Stacked[] = [];
    for (const item of all) {
      if (item instanceof StageGroup || !item.group) outermost.push(item);
      else groups.get(item.group)?.push(item);
    }
    const views = outermost.flatMap((item) => (item instanceof StageGroup ? (groups.get(item) ?? []) : item));
    this.#stacks = { outermost, groups, views };
    return this.#stacks;
  }
}
