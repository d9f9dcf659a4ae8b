import type { PageContext, PageImage } from "../../web.js";
import { loadImage } from "../browser/images.js";
import type { HTMLCanvasElement } from "../canvas/canvas-element.js";
import { PageEventTarget } from "../dom/event-target.js";
import type { SourceElement } from "../dom/source-element.js";
import { isInputEventType } from "../input/events.js";
import { sendToUi } from "../ui-channel.js";
import type { WebPage } from "./page.js";

/** What a scene sees of its page, and the window's target of events. Its functions are bound, so that a scene can destructure it. */
export class ScenePage
  extends PageEventTarget
  implements Omit<PageContext<unknown>, "canvas" | "sources" | "addEventListener" | "removeEventListener">
{
  readonly #page: WebPage;

  constructor(
    page: WebPage,
    readonly canvas: HTMLCanvasElement,
    readonly props: unknown,
    readonly sources: Readonly<Record<string, SourceElement>>,
  ) {
    super();
    this.#page = page;
  }

  get devicePixelRatio(): number {
    return this.#page.scale;
  }

  get visible(): boolean {
    return this.#page.visible;
  }

  readonly requestAnimationFrame = (callback: FrameRequestCallback): number =>
    this.#page.requestAnimationFrame(callback);

  readonly cancelAnimationFrame = (id: number): void => this.#page.frames.cancel(id);

  readonly loadImage = (source: string | URL | Uint8Array): Promise<PageImage> =>
    loadImage(this.#page, source);

  readonly postMessage = (data: unknown): void => sendToUi({ type: "message", page: this.#page.id, data });

  protected override listenerAdded(type: string): void {
    if (isInputEventType(type)) this.#page.input.take();
  }
}
