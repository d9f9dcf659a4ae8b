import type { Size } from "../../geometry.js";
import { heightInLine } from "../canvas/fonts.js";
import { needPage } from "../page/current-page.js";
import type { HTMLDocument } from "./document.js";
import { HANDLED_EVENTS } from "./event-target.js";
import { markupOf, parseFragment } from "./markup.js";
import { DomNode, isElement, NODE_TYPES } from "./node.js";
import { compileSelector } from "./selectors.js";
import { CSSStyleDeclaration, DOMTokenList, kebabCase } from "./style.js";

/** Where an element is on its page, as the DOM's DOMRect. */
export type ClientRect = Readonly<
  Record<"x" | "y" | "left" | "top" | "right" | "bottom" | "width" | "height", number>
>;

const NO_SIZE: Size = { width: 0, height: 0 };

/** There is no layout: an element in the document measures as large as the view, and any other as nothing. */
export class HTMLElement extends DomNode {
  readonly nodeType = NODE_TYPES.ELEMENT_NODE;
  readonly #document: HTMLDocument;
  readonly #attributes = new Map<string, string>();
  readonly #style = new CSSStyleDeclaration();
  declare id: string;

  constructor(
    readonly localName = "div",
    document: HTMLDocument = needPage().document,
  ) {
    super();
    this.#document = document;
  }

  /** Gives a class properties that are its attributes, each as `property: attribute`. */
  static reflect(prototype: HTMLElement, names: Readonly<Record<string, string>>): void {
    for (const [property, attribute] of Object.entries(names)) {
      Object.defineProperty(prototype, property, {
        configurable: true,
        get(this: HTMLElement) {
          return this.getAttribute(attribute) ?? "";
        },
        set(this: HTMLElement, value: unknown) {
          this.setAttribute(attribute, value);
        },
      });
    }
  }

  get ownerDocument(): HTMLDocument {
    return this.#document;
  }

  get tagName(): string {
    return this.localName.toUpperCase();
  }

  get nodeName(): string {
    return this.tagName;
  }

  get style(): CSSStyleDeclaration {
    return this.#style;
  }

