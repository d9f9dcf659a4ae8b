import { Arrears } from "../../arrears.js";
import { type Rect, tileAt } from "../../geometry.js";
import type { HostWindow } from "../hosts/host.js";
import type { StageGroup } from "./stage-group.js";
import type { StageView } from "./stage-view.js";

/** Gives a window's views their tiles and its scale. A group with bounds has tiles of its own. */
export class Tiling {
  /** In the order of their arrival, which is that of their tiles. */
  readonly #views = new Set<StageView>();
  /** Those that share the window's own tiles. */
  readonly #tiled = new Set<StageView>();
  /** It has its tile although the others may not have theirs. */
  #newest: StageView | undefined;
  #runs = 0;
  readonly #arrears = new Arrears(
    () => this.#views.size,
    () => this.layOut(),
  );

  constructor(private readonly host: HostWindow) {}

  get size(): number {
    return this.#views.size;
  }

  /** It is in no group. */
  add(view: StageView): void {
    this.#views.add(view);
    if (!view.tiled) {
      this.#update(view);
      return;
    }
    const count = this.#tiled.add(view).size;
    this.#newest = view;
    this.#update(view, tileAt(this.host.size, count, count - 1));
    this.#arrears.add();
  }

  remove(view: StageView): void {
    this.#views.delete(view);
    this.#tiled.delete(view);
    if (view.tiled) this.#outdate();
  }

  /** It has joined or left a group, or taken or given up a tile. */
  changed(view: StageView): void {
    if (!this.#views.has(view)) return;
    if (view.tiled && !roomOf(view)) this.#tiled.add(view);
    else this.#tiled.delete(view);
    this.#update(view);
    this.#outdate();
  }

  /** Brings all tiles up to date, or as many as it takes for that view's to be. */
  settle(view?: StageView): void {
    if (!view || (view.tiled && view !== this.#newest)) this.#arrears.settle();
  }

  layOut(): void {
    this.#arrears.cancel();
    const rooms = new Map<StageGroup | undefined, StageView[]>();
    const updates = new Map<StageView, Rect | undefined>();
    for (const view of this.#views) {
      updates.set(view, undefined);
      if (!view.tiled) continue;
      const sharers = rooms.get(roomOf(view)) ?? [];
      rooms.set(roomOf(view), sharers);
      sharers.push(view);
    }
    this.#tiled.clear();
    for (const [room, views] of rooms) {
      const area = room?.pose.bounds ?? this.host.size;
      for (const [index, view] of views.entries()) {
        updates.set(view, tileAt(area, views.length, index));
        if (!room) this.#tiled.add(view);
      }
    }
    const run = ++this.#runs;
    // A listener of one view may change the others, and then a later run does the rest.
    for (const [view, bounds] of updates)
      if (run === this.#runs && this.#views.has(view)) this.#update(view, bounds);
  }

  /** Its views are about to close, and stay where they are until then. */
  close(): void {
    this.#arrears.cancel();
    this.#views.clear();
  }

  #outdate(): void {
    this.#newest = undefined;
    this.#arrears.add();
  }

  #update(view: StageView, tile?: Rect): void {
    const { scale, refreshInterval } = this.host;
    const groupHidden = view.group?.visible === false;
    view.update({ scale, refreshInterval, groupHidden, ...(tile && view.tiled && { bounds: tile }) });
  }
}

function roomOf({ group }: StageView): StageGroup | undefined {
  return group?.isBounded ? group : undefined;
}
