import type { PageContext, PageImage } from "../../web.js";
import { loadImage } from "../browser/images.js";
import { isInputEventType } from "../input/events.js";
import { sendToUi } from "../ui-channel.js";
import type { Canvas } from "./canvas.js";
import type { Page } from "./page.js";

/** What a scene sees of its page. Its functions are bound, so that a scene can destructure it. */
export class ScenePage
  extends EventTarget
  implements Omit<PageContext<unknown>, "canvas" | "addEventListener" | "removeEventListener">
{
  readonly #page: Page;

  constructor(
    page: Page,
    readonly canvas: Canvas,
    readonly props: unknown,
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

  /** Input bubbles no further than the document, so the window's listeners are put there. */
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void {
    if (isInputEventType(args[0])) this.canvas.ownerDocument.addEventListener(...args);
    else super.addEventListener(...args);
  }

  override removeEventListener(...args: Parameters<EventTarget["removeEventListener"]>): void {
    if (isInputEventType(args[0])) this.canvas.ownerDocument.removeEventListener(...args);
    else super.removeEventListener(...args);
  }
}
