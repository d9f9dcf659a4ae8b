import { type ImageData, loadImage, NO_PIXELS } from "../browser/images.js";
import { needPage } from "../page/current-page.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import type { HTMLDocument } from "./document.js";
import { HTMLElement } from "./element.js";

export class HTMLImageElement extends HTMLElement implements HasPixelSource {
  complete = true;
  crossOrigin: string | null = null;
  declare src: string;
  #image: ImageData | undefined;
  #loading: Promise<ImageData> | undefined;

  /** `new Image(width, height)` passes a size, which only layout would use. */
  constructor(document?: HTMLDocument | number) {
    super("img", typeof document === "object" ? document : needPage().document);
  }

  get currentSrc(): string {
    return this.src;
  }

  get naturalWidth(): number {
    return this.#image?.width ?? 0;
  }

  get naturalHeight(): number {
    return this.#image?.height ?? 0;
  }

  get width(): number {
    return Number(this.getAttribute("width") ?? this.naturalWidth);
  }

  set width(value: number) {
    this.setAttribute("width", value);
  }

  get height(): number {
    return Number(this.getAttribute("height") ?? this.naturalHeight);
  }

  set height(value: number) {
    this.setAttribute("height", value);
  }

  async decode(): Promise<void> {
    await this.#loading;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#image ?? NO_PIXELS;
  }

  protected override attributeChanged(name: string, value: string): void {
    super.attributeChanged(name, value);
    if (name !== "src") return;
    const { page } = this.ownerDocument;
    // Libraries let go of an image by emptying its source.
    const loading = value === "" ? undefined : loadImage(page, value);
    this.#loading = loading;
    this.complete = !loading;
    if (!loading) this.#image = undefined;
    const finish = (image: ImageData | undefined, event: Event): void => {
      if (this.#loading !== loading || page.closed) return;
      this.#image = image;
      this.complete = true;
      this.dispatchEvent(event);
    };
    loading?.then(
      (image) => finish(image, new Event("load")),
      (error: Error) => finish(undefined, loadFailure(error)),
    );
  }
}

HTMLElement.reflect(HTMLImageElement.prototype, { src: "src" });

/** The event for what could not be loaded. A browser says so in its console too, and libraries count on that. */
export function loadFailure(error: Error): Event {
  console.error(error.message);
  return Object.assign(new Event("error"), { error, message: error.message });
}
