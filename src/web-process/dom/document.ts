import { PageFonts } from "../canvas/fonts.js";
import type { WebPage } from "../page/page.js";
import { HTMLElement } from "./element.js";
import type { PageEventTarget } from "./event-target.js";
import { HTMLImageElement } from "./image-element.js";
import { HTMLAnchorElement, HTMLAudioElement, HTMLVideoElement } from "./inert-elements.js";
import { DocumentFragment, DomNode, descendantsOf, NODE_TYPES, TextNode } from "./node.js";
import { HTMLScriptElement } from "./script-element.js";

export class HTMLDocument extends DomNode {
  readonly nodeType = NODE_TYPES.DOCUMENT_NODE;
  readonly nodeName = "#document";
  readonly ownerDocument: HTMLDocument = this;
  readonly documentElement = new HTMLElement("html", this);
  readonly head = new HTMLElement("head", this);
  readonly body = new HTMLElement("body", this);
  readonly fonts = new PageFonts();
  readyState: DocumentReadyState = "loading";
  currentScript: HTMLElement | null = null;
  pointerLockElement: HTMLElement | null = null;
  title = "";
  readonly #page: WebPage;

  constructor(page: WebPage) {
    super();
    this.#page = page;
    this.documentElement.append(this.head, this.body);
    this.append(this.documentElement);
  }

  get page(): WebPage {
    return this.#page;
  }

  get defaultView(): typeof globalThis {
    return globalThis;
  }

  get hidden(): boolean {
    return !this.#page.visible;
  }

  get visibilityState(): DocumentVisibilityState {
    return this.#page.visible ? "visible" : "hidden";
  }

  get location(): URL {
    return new URL(this.#page.url);
  }

  get URL(): string {
    return this.#page.url;
  }

  get baseURI(): string {
    return this.#page.url;
  }

  get activeElement(): HTMLElement {
    return this.body;
  }

  hasFocus(): boolean {
    return this.#page.input.focused;
  }

  createElement(tag: string): HTMLElement {
    const name = String(tag).toLowerCase();
    if (name === "canvas") return this.#page.canvases.create();
    if (name === "img") return new HTMLImageElement(this);
    if (name === "script") return new HTMLScriptElement(name, this);
    if (name === "a") return new HTMLAnchorElement(name, this);
    if (name === "video") return new HTMLVideoElement(name, this);
    if (name === "audio") return new HTMLAudioElement(name, this);
    return new HTMLElement(name, this);
  }

  /** An element that comes from markup. A script among those does not start by itself. */
  createParsed(tag: string): HTMLElement {
    const element = this.createElement(tag);
    if (element instanceof HTMLScriptElement) element.started = true;
    return element;
  }

  createElementNS(_namespace: unknown, tag: string): HTMLElement {
    return this.createElement(tag);
  }

  createTextNode(text: unknown): TextNode {
    return new TextNode(this, String(text));
  }

  createDocumentFragment(): DocumentFragment {
    return new DocumentFragment(this);
  }

  getElementById(id: string): HTMLElement | null {
    return (id !== "" && descendantsOf(this).find((element) => element.id === String(id))) || null;
  }

  elementFromPoint(): HTMLElement {
    return this.#page.canvases.inputTarget;
  }

  cloneNode(): never {
    throw new DOMException("A page has only one document.", "NotSupportedError");
  }

  /** Fires DOMContentLoaded, and then load when the images and files that are on their way have come. */
  finishLoading(): void {
    const { work, context } = this.#page;
    const complete = (): void => {
      if (this.#page.closed) return;
      this.setReadyState("complete");
      context.dispatchEvent(new Event("load"));
    };
    this.dispatchEvent(new Event("DOMContentLoaded", { bubbles: true }));
    if (work.loading) void work.track(work.loaded().then(complete));
    else complete();
  }

  setReadyState(state: DocumentReadyState): void {
    this.readyState = state;
    this.dispatchEvent(new Event("readystatechange"));
  }

  lockPointer(element: HTMLElement): Promise<void> {
    const change = (locked: HTMLElement | null): void => {
      this.pointerLockElement = locked;
      this.dispatchEvent(new Event("pointerlockchange", { bubbles: true }));
    };
    const locking = this.#page.input.lockPointer(() => change(null)).then(() => change(element));
    // Most callers listen for the event and ignore the promise.
    locking.catch(() => this.dispatchEvent(new Event("pointerlockerror", { bubbles: true })));
    return locking;
  }

  exitPointerLock(): void {
    this.#page.input.unlockPointer();
  }

  protected override eventPath(): PageEventTarget[] {
    return [this, this.#page.context];
  }
}
