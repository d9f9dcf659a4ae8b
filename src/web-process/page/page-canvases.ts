// A view shows one canvas. This decides which, by the rules in docs/browser.md.
import { setTimeout } from "node:timers";
import { HTMLCanvasElement } from "../canvas/canvas-element.js";
import { isDisplayed } from "../dom/element.js";
import type { SharedTarget } from "../transports/transport.js";
import type { WebPage } from "./page.js";

const PATIENCE_MS = 5000;

const { backingOf } = HTMLCanvasElement;

const isLive = (canvas: HTMLCanvasElement): boolean =>
  backingOf(canvas).hasContext && !backingOf(canvas).webgl?.lost;

export class PageCanvases {
  /** `page.canvas`. */
  readonly own: HTMLCanvasElement;
  readonly #page: WebPage;
  readonly #onDraw: () => void;
  readonly #connected = new Set<HTMLCanvasElement>();
  /** Those with WebGL, oldest first. */
  readonly #withWebGl = new Set<HTMLCanvasElement>();
  /** Made while the page had no context, when any might turn out to be the one that shows. */
  readonly #early = new WeakSet<HTMLCanvasElement>();
  readonly #drawn = new WeakSet<HTMLCanvasElement>();
  #last: HTMLCanvasElement | undefined;
  #hasCreated = false;
  #begun = false;
  #reviewing = false;
  #warning: NodeJS.Timeout | undefined;
  #ownIsSpare = false;

  /** `onDraw` is called when there is a frame to present. */
  constructor(page: WebPage, onDraw: () => void) {
    this.#page = page;
    this.#onDraw = onDraw;
    this.own = new HTMLCanvasElement(page, true);
  }

  get shown(): HTMLCanvasElement | undefined {
    if (backingOf(this.own).hasContext && (isDisplayed(this.own) || this.#connected.size < 2))
      return this.own;
    const area = ({ width, height }: HTMLCanvasElement): number => width * height;
    const [largest] = this.#displayed.sort((a, b) => area(b) - area(a));
    if (largest || !this.#begun) return largest;
    const apart = [...this.#withWebGl].filter(isLive);
    return apart.find((canvas) => this.#drawn.has(canvas)) ?? apart[0];
  }

  get inUse(): boolean {
    return this.#hasCreated || backingOf(this.own).hasContext;
  }

  get inputTarget(): HTMLCanvasElement {
    return this.shown ?? this.own;
  }

  create(): HTMLCanvasElement {
    const isEarly = !backingOf(this.own).hasContext && ![...this.#withWebGl].some(isLive);
    const canvas = new HTMLCanvasElement(this.#page, isEarly);
    this.#hasCreated = true;
    if (isEarly) this.#early.add(canvas);
    return canvas;
  }

  /** Puts `page.canvas` in the document of a scene that has no markup, until a canvas of the scene's own shows. */
  offerOwn(): void {
    this.#ownIsSpare = true;
    this.#page.document.body.append(this.own);
  }

  /**
   * From the first animation frame on, a canvas outside the document may show. Presenting clears it, and until
   * then it may be meant as a texture.
   */
  beginFrames(): void {
    if (this.#begun) return;
    this.#begun = true;
    this.#review();
  }

  fillsView(canvas: HTMLCanvasElement): boolean {
    return (
      canvas === this.own || (this.#early.has(canvas) && !backingOf(canvas).flat) || canvas === this.shown
    );
  }

  fitView(): void {
    for (const canvas of new Set([this.own, this.shown ?? this.#withWebGl.values().next().value]))
      canvas?.fitView();
  }

  noteContext(canvas: HTMLCanvasElement): void {
    if (!backingOf(canvas).webgl || this.#withWebGl.has(canvas)) return;
    for (const other of this.#withWebGl) if (!isLive(other)) this.#withWebGl.delete(other);
    this.#withWebGl.add(canvas);
  }

  noteConnection(canvas: HTMLCanvasElement, connected: boolean): void {
    if (connected) this.#connected.add(canvas);
    else this.#connected.delete(canvas);
    if (connected && canvas !== this.own) this.#withdrawOwn();
    if (this.#reviewing) return;
    this.#reviewing = true;
    queueMicrotask(() => {
      this.#reviewing = false;
      this.#page.runTask(() => this.#review());
    });
  }

  noteDraw(canvas: HTMLCanvasElement): void {
    this.#drawn.add(canvas);
    if (canvas === this.shown) this.#onDraw();
  }

  present(): SharedTarget | undefined {
    const canvas = this.shown;
    if (!canvas) return undefined;
    this.#last = canvas;
    this.#warnOfOthers();
    const { webgl, flat } = backingOf(canvas);
    const frame = flat?.takeFrame();
    return frame?.data.length ? this.#page.swapchain.copyIn(frame) : webgl?.present();
  }

  get #displayed(): HTMLCanvasElement[] {
    return [...this.#connected].filter((canvas) => isLive(canvas) && isDisplayed(canvas));
  }

  /** Otherwise `querySelector("canvas")` would find it, and not the one that the scene has just appended. */
  #withdrawOwn(): void {
    if (!this.#ownIsSpare || backingOf(this.own).hasContext) return;
    this.#ownIsSpare = false;
    if (this.own.parentNode === this.#page.document.body) this.own.remove();
  }

  #review(): void {
    const canvas = this.shown;
    if (canvas && canvas !== this.#last && this.#drawn.has(canvas)) this.#onDraw();
  }

  /** A spinner that lies over the canvas while a library loads is not worth a warning. */
  #warnOfOthers(): void {
    if (this.#warning || this.#connected.size < 2 || this.#displayed.length < 2) return;
    this.#warning = setTimeout(() => {
      if (this.#page.closed || this.#displayed.length < 2) this.#warning = undefined;
      else
        this.#page.warn(
          "The document has several canvases, and a view shows only one. Draw the others into it.",
        );
    }, PATIENCE_MS).unref();
  }
}
