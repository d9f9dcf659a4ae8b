// The tree that libraries put their canvas in. Nothing lays it out or paints it.
import { isInputEventType } from "../input/events.js";
import type { HTMLDocument } from "./document.js";
import type { HTMLElement } from "./element.js";
import { PageEventTarget } from "./event-target.js";
import { selectAll } from "./selectors.js";

export const NODE_TYPES = {
  ELEMENT_NODE: 1,
  TEXT_NODE: 3,
  DOCUMENT_NODE: 9,
  DOCUMENT_FRAGMENT_NODE: 11,
} as const;

type Insertable = DomNode | string;

export const isElement = (node: DomNode): node is HTMLElement => node.nodeType === NODE_TYPES.ELEMENT_NODE;

export abstract class DomNode extends PageEventTarget {
  abstract readonly nodeType: number;
  abstract readonly nodeName: string;
  abstract readonly ownerDocument: HTMLDocument;
  #parent: DomNode | null = null;
  readonly #children: DomNode[] = [];

  abstract cloneNode(deep?: boolean): DomNode;

  get parentNode(): DomNode | null {
    return this.#parent;
  }

  get parentElement(): HTMLElement | null {
    return this.#parent && isElement(this.#parent) ? this.#parent : null;
  }

  get childNodes(): readonly DomNode[] {
    return this.#children;
  }

  get children(): HTMLElement[] {
    return this.#children.filter(isElement);
  }

  get childElementCount(): number {
    return this.children.length;
  }

  get firstChild(): DomNode | null {
    return this.#children[0] ?? null;
  }

  get lastChild(): DomNode | null {
    return this.#children.at(-1) ?? null;
  }

  get firstElementChild(): HTMLElement | null {
    return this.#children.find(isElement) ?? null;
  }

  get lastElementChild(): HTMLElement | null {
    return this.#children.findLast(isElement) ?? null;
  }

  get nextSibling(): DomNode | null {
    return this.#sibling(1);
  }

  get previousSibling(): DomNode | null {
    return this.#sibling(-1);
  }

  get isConnected(): boolean {
    return this.#root === this.ownerDocument;
  }

  get textContent(): string {
    return this.#children.map((child) => child.textContent).join("");
  }

  set textContent(text: string | null) {
    this.replaceChildren(...(text === null || text === "" ? [] : [String(text)]));
  }

  getRootNode(): DomNode {
    return this.#root;
  }

  hasChildNodes(): boolean {
    return this.#children.length > 0;
  }

