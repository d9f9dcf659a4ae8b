// The globals that browser code expects. There is one set for the process, and each answers for the page
// whose task is running.
import { system } from "../../system/system.js";
import { Canvas } from "../page/canvas.js";
import { currentPage, needPage } from "../page/current-page.js";
import type { Page } from "../page/page.js";
import { installWebGLGlobals } from "../webgl/index.js";
import { installConsole } from "./console.js";
import { HTMLElement } from "./element.js";
import { installFetch, ProgressEvent } from "./fetch.js";
import { createImageBitmap, HTMLImageElement, ImageBitmap, ImageData } from "./images.js";
import { installTimers } from "./timers.js";

const PAGE_PROPERTIES: Readonly<Record<string, (page: Page) => unknown>> = {
  document: (page) => page.canvas.ownerDocument,
  location: (page) => new URL(page.url),
  devicePixelRatio: (page) => page.scale,
  innerWidth: (page) => page.canvas.clientWidth,
  innerHeight: (page) => page.canvas.clientHeight,
};

export function installBrowserGlobals(): void {
  installConsole();
  installTimers();
  installFetch();
  installWebGLGlobals();
  for (const [name, read] of Object.entries(PAGE_PROPERTIES)) {
    Object.defineProperty(globalThis, name, {
      configurable: true,
      get() {
        const page = currentPage();
        return page && read(page);
      },
      // A scene may bring a shim of its own.
      set(value) {
        Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
      },
    });
  }
  Object.assign(globalThis, {
    window: globalThis,
    self: globalThis,
    pageXOffset: 0,
    pageYOffset: 0,
    scrollX: 0,
    scrollY: 0,
    requestAnimationFrame: (callback: FrameRequestCallback) => needPage().requestAnimationFrame(callback),
    cancelAnimationFrame: (id: number) => needPage().frames.cancel(id),
    addEventListener: (...args: Parameters<EventTarget["addEventListener"]>) =>
      needPage().context.addEventListener(...args),
    removeEventListener: (...args: Parameters<EventTarget["removeEventListener"]>) =>
      needPage().context.removeEventListener(...args),
    dispatchEvent: (event: Event) => needPage().context.dispatchEvent(event),
    HTMLElement,
    HTMLCanvasElement: Canvas,
    HTMLImageElement,
    Image: HTMLImageElement,
    ImageData,
    ImageBitmap,
    createImageBitmap,
    ProgressEvent,
  });
  // Node has had one of its own since version 21.
  if (!globalThis.navigator) Object.assign(globalThis, { navigator: { userAgent: "Mullion" } });
  countTimeFromLoad();
}

/** Libraries subtract performance.now() from frames' timestamps, so the two must start together. */
function countTimeFromLoad(): void {
  const processNow = performance.now.bind(performance);
  performance.now = () => {
    const page = currentPage();
    return page ? system().monotonicTime() - page.timeOrigin : processNow();
  };
}
