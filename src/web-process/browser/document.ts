// Just enough of a document for graphics libraries to find their canvas and load images.
import type { Page } from "../page/page.js";
import { HTMLElement } from "./element.js";
import { HTMLImageElement } from "./images.js";

/** Gives an element the measures of one that fills the view. Keys reach it with or without the focus. */
function fillView<Element extends object>(element: Element, { canvas }: Page): Element {
  const width = { get: () => canvas.clientWidth, configurable: true };
  const height = { get: () => canvas.clientHeight, configurable: true };
  Object.defineProperties(element, { offsetWidth: width, offsetHeight: height });
  if (element !== canvas) Object.defineProperties(element, { clientWidth: width, clientHeight: height });
  return Object.assign(element, {
    clientLeft: 0,
    clientTop: 0,
    offsetLeft: 0,
    offsetTop: 0,
    focus() {},
    blur() {},
  });
}

/** Makes a document of the canvas's `ownerDocument`, which starts as a mere target of events. */
export function furnishDocument(page: Page): void {
  const { canvas } = page;
  const document = canvas.ownerDocument;
  fillView(canvas, page);
  const createElement = (tag: string): EventTarget => {
    if (tag.toLowerCase() === "img") return new HTMLImageElement();
    if (tag.toLowerCase() !== "canvas") return new HTMLElement();
    return canvas.hasContext ? Object.assign(new HTMLElement(), { getContext: () => null }) : canvas;
  };
  Object.defineProperties(document, {
    hidden: { get: () => !page.visible },
    visibilityState: { get: () => (page.visible ? "visible" : "hidden") },
  });
  Object.assign(document, {
    body: fillView(new HTMLElement(), page),
    documentElement: fillView(new HTMLElement(), page),
    defaultView: globalThis,
    createElement,
    createElementNS: (_namespace: string, tag: string) => createElement(tag),
    querySelector: (selector: string) => (selector === "canvas" ? canvas : null),
  });
}
