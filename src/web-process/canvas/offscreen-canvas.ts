import { ImageBitmap } from "../browser/images.js";
import { needScope } from "../browser/scope.js";
import { PageEventTarget } from "../dom/event-target.js";
import type { RenderTarget, Swapchain } from "../gl/render-target.js";
import { type HasPixelSource, PIXEL_SOURCE, type PixelSource } from "../webgl/canvas-context.js";
import { Backing, toSide } from "./backing.js";

/** Its targets have no texture, so a drawing buffer keeps its pixels to itself. */
const NOWHERE: Swapchain = {
  acquire: (_context, request) => ({ ...request, finishFrame() {}, close() {} }),
  release() {},
};

/** The canvas element behind an OffscreenCanvas that has taken control of it. */
export interface Controlled {
  readonly backing: Backing<RenderTarget>;
  setSide(side: "width" | "height", value: unknown): void;
}

export class OffscreenCanvas extends PageEventTarget implements HasPixelSource {
  readonly #controlled: Controlled;

  constructor(width: unknown, height: unknown, controlled?: Controlled) {
    super();
    if (controlled) {
      this.#controlled = controlled;
      return;
    }
    const backing = new Backing(needScope(), NOWHERE, () => {});
    backing.resize({ width: toSide("width", width), height: toSide("height", height) });
    this.#controlled = {
      backing,
      setSide: (side, value) => backing.resize({ ...backing.size, [side]: toSide(side, value) }),
    };
  }

  get width(): number {
    return this.#controlled.backing.size.width;
  }

  set width(value: number) {
    this.#controlled.setSide("width", value);
  }

  get height(): number {
    return this.#controlled.backing.size.height;
  }

  set height(value: number) {
    this.#controlled.setSide("height", value);
  }

  getContext(name: string, attributes?: unknown): object | null {
    return this.#controlled.backing.getContext(this, name, attributes);
  }

  async convertToBlob(options?: ImageEncodeOptions): Promise<Blob> {
    const file = this.#controlled.backing.encode(options?.type, options?.quality);
    if (!file) throw new DOMException("The canvas has no pixels.", "IndexSizeError");
    return new Blob([file.bytes], { type: file.type });
  }

  /** Leaves the canvas blank. */
  transferToImageBitmap(): ImageBitmap {
    const { backing } = this.#controlled;
    if (!backing.hasContext) throw new DOMException("The canvas has no context.", "InvalidStateError");
    const bitmap = new ImageBitmap(backing.snapshot());
    backing.flat?.erase();
    backing.webgl?.erase();
    return bitmap;
  }

  [PIXEL_SOURCE](): PixelSource {
    return this.#controlled.backing.snapshot();
  }
}
