// The globals that browser code expects. There is one set for the process, and each answers for the page
// whose task is running.
import { system } from "../../system/system.js";
import { HTMLCanvasElement } from "../canvas/canvas-element.js";
import { HTMLDocument } from "../dom/document.js";
import { DOMParser } from "../dom/dom-parser.js";
import { HTMLElement } from "../dom/element.js";
import { HANDLED_EVENTS } from "../dom/event-target.js";
import { HTMLImageElement } from "../dom/image-element.js";
import { HTMLAudioElement, HTMLMediaElement, HTMLVideoElement } from "../dom/inert-elements.js";
import { DocumentFragment, DomNode } from "../dom/node.js";
import { IntersectionObserver, ResizeObserver } from "../dom/observers.js";
import { HTMLScriptElement } from "../dom/script-element.js";
import { computedStyle } from "../dom/style.js";
import { INPUT_EVENT_CLASSES } from "../input/event-classes.js";
import { currentPage, needPage } from "../page/current-page.js";
import type { WebPage } from "../page/page.js";
import { ErrorEvent, Worker } from "../workers/worker.js";
import { defineClasses, defineComputed, installCommonGlobals } from "./common-globals.js";
import { installConsole } from "./console.js";
import { matchMedia } from "./match-media.js";
import { installTimers } from "./timers.js";

const PAGE_PROPERTIES: Readonly<Record<string, (page: WebPage) => unknown>> = {
  document: (page) => page.document,
  location: (page) => page.document.location,
  devicePixelRatio: (page) => page.scale,
  innerWidth: (page) => page.view.width,
  innerHeight: (page) => page.view.height,
  outerWidth: (page) => page.view.width,
  outerHeight: (page) => page.view.height,
  screen: ({ view: { width, height } }) => ({ width, height, availWidth: width, availHeight: height }),
};

export function installBrowserGlobals(): void {
  installConsole();
  installTimers();
  installCommonGlobals();
  for (const [name, read] of Object.entries(PAGE_PROPERTIES)) {
    const forCurrentPage = (): unknown => {
      const page = currentPage();
      return page && read(page);
    };
    defineComputed({ [name]: forCurrentPage });
  }
  for (const type of HANDLED_EVENTS) {
    Object.defineProperty(globalThis, `on${type}`, {
      configurable: true,
      get: () => Reflect.get(currentPage()?.context ?? {}, `on${type}`),
      set: (handler) => Reflect.set(needPage().context, `on${type}`, handler),
    });
  }
  Object.assign(globalThis, {
    window: globalThis,
    top: globalThis,
    parent: globalThis,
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
    // The UI process decides which view has the keyboard.
    focus() {},
    getComputedStyle: computedStyle,
    matchMedia,
  });
  defineClasses({
    ...INPUT_EVENT_CLASSES,
    Node: DomNode,
    Document: HTMLDocument,
    HTMLDocument,
    DocumentFragment,
    Element: HTMLElement,
    HTMLElement,
    HTMLCanvasElement,
    Image: HTMLImageElement,
    HTMLImageElement,
    HTMLScriptElement,
    HTMLMediaElement,
    HTMLVideoElement,
    HTMLAudioElement,
    DOMParser,
    ResizeObserver,
    IntersectionObserver,
    Worker,
    ErrorEvent,
  });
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
