// CSS selectors, by css-select.
import type * as CssSelect from "css-select";
import { messageOf } from "../../errors.js";
import { lazyPackage } from "../../lazy-package.js";
import type { HTMLElement } from "./element.js";
import { type DomNode, descendantsOf, isElement } from "./node.js";

const cssSelect = lazyPackage<typeof CssSelect>("css-select");

const ADAPTER: NonNullable<CssSelect.Options<DomNode, HTMLElement>["adapter"]> = {
  isTag: (node) => isElement(node),
  getAttributeValue: (element, name) => element.getAttribute(name) ?? undefined,
  hasAttrib: (element, name) => element.hasAttribute(name),
  getChildren: (node) => [...node.childNodes],
  getName: (element) => element.localName.toLowerCase(),
  getParent: (element) => element.parentNode,
  getSiblings: (node) => [...(node.parentNode?.childNodes ?? [node])],
  getText: (node) => node.textContent,
  removeSubsets: (nodes) => nodes,
};

/** A lone tag or id, which is how most pages find their canvas, loads nothing. */
export function compileSelector(selector: string, scope: DomNode): (element: HTMLElement) => boolean {
  if (/^[a-z][a-z\d]*$/.test(selector)) return (element) => element.localName.toLowerCase() === selector;
  if (/^#[a-z][\w-]*$/i.test(selector)) return (element) => element.id === selector.slice(1);
  try {
    return cssSelect().compile(selector, { adapter: ADAPTER, relativeSelector: false }, scope);
  } catch (error) {
    throw new DOMException(`"${selector}" is not a valid selector: ${messageOf(error)}`, "SyntaxError");
  }
}

export function selectAll(scope: DomNode, selector: string): HTMLElement[] {
  return descendantsOf(scope).filter(compileSelector(String(selector), scope));
}
