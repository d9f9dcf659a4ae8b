// The types of `mullion/web`: what a scene sees.
/// <reference lib="dom" preserve="true" />
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
import type { PageInputEventMap } from "./web-process/input/events.js";
import type { WebGL2ComputeRenderingContext } from "./web-process/webgl/compute-interface.js";

export type { PageBuffer } from "./web-process/compute/page-buffer.js";
export type {
  PageInputEvent,
  PageKeyboardEvent,
  PageMouseEvent,
  PagePointerEvent,
  PageWheelEvent,
} from "./web-process/input/events.js";
export type { WebGL2ComputeRenderingContext };

/** Decoded pixels, RGBA with straight alpha and the top row first. `texImage2D` takes it as it is. */
export type PageImage = ImageData;

/** The page's own canvas. It fills the view. */
export interface PageCanvas {
  /**
   * In device pixels. Both sides follow the view until either is set; from then on the canvas keeps its
   * size and is scaled to the view.
   */
  width: number;
  /** In device pixels. It follows the view as `width` does. */
  height: number;
  /** The view's width in logical pixels. */
  readonly clientWidth: number;
  /** The view's height in logical pixels. */
  readonly clientHeight: number;
  /** A canvas has one context. Asking for another kind later gives null, as in a browser. */
  getContext(kind: "webgl2", attributes?: WebGLContextAttributes): WebGL2RenderingContext;
  /** WebGL2 with compute shaders. */
  getContext(kind: "webgl2-compute", attributes?: WebGLContextAttributes): WebGL2ComputeRenderingContext;
  /** WebGL 1. */
  getContext(kind: "webgl", attributes?: WebGLContextAttributes): WebGLRenderingContext;
  /** The 2D context, which draws on the processor and needs no GL driver. */
  getContext(kind: "2d", attributes?: CanvasRenderingContext2DSettings): CanvasRenderingContext2D;
}

/** The live picture of another view. It goes wherever a playing <video> does, such as into `texImage2D`. */
export interface PageSource {
  /** In device pixels. */
  readonly width: number;
  /** In device pixels. */
  readonly height: number;
  /** Whether the view has closed. Its last frame stays. */
  readonly ended: boolean;
  /** `frame` follows each new picture, and once soon after the first listener is added. `resize` precedes it. */
  addEventListener(
    type: "frame" | "resize" | "ended",
    listener: (event: Event) => void,
    options?: AddEventListenerOptions | boolean,
  ): void;
}

/** The events of a page. Input reaches it after the canvas. */
export type PageEventMap = PageInputEventMap & {
  /** The view's size or scale has changed. Its old frame is stretched until the scene draws. */
  resize: Event;
  /** `visible` has changed. */
  visibilitychange: Event;
  /** The UI process called `page.postMessage`. */
  message: MessageEvent;
  /** The page is closing, in a process that lives on. Let go of whatever it holds there. */
  pagehide: Event;
};

/** The argument of a scene's function. */
export interface PageContext<Props = Readonly<Record<string, unknown>>, SourceName extends string = string> {
  /** Typed as an element too so that libraries accept it, though it has only the members that they need. */
  readonly canvas: PageCanvas & HTMLCanvasElement;
  /** A copy of the `props` given to `load`. */
  readonly props: Props;
  /** The views that were given to `load` as `sources`. */
  readonly sources: Readonly<Record<SourceName, PageSource & HTMLVideoElement>>;
  /** Device pixels for each logical one. */
  readonly devicePixelRatio: number;
  /** Whether the view can be seen. A hidden page gets no animation frames. */
  readonly visible: boolean;
  /** Calls back once, before the next frame, with the milliseconds since the page loaded. */
  requestAnimationFrame(callback: FrameRequestCallback): number;
  /** Cancels the callback for which `requestAnimationFrame` returned `id`. */
  cancelAnimationFrame(id: number): void;
  /** Decodes a PNG, JPEG, WebP, GIF or AVIF, given as a URL, a path relative to the scene, or its bytes. */
  loadImage(source: string | URL | Uint8Array): Promise<PageImage>;
  /** Sends a structured clone to the UI process, where the page and its view emit `message`. */
  postMessage(data: unknown): void;
  /** Listens as on a browser's `window`. */
  addEventListener<Type extends keyof PageEventMap>(
    type: Type,
    listener: (event: PageEventMap[Type]) => void,
    options?: AddEventListenerOptions | boolean,
  ): void;
  /** Removes a listener that `addEventListener` added. */
  removeEventListener<Type extends keyof PageEventMap>(
    type: Type,
    listener: (event: PageEventMap[Type]) => void,
    options?: EventListenerOptions | boolean,
  ): void;
}
