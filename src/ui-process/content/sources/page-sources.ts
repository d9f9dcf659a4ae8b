import type { Budget } from "../../../budget.js";
import { stopAll } from "../../../listeners.js";
import { perObject } from "../../../per-object.js";
import { ManualClock, type StepFollower } from "../../stage/clock.js";
import type { StageView } from "../../stage/stage-view.js";
import type { PageCore } from "../pages/page-core.js";
import { SourceLink } from "./source-link.js";

/** The views that one page reads, for as long as it is open. */
export class PageSources {
  readonly links: readonly SourceLink[];
  readonly budget: Budget;
  /** A process can open a descriptor anew, for writing. So one that is confined gets only memory of its own. */
  readonly confined: boolean;
  /** Until this time of the display clock, nothing is painted for it. */
  restUntil = 0;
  #loading = true;

  constructor(
    readonly view: StageView,
    readonly page: PageCore,
    sources: readonly StageView[],
  ) {
    const { client, sandboxed } = page.process.child;
    const { watches, clock } = view.stage;
    this.budget = client.budget;
    this.confined = sandboxed;
    this.links = sources.map((source) => new SourceLink(source, this));
    page.claim.sources = this.links.map(({ outlet }) => outlet);
    page.pacedApart = clock instanceof ManualClock;
    const stopLoading = stopAll(sources.map((source) => watches.add(source)));
    const stopWaiting = view.onChange.add(() => {
      if (view.content !== page) return;
      stopWaiting();
      stops.push(...sources.map((source) => watches.add(source, view)));
      if (clock instanceof ManualClock) stops.push(Chain.of(clock).add(this));
      this.#loading = false;
      stopLoading();
    });
    const stops = [stopLoading, stopWaiting, ...this.links.map((link) => () => link.close())];
    page.onEnd.add(stopAll(stops));
  }

  /** Whether it wants frames now. */
  get awake(): boolean {
    return this.#loading || this.view.awake;
  }
}

/**
 * Under the manual clock, gives each reading page its frame after its sources have drawn theirs. So a picture
 * goes down a whole chain in one step, and where the chain comes back on itself it is one step old.
 */
class Chain implements StepFollower {
  readonly #readers = new Map<StageView, PageSources>();
  #stopFollowing: (() => void) | undefined;
  #late: StageView | undefined;

  static readonly of = perObject((clock: ManualClock) => new Chain(clock));

  private constructor(private readonly clock: ManualClock) {}

  add(reader: PageSources): () => void {
    this.#readers.set(reader.view, reader);
    this.#stopFollowing ??= this.clock.follow(this);
    return () => {
      if (this.#readers.get(reader.view) === reader) this.#readers.delete(reader.view);
      if (this.#readers.size > 0) return;
      this.#stopFollowing?.();
      this.#stopFollowing = undefined;
    };
  }

  async drawn(time: number, interval: number, givenUp: AbortSignal): Promise<void> {
    for (const { view, page, links } of this.#inOrder()) {
      const takesPart = (): boolean => view.awake && !page.closed && !givenUp.aborted;
      this.#late = view;
      // One by one, so that the page hears of them in the same order each time.
      for (const link of links) if (takesPart()) await link.deliver(givenUp);
      if (takesPart()) await page.settle(givenUp);
      if (!takesPart()) continue;
      view.sendFrame(time, interval);
      await page.settle(givenUp);
    }
    this.#late = undefined;
  }

  explain(): string {
    return this.#late?.explain() ?? "the pages that have sources";
  }

  #inOrder(): PageSources[] {
    const seen = new Set<PageSources>();
    const order: PageSources[] = [];
    const visit = (reader: PageSources | undefined): void => {
      if (!reader || seen.has(reader)) return;
      seen.add(reader);
      for (const { feed } of reader.links) visit(this.#readers.get(feed.origin));
      order.push(reader);
    };
    for (const reader of [...this.#readers.values()].sort((a, b) => a.view.id - b.view.id)) visit(reader);
    return order;
  }
}
