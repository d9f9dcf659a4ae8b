// Just enough of a document for graphics libraries to find their canvas and load images.
import type { Page } from "../page/page.js";
import { HTMLElement } from "./element.js";
import { HTMLImageElement } from "./images.js";

/** The page's `ownerDocument`, which gets its other members on first use. */
export function documentOf(page: Page): EventTarget {
  const { canvas } = page;
  const document = canvas.ownerDocument;
  if ("createElement" in document) return document;
  const createElement = (tag: string): EventTarget => {
    if (tag.toLowerCase() === "img") return new HTMLImageElement();
    if (tag.toLowerCase() !== "canvas") return new HTMLElement();
    return canvas.hasContext ? Object.assign(new HTMLElement(), { getContext: () => null }) : canvas;
  };
  Object.defineProperties(document, {
    hidden: { get: () => !page.visible },
    visibilityState: { get: () => (page.visible ? "visible" : "hidden") },
  });
  return Object.assign(document, {
    body: new HTMLElement(),
    defaultView: globalThis,
    createElement,
    createElementNS: (_namespace: string, tag: string) => createElement(tag),
    querySelector: (selector: string) => (selector === "canvas" ? canvas : null),
  });
}
