// Libraries watch the device pixel ratio through media queries. A query of anything else matches nothing.
import { PageEventTarget } from "../dom/event-target.js";
import { needPage } from "../page/current-page.js";
import type { WebPage } from "../page/page.js";

const FEATURE = /^\((min-|max-)?(resolution|width|height):\s*([\d.]+)(?:dppx|x|px)\)$/;

class MediaQueryList extends PageEventTarget {
  readonly #page: WebPage = needPage();
  #matched: boolean | undefined;

  constructor(readonly media: string) {
    super();
  }

  get matches(): boolean {
    const { scale: resolution, width, height } = this.#page.view;
    const holds = (term: string): boolean => {
      const [, bound, feature = "", number] = FEATURE.exec(term) ?? [];
      const difference = Reflect.get({ resolution, width, height }, feature) - Number(number);
      return (
        /^(screen|all)$/.test(term) ||
        difference === 0 ||
        (bound === "min-" ? difference > 0 : !!bound && difference < 0)
      );
    };
    return this.media.split(",").some((query) =>
      query
        .trim()
        .split(/\s+and\s+/)
        .every(holds),
    );
  }

  addListener(listener: EventListener): void {
    this.addEventListener("change", listener);
  }

  removeListener(listener: EventListener): void {
    this.removeEventListener("change", listener);
  }

  protected override listenerAdded(): void {
    this.#matched ??= this.matches;
    this.#page.measurers.add(this.#compare);
  }

  readonly #compare = (): void => {
    const { matches, media } = this;
    if (!this.hasListener("change")) this.#page.measurers.delete(this.#compare);
    if (matches === this.#matched) return;
    this.#matched = matches;
    this.dispatchEvent(Object.assign(new Event("change"), { matches, media }));
  };
}

PageEventTarget.defineHandlers(MediaQueryList.prototype, ["change"]);

export const matchMedia = (query: string): MediaQueryList => new MediaQueryList(String(query));
