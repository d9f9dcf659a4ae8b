interface Link<Item> {
  readonly item: Item;
  before: Link<Item> | undefined;
  after: Link<Item> | undefined;
}

/** Distinct items in an order. No change depends on their number. */
export class Ordering<Item> {
  readonly #links = new Map<Item, Link<Item>>();
  #first: Link<Item> | undefined;
  #last: Link<Item> | undefined;
  #items: readonly Item[] | undefined;

  /** Later changes leave the list as it is. */
  get items(): readonly Item[] {
    if (this.#items) return this.#items;
    const items: Item[] = [];
    for (let link = this.#first; link; link = link.after) items.push(link.item);
    this.#items = items;
    return items;
  }

  beside(item: Item, side: "before" | "after"): Item | undefined {
    return this.#links.get(item)?.[side]?.item;
  }

  /** Adds or moves an item: to one side of another, or with no other, to that end. */
  put(item: Item, side: "before" | "after", other?: Item): void {
    this.remove(item);
    const end = side === "before" ? this.#first : this.#last;
    const next = (other !== undefined && this.#links.get(other)) || end;
    const link =
      side === "before"
        ? { item, before: next?.before, after: next }
        : { item, before: next, after: next?.after };
    this.#links.set(item, link);
    this.#join(link.before, link);
    this.#join(link, link.after);
  }

  remove(item: Item): void {
    const link = this.#links.get(item);
    if (!link) return;
    this.#links.delete(item);
    this.#join(link.before, link.after);
  }

  #join(before: Link<Item> | undefined, after: Link<Item> | undefined): void {
    if (before) before.after = after;
    else this.#first = after;
    if (after) after.before = before;
    else this.#last = before;
    this.#items = undefined;
  }
}
