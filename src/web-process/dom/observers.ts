// With no layout, an element changes size only when the view does or when it enters the document.
import { setImmediate as endOfTask } from "node:timers/promises";
import type { HTMLElement } from "./element.js";
import { throwLater } from "./event-target.js";

abstract class ElementObserver<Entry> {
  readonly #callback: (entries: Entry[], observer: unknown) => void;
  /** Each with the measures that were last reported. */
  readonly #watched = new Map<HTMLElement, string | undefined>();

  constructor(callback: (entries: Entry[], observer: unknown) => void) {
    if (typeof callback !== "function") throw new TypeError("An observer takes a function.");
    this.#callback = callback;
  }

  observe(element: HTMLElement): void {
    const { page } = element.ownerDocument;
    this.#watched.set(element, undefined);
    page.measurers.add(this.#report);
    void page.work.track(endOfTask().then(() => page.runTask(this.#report)));
  }

  unobserve(element: HTMLElement): void {
    this.#watched.delete(element);
    if (this.#watched.size === 0) element.ownerDocument.page.measurers.delete(this.#report);
  }

  disconnect(): void {
    for (const element of this.#watched.keys()) this.unobserve(element);
  }

  protected abstract measure(element: HTMLElement): string;
  protected abstract entryFor(element: HTMLElement): Entry;

  readonly #report = (): void => {
    const changed = [...this.#watched].filter(([element, last]) => last !== this.measure(element));
    for (const [element] of changed) this.#watched.set(element, this.measure(element));
    try {
      if (changed.length > 0)
        this.#callback(
          changed.map(([element]) => this.entryFor(element)),
          this,
        );
    } catch (error) {
      throwLater(error);
    }
  };
}

export class ResizeObserver extends ElementObserver<object> {
  protected measure(element: HTMLElement): string {
    return `${element.clientWidth} ${element.clientHeight} ${element.ownerDocument.page.scale}`;
  }

  protected entryFor(target: HTMLElement): object {
    const contentRect = target.getBoundingClientRect();
    const pixels = contentRect.width ? target.ownerDocument.page.view.pixels : contentRect;
    const size = [{ inlineSize: contentRect.width, blockSize: contentRect.height }];
    const devicePixelContentBoxSize = [{ inlineSize: pixels.width, blockSize: pixels.height }];
    return { target, contentRect, contentBoxSize: size, borderBoxSize: size, devicePixelContentBoxSize };
  }
}

export class IntersectionObserver extends ElementObserver<object> {
  protected measure(element: HTMLElement): string {
    return String(element.clientWidth > 0);
  }

  protected entryFor(target: HTMLElement): object {
    const rect = target.getBoundingClientRect();
    const isIntersecting = rect.width > 0;
    const rects = { boundingClientRect: rect, intersectionRect: rect };
    return {
      target,
      isIntersecting,
      intersectionRatio: Number(isIntersecting),
      ...rects,
      time: performance.now(),
    };
  }
}
