import type { StageView } from "./stage-view.js";

/** Somebody reads a view's frames: the page of another view, or with no `reader` the program itself. */
interface Watch {
  readonly source: StageView;
  readonly reader: StageView | undefined;
}

/** Keeps hidden views drawing while their frames reach somebody. Hidden views that read each other sleep. */
export class Watches {
  readonly #all = new Set<Watch>();
  #watched = new Set<StageView>();

  /** Returns a function that ends the watch. */
  add(source: StageView, reader?: StageView): () => void {
    const watch = { source, reader };
    this.#all.add(watch);
    this.update();
    return () => {
      if (this.#all.delete(watch)) this.update();
    };
  }

  /** A view has been shown or hidden, or has other content. */
  update(): void {
    const before = this.#watched;
    if (this.#all.size === 0 && before.size === 0) return;
    const watched = new Set<StageView>();
    const sourcesOf = new Map<StageView, StageView[]>();
    for (const { source, reader } of this.#all) {
      if (!reader || reader.visible) watched.add(source);
      else sourcesOf.set(reader, [...(sourcesOf.get(reader) ?? []), source]);
    }
    for (const view of watched) {
      for (const source of sourcesOf.get(view) ?? []) watched.add(source);
      if (view.content?.mirrored) watched.add(view.content.mirrored);
    }
    this.#watched = watched;
    for (const view of new Set([...before, ...watched]))
      if (!view.closed) view.update({ watched: this.#watched.has(view) });
  }
}
