import { setImmediate as endOfTask } from "node:timers/promises";
import type { Size } from "../../geometry.js";
import { HTMLElement } from "../dom/element.js";
import type { PageEventTarget } from "../dom/event-target.js";
import type { DomNode } from "../dom/node.js";
import type { WebPage } from "../page/page.js";
import type { SharedTarget } from "../transports/transport.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import { Backing, DEFAULT_SIZE, toSide } from "./backing.js";
import { OffscreenCanvas } from "./offscreen-canvas.js";

export class HTMLCanvasElement extends HTMLElement implements HasPixelSource {
  readonly #page: WebPage;
  readonly #backing: Backing<SharedTarget>;
  /** The sides that the page has set. */
  #chosen: Partial<Size> = {};
  #followsView: boolean;
  #transferred = false;

  /** One that follows the view has its size in device pixels, until a side is set. */
  constructor(page: WebPage, followsView: boolean) {
    super("canvas", page.document);
    this.#page = page;
    this.#followsView = followsView;
    this.#backing = new Backing(page, page.swapchain, () => page.canvases.noteDraw(this));
    this.fitView();
  }

  static backingOf(canvas: HTMLCanvasElement): Backing<SharedTarget> {
    return canvas.#backing;
  }

  get width(): number {
    return this.#backing.size.width;
  }

  set width(value: number) {
    this.setAttribute("width", toSide("width", value));
  }

  get height(): number {
    return this.#backing.size.height;
  }

  set height(value: number) {
    this.setAttribute("height", toSide("height", value));
  }

  getContext(name: "webgl2" | "webgl2-compute", attributes?: unknown): WebGL2RenderingContext | null;
  getContext(name: string, attributes?: unknown): object | null;
  getContext(name: string, attributes?: unknown): object | null {
    if (this.#transferred)
      throw new DOMException("An OffscreenCanvas controls this canvas.", "InvalidStateError");
    if (!this.#backing.hasContext) {
      // Such a canvas is mostly a texture or a scratch pad, and has the size that a browser gives it.
      if (name === "2d" && this !== this.#page.canvas) {
        this.#followsView = false;
        this.#backing.resize({ ...DEFAULT_SIZE, ...this.#chosen });
      }
      this.fitView();
    }
    const context = this.#backing.getContext(this, name, attributes);
    if (context) this.#page.canvases.noteContext(this);
    return context;
  }

  transferControlToOffscreen(): OffscreenCanvas {
    if (this.#transferred || this.#backing.hasContext)
      throw new DOMException(
        "The canvas has a context already, or has been transferred.",
        "InvalidStateError",
      );
    this.#transferred = true;
    const setSide = (side: keyof Size, value: unknown): void => this.#setSide(side, value);
    return new OffscreenCanvas(0, 0, { backing: this.#backing, setSide });
  }

  toDataURL(type?: string, quality?: number): string {
    const file = this.#backing.encode(type, quality);
    return file ? `data:${file.type};base64,${Buffer.from(file.bytes.buffer).toString("base64")}` : "data:,";
  }

  toBlob(callback: (blob: Blob | null) => void, type?: string, quality?: number): void {
    if (typeof callback !== "function") throw new TypeError("toBlob takes a function.");
    const file = this.#backing.encode(type, quality);
    const blob = file ? new Blob([file.bytes], { type: file.type }) : null;
    void this.#page.work.track(endOfTask()).then(() => this.#page.runTask(() => callback(blob)));
  }

  fitView(): void {
    const { pixels } = this.#page.view;
    if (!this.#followsView || (pixels.width === this.width && pixels.height === this.height)) return;
    this.#backing.resize(pixels);
  }

  /** Libraries listen there during a drag, even for a canvas that they never appended. */
  override getRootNode(): DomNode {
    return this.ownerDocument;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#backing.snapshot();
  }

  protected override get box(): Size {
    return this.#page.canvases.fillsView(this) ? this.#page.view : super.box;
  }

  /** The canvas that is shown stands for `page.canvas` too, and is on the page wherever it is in the tree. */
  protected override eventPath(): PageEventTarget[] {
    const { canvas, canvases, document, context } = this.#page;
    const path = super.eventPath();
    if (this !== canvas && this !== canvases.shown) return path;
    return [...new Set([this, canvas, ...path, document, context])];
  }

  protected override attributeChanged(name: string, value: string): void {
    super.attributeChanged(name, value);
    const length = Number.parseInt(value, 10);
    if (name === "width" || name === "height") this.#setSide(name, Number.isNaN(length) ? -1 : length);
  }

  protected override connectionChanged(connected: boolean): void {
    this.#page.canvases.noteConnection(this, connected);
  }

  #setSide(side: keyof Size, value: unknown): void {
    const length = toSide(side, value);
    this.#backing.resize({ ...this.#backing.size, [side]: length });
    this.#chosen = { ...this.#chosen, [side]: length };
    this.#followsView = false;
  }
}
