import { setImmediate as endOfTask } from "node:timers/promises";
import type { WebPage } from "../page/page.js";
import type { SourceStream } from "../page/source-stream.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import { PageEventTarget } from "./event-target.js";
import { HTMLVideoElement } from "./inert-elements.js";

const READY_STATES = {
  HAVE_NOTHING: 0,
  HAVE_METADATA: 1,
  HAVE_CURRENT_DATA: 2,
  HAVE_FUTURE_DATA: 3,
  HAVE_ENOUGH_DATA: 4,
};

/** One of `page.sources`. It is a <video> that is always playing, since libraries know what to do with one. */
export class SourceElement extends HTMLVideoElement implements HasPixelSource {
  override readonly readyState = READY_STATES.HAVE_ENOUGH_DATA;
  override readonly paused = false;
  readonly #page: WebPage;
  readonly #stream: SourceStream;
  readonly #callbacks = new Map<number, VideoFrameRequestCallback>();
  #lastCallback = 0;
  /** The ways of listening that have been given the picture which was there before them. */
  readonly #greeted = new Set<"event" | "callback">();
  #greeting: Promise<void> | undefined;

  constructor(page: WebPage, stream: SourceStream) {
    super("video", page.document);
    this.#page = page;
    this.#stream = stream;
    stream.listener = (type) =>
      page.runTask(() => (type === "frame" ? this.#announce() : this.dispatchEvent(new Event(type))));
  }

  get width(): number {
    return this.#stream.pixels.width;
  }

  /** Libraries set a video's size to what it is already. */
  set width(_ignored: number) {}

  get height(): number {
    return this.#stream.pixels.height;
  }

  set height(_ignored: number) {}

  get videoWidth(): number {
    return this.width;
  }

  get videoHeight(): number {
    return this.height;
  }

  get ended(): boolean {
    return this.#stream.ended;
  }

  /** Libraries compare it to tell whether there is a new frame. */
  get currentTime(): number {
    return this.#stream.frames / 60;
  }

  override async play(): Promise<void> {}

  override load(): void {}

  requestVideoFrameCallback(callback: VideoFrameRequestCallback): number {
    if (typeof callback !== "function") throw new TypeError("requestVideoFrameCallback takes a function.");
    this.#callbacks.set(++this.#lastCallback, callback);
    this.#greet("callback");
    return this.#lastCallback;
  }

  cancelVideoFrameCallback(id: number): void {
    this.#callbacks.delete(id);
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#stream.pixels;
  }

  protected override listenerAdded(type: string): void {
    if (type === "frame") this.#greet("event");
  }

  /** A source may never draw again, and a scene that draws only for its frames must still load. */
  #greet(way: "event" | "callback"): void {
    if (this.#greeted.has(way)) return;
    this.#greeted.add(way);
    this.#greeting ??= this.#page.work.track(
      endOfTask().then(() => {
        this.#greeting = undefined;
        this.#page.runTask(() => this.#announce());
      }),
    );
  }

  #announce(): void {
    const now = performance.now();
    const { width, height, currentTime: mediaTime } = this;
    const facts = { width, height, mediaTime, presentedFrames: this.#stream.frames };
    const last = this.#lastCallback;
    for (const [id, callback] of this.#callbacks) {
      if (id > last) break;
      this.#callbacks.delete(id);
      try {
        callback(now, { ...facts, presentationTime: now, expectedDisplayTime: now });
      } catch (error) {
        this.#page.reportError(error);
      }
    }
    this.dispatchEvent(new Event("frame"));
  }
}

Object.assign(SourceElement.prototype, READY_STATES);
Object.defineProperty(SourceElement.prototype, Symbol.toStringTag, { value: "HTMLVideoElement" });
PageEventTarget.defineHandlers(SourceElement.prototype, ["frame", "ended"]);