  set style(text: unknown) {
    if (typeof text === "string") this.#style.cssText = text;
    else Object.assign(this.#style, text);
  }

  get classList(): DOMTokenList {
    return new DOMTokenList(this);
  }

  get dataset(): Record<string, string | undefined> {
    const attribute = (key: string | symbol): string => `data-${kebabCase(String(key))}`;
    return new Proxy(
      {},
      {
        get: (_, key) => this.#attributes.get(attribute(key)),
        has: (_, key) => this.#attributes.has(attribute(key)),
        set: (_, key, value) => Boolean(this.#attributes.set(attribute(key), String(value))),
        deleteProperty: (_, key) => this.#attributes.delete(attribute(key)) || true,
      },
    );
  }

  get attributes(): { name: string; value: string }[] {
    return [...this.#attributes].map(([name, value]) => ({ name, value }));
  }

  get hidden(): boolean {
    return this.hasAttribute("hidden");
  }

  set hidden(hidden: boolean) {
    if (hidden) this.setAttribute("hidden", "");
    else this.removeAttribute("hidden");
  }

  get innerText(): string {
    return this.textContent;
  }

  set innerText(text: string) {
    this.textContent = text;
  }

  get innerHTML(): string {
    return this.childNodes.map(markupOf).join("");
  }

  set innerHTML(markup: string) {
    this.replaceChildren(parseFragment(this.#document, String(markup ?? "")));
  }

  get outerHTML(): string {
    return markupOf(this);
  }

  get clientWidth(): number {
    return this.box.width;
  }

  get clientHeight(): number {
    return this.box.height;
  }

  get offsetWidth(): number {
    return this.box.width;
  }

  get offsetHeight(): number {
    return this.box.height;
  }

  getAttribute(name: string): string | null {
    return this.#attributes.get(name.toLowerCase()) ?? null;
  }

  getAttributeNames(): string[] {
    return [...this.#attributes.keys()];
  }

  hasAttribute(name: string): boolean {
    return this.#attributes.has(name.toLowerCase());
  }

  setAttribute(name: string, value: unknown): void {
    this.#attributes.set(name.toLowerCase(), String(value));
    this.attributeChanged(name.toLowerCase(), String(value));
  }

  setAttributeNS(_namespace: unknown, name: string, value: unknown): void {
    this.setAttribute(name, value);
  }

  removeAttribute(name: string): void {
    this.#attributes.delete(name.toLowerCase());
  }

  insertAdjacentElement(place: string, node: DomNode): DomNode {
    const methods = {
      beforebegin: "before",
      afterbegin: "prepend",
      beforeend: "append",
      afterend: "after",
    } as const;
    const [, method] = Object.entries(methods).find(([name]) => name === place.toLowerCase()) ?? [];
    if (!method) throw new DOMException(`"${place}" is no place in an element.`, "SyntaxError");
    this[method](node);
    return node;
  }

  insertAdjacentHTML(place: string, markup: string): void {
    this.insertAdjacentElement(place, parseFragment(this.#document, markup));
  }

  matches(selector: string): boolean {
    return compileSelector(selector, this)(this);
  }

  closest(selector: string): HTMLElement | null {
    return this.matches(selector) ? this : (this.parentElement?.closest(selector) ?? null);
  }

  cloneNode(deep = false): HTMLElement {
    const copy = this.#document.createElement(this.localName);
    for (const [name, value] of this.#attributes) copy.setAttribute(name, value);
    Object.assign(copy.#style, this.#style);
    if (deep) copy.append(...this.childNodes.map((child) => child.cloneNode(true)));
    return copy;
  }

  getBoundingClientRect(): ClientRect {
    const { width, height } = this.box;
    const top = heightInLine(this);
    return { x: 0, y: top, left: 0, top, right: width, bottom: top + height, width, height };
  }

  getClientRects(): ClientRect[] {
    return this.box === NO_SIZE ? [] : [this.getBoundingClientRect()];
  }

  /** Keys reach the canvas with or without the focus, so these two have nothing to do. */
  focus(): void {}

  blur(): void {}

  click(): void {
    this.dispatchEvent(new Event("click", { bubbles: true, cancelable: true }));
  }

  /** Captures a pointer that is down. Its events come to the page until it is lifted, with or without this call. */
  setPointerCapture(pointerId: number): void {
    const { activePointers } = this.#document.page.input;
    if (activePointers.has(pointerId)) activePointers.set(pointerId, true);
  }

  releasePointerCapture(pointerId: number): void {
    const { activePointers } = this.#document.page.input;
    if (activePointers.has(pointerId)) activePointers.set(pointerId, false);
  }

  hasPointerCapture(pointerId: number): boolean {
    return this.#document.page.input.activePointers.get(pointerId) ?? false;
  }

  requestPointerLock(): Promise<void> {
    return this.#document.lockPointer(this);
  }

  protected get box(): Size {
    return this.isConnected && isDisplayed(this) ? this.#document.page.view : NO_SIZE;
  }

  protected attributeChanged(name: string, value: string): void {
    if (name === "style") this.#style.cssText = value;
    if (!name.startsWith("on") || !HANDLED_EVENTS.includes(name.slice(2))) return;
    const target =
      this.localName === "body" && /^on(load|resize)$/.test(name) ? this.#document.page.context : this;
    Reflect.set(target, name, function (this: unknown, event: Event): unknown {
      return new Function("event", value).call(this, event);
    });
  }
}

HTMLElement.reflect(HTMLElement.prototype, { id: "id", className: "class", title: "title" });
Object.assign(HTMLElement.prototype, {
  clientLeft: 0,
  clientTop: 0,
  offsetLeft: 0,
  offsetTop: 0,
  offsetParent: null,
  scrollLeft: 0,
  scrollTop: 0,
});

export function isDisplayed(node: DomNode | null): boolean {
  if (!node || !isElement(node)) return true;
  return node.style.display !== "none" && !node.hidden && isDisplayed(node.parentNode);
}
