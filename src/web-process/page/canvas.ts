import type { Size } from "../../geometry.js";
import { InputElement } from "../input/input-element.js";
import type { SharedTarget } from "../transports/transport.js";
import {
  type CanvasContext,
  type CanvasContextOptions,
  type ContextKind,
  PIXEL_SOURCE,
  type PixelSource,
} from "../webgl/canvas-context.js";
import { createCanvasContext, isContextKind } from "../webgl/index.js";
import type { ViewState } from "./view-surface.js";

type ContextOptions = Omit<CanvasContextOptions<SharedTarget>, "canvas" | "attributes">;

/** What the HTML standard gives a canvas whose size is set to nonsense. */
const DEFAULT_SIZE: Size = { width: 300, height: 150 };

/** The one element of a page. */
export class Canvas extends InputElement {
  readonly #options: ContextOptions;
  #context: CanvasContext<SharedTarget> | undefined;
  #kind: ContextKind | undefined;
  #size: Size = DEFAULT_SIZE;
  #view: Size = DEFAULT_SIZE;
  #followsView = true;
  #closed = false;

  constructor(options: ContextOptions) {
    super();
    this.#options = options;
  }

  get width(): number {
    return this.#size.width;
  }

  set width(value: number) {
    this.#setSide("width", value);
  }

  get height(): number {
    return this.#size.height;
  }

  set height(value: number) {
    this.#setSide("height", value);
  }

  get clientWidth(): number {
    return this.#view.width;
  }

  get clientHeight(): number {
    return this.#view.height;
  }

  getContext(name: string, attributes?: unknown): WebGLRenderingContext | WebGL2RenderingContext | null {
    const kind = name === "experimental-webgl" ? "webgl" : name;
    if (!isContextKind(kind)) return null;
    if (!this.#kind && !this.#closed) {
      this.#context = createCanvasContext(kind, { ...this.#options, canvas: this, attributes });
      this.#kind = kind;
    }
    return (kind === this.#kind && this.#context?.gl) || null;
  }

  /** Libraries label their canvas, and make it focusable. Only the size means anything here. */
  setAttribute(name: string, value: string): void {
    if (name === "width" || name === "height") this.#setSide(name, Number.parseInt(value, 10));
  }

  [PIXEL_SOURCE](): PixelSource {
    const { width, height } = this;
    return this.#context?.snapshot() ?? { width, height, data: new Uint8Array(width * height * 4) };
  }

  get hasContext(): boolean {
    return this.#context !== undefined;
  }

  fitView(view: ViewState): void {
    this.#view = view;
    const { width, height } = view.pixels;
    if (this.#followsView && (width !== this.width || height !== this.height)) this.#resize(view.pixels);
  }

  present(): SharedTarget | undefined {
    return this.#context?.present();
  }

  close(): void {
    this.#closed = true;
    this.#context?.destroy();
  }

  #setSide(side: keyof Size, value: number): void {
    this.#followsView = false;
    const length = value >>> 0;
    this.#resize({ ...this.#size, [side]: length > 0x7fffffff ? DEFAULT_SIZE[side] : length });
  }

  #resize(size: Size): void {
    this.#size = size;
    this.#context?.resize(size);
  }
}