  contains(other: unknown): boolean {
    return other instanceof DomNode && (other === this || this.contains(other.#parent));
  }

  /** What is no node is let pass, since a scene may bring stand-ins of its own. */
  insertBefore<Child>(child: Child, next: DomNode | null): Child {
    if (!(child instanceof DomNode) || child === next) return child;
    if (child.contains(this))
      throw new DOMException("A node cannot go inside itself.", "HierarchyRequestError");
    if (next && next.#parent !== this)
      throw new DOMException("That is no child of this node.", "NotFoundError");
    for (const node of child instanceof DocumentFragment ? [...child.#children] : [child]) {
      node.remove();
      this.#children.splice(next ? this.#children.indexOf(next) : this.#children.length, 0, node);
      node.#parent = this;
      if (this.isConnected) node.#announce(true);
    }
    return child;
  }

  appendChild<Child>(child: Child): Child {
    return this.insertBefore(child, null);
  }

  removeChild<Child>(child: Child): Child {
    if (child instanceof DomNode && child.#parent === this) child.#detach();
    return child;
  }

  replaceChild(child: DomNode, old: DomNode): DomNode {
    this.insertBefore(child, old);
    return child === old ? old : this.removeChild(old);
  }

  append(...nodes: Insertable[]): void {
    this.appendChild(this.#gather(nodes));
  }

  prepend(...nodes: Insertable[]): void {
    this.insertBefore(this.#gather(nodes), this.firstChild);
  }

  before(...nodes: Insertable[]): void {
    this.#parent?.insertBefore(this.#gather(nodes), this);
  }

  after(...nodes: Insertable[]): void {
    this.#parent?.insertBefore(this.#gather(nodes), this.nextSibling);
  }

  replaceWith(...nodes: Insertable[]): void {
    this.#parent?.replaceChild(this.#gather(nodes), this);
  }

  replaceChildren(...nodes: Insertable[]): void {
    const gathered = this.#gather(nodes);
    for (const child of [...this.#children]) child.#detach();
    this.appendChild(gathered);
  }

  remove(): void {
    this.#detach();
  }

  querySelectorAll(selector: string): HTMLElement[] {
    return selectAll(this, selector);
  }

  querySelector(selector: string): HTMLElement | null {
    return selectAll(this, selector)[0] ?? null;
  }

  getElementsByTagName(tag: string): HTMLElement[] {
    return descendantsOf(this).filter(
      (each) => tag === "*" || each.tagName.toLowerCase() === tag.toLowerCase(),
    );
  }

  getElementsByClassName(names: string): HTMLElement[] {
    const wanted = names.trim().split(/\s+/);
    return descendantsOf(this).filter((each) => wanted.every((name) => each.classList.contains(name)));
  }

  protected override eventPath(): PageEventTarget[] {
    return [this, ...(this.#parent?.eventPath() ?? [])];
  }

  protected override listenerAdded(type: string): void {
    if (isInputEventType(type)) this.ownerDocument.page.input.take();
  }

  /** Called when it enters or leaves the document. */
  protected connectionChanged(_connected: boolean): void {}

  get #root(): DomNode {
    return this.#parent ? this.#parent.#root : this;
  }

  #sibling(step: number): DomNode | null {
    const siblings = this.#parent?.childNodes ?? [];
    return siblings[siblings.indexOf(this) + step] ?? null;
  }

  #detach(): void {
    if (!this.#parent) return;
    const { isConnected } = this;
    this.#parent.#children.splice(this.#parent.#children.lastIndexOf(this), 1);
    this.#parent = null;
    if (isConnected) this.#announce(false);
  }

  #announce(connected: boolean): void {
    this.connectionChanged(connected);
    for (const child of this.#children) child.#announce(connected);
  }

  #gather(nodes: readonly Insertable[]): DocumentFragment {
    const fragment = new DocumentFragment(this.ownerDocument);
    for (const node of nodes)
      fragment.appendChild(typeof node === "object" ? node : new TextNode(this.ownerDocument, String(node)));
    return fragment;
  }
}

Object.assign(DomNode, NODE_TYPES);

/** In the order of the document. */
export function descendantsOf(node: DomNode, found: HTMLElement[] = []): HTMLElement[] {
  for (const child of node.children) {
    found.push(child);
    descendantsOf(child, found);
  }
  return found;
}

export class DocumentFragment extends DomNode {
  readonly nodeType = NODE_TYPES.DOCUMENT_FRAGMENT_NODE;
  readonly nodeName = "#document-fragment";

  constructor(readonly ownerDocument: HTMLDocument) {
    super();
  }

  cloneNode(deep = false): DocumentFragment {
    const copy = new DocumentFragment(this.ownerDocument);
    if (deep) copy.append(...this.childNodes.map((child) => child.cloneNode(true)));
    return copy;
  }
}

export class TextNode extends DomNode {
  readonly nodeType = NODE_TYPES.TEXT_NODE;
  readonly nodeName = "#text";

  constructor(
    readonly ownerDocument: HTMLDocument,
    public nodeValue: string,
  ) {
    super();
  }

  override get textContent(): string {
    return this.nodeValue;
  }

  override set textContent(text: string | null) {
    this.nodeValue = String(text ?? "");
  }

  cloneNode(): TextNode {
    return new TextNode(this.ownerDocument, this.nodeValue);
  }
}
