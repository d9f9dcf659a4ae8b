// From HTML to nodes, by htmlparser2, and back.
import type * as HtmlParser from "htmlparser2";
import { lazyPackage } from "../../lazy-package.js";
import type { HTMLDocument } from "./document.js";
import type { HTMLElement } from "./element.js";
import { DocumentFragment, type DomNode, isElement, TextNode } from "./node.js";

const htmlParser = lazyPackage<typeof HtmlParser>("htmlparser2");

const VOID_TAGS = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

export interface MarkupOptions {
  readonly xml?: boolean;
  /** Gives the element for a tag. One that has a parent already stays where it is. */
  create(tag: string): HTMLElement;
  /** Hears of each element when it is complete, and of the offset at which its content began. */
  finish?(element: HTMLElement, contentStart: number): void;
}

export function parseMarkup(
  root: DomNode,
  markup: string,
  { xml = false, create, finish }: MarkupOptions,
): void {
  const open: { readonly element: HTMLElement; readonly start: number }[] = [];
  const parent = (): DomNode => open.at(-1)?.element ?? root;
  const handler: Partial<HtmlParser.Handler> = {
    onopentag(tag, attributes) {
      const element = create(tag);
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
      if (!element.parentNode) parent().appendChild(element);
      open.push({ element, start: parser.endIndex + 1 });
    },
    ontext(text) {
      const { lastChild } = parent();
      if (lastChild instanceof TextNode) lastChild.nodeValue += text;
      else parent().append(text);
    },
    onclosetag() {
      const closed = open.pop();
      if (closed) finish?.(closed.element, closed.start);
    },
  };
  const parser = new (htmlParser().Parser)(handler, { xmlMode: xml });
  parser.end(markup);
}

export function parseFragment(document: HTMLDocument, markup: string): DocumentFragment {
  const fragment = new DocumentFragment(document);
  // As in a browser, a script that is written as markup does not run.
  if (/[<&]/.test(markup)) parseMarkup(fragment, markup, { create: (tag) => document.createParsed(tag) });
  else if (markup) fragment.append(markup);
  return fragment;
}

export function markupOf(node: DomNode): string {
  if (!isElement(node)) {
    const isRaw = /^(script|style)$/.test(node.parentElement?.localName ?? "");
    if (isRaw) return node.textContent;
    return node.textContent.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  }
  const attributes = node.attributes.map(
    ({ name, value }) => ` ${name}="${value.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"`,
  );
  const start = `<${node.localName}${attributes.join("")}>`;
  return VOID_TAGS.test(node.localName) ? start : `${start}${node.innerHTML}</${node.localName}>`;
}
