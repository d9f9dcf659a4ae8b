import type { Point } from "../../geometry.js";
import { Ordering } from "../../ordering.js";
import type { StackEntry } from "./commit.js";
import type { Surface } from "./surface.js";

/** The order and places that a surface and its subsurfaces will have after its next commit. */
export class PendingStack {
  readonly #order = new Ordering<Surface>();
  readonly #entries = new Map<Surface, StackEntry>();

  constructor(
    owner: Surface,
    private readonly onChange: () => void,
  ) {
    this.#add(owner);
  }

  /** In no order. */
  get surfaces(): Iterable<Surface> {
    return this.#entries.keys();
  }

  /** Bottom first. */
  list(): StackEntry[] {
    return this.#order.items.flatMap((surface) => this.#entries.get(surface) ?? []);
  }

  addOnTop(surface: Surface): void {
    this.#add(surface);
    this.onChange();
  }

  move(surface: Surface, { x, y }: Point): void {
    const entry = this.#entries.get(surface);
    if (!entry || (entry.x === x && entry.y === y)) return;
    this.#entries.set(surface, { surface, x, y });
    this.onChange();
  }

  /** Returns false unless the sibling is another member. */
  place(surface: Surface, side: "above" | "below", sibling: Surface): boolean {
    if (sibling === surface || !this.#entries.has(sibling)) return false;
    const listSide = side === "above" ? "after" : "before";
    if (this.#order.beside(sibling, listSide) === surface) return true;
    this.#order.put(surface, listSide, sibling);
    this.onChange();
    return true;
  }

  remove(surface: Surface): void {
    this.#order.remove(surface);
    this.#entries.delete(surface);
    this.onChange();
  }

  #add(surface: Surface): void {
    this.#order.put(surface, "after");
    this.#entries.set(surface, { surface, x: 0, y: 0 });
  }
}
