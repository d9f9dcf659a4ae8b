// What a canvas element and an OffscreenCanvas have in common: a size, one context, and its pixels.
import type { Size } from "../../geometry.js";
import { encodePngSync } from "../../png.js";
import { withAlpha } from "../browser/images.js";
import type { Scope } from "../browser/scope.js";
import type { RenderTarget, Swapchain } from "../gl/render-target.js";
import type { CanvasContext, PixelSource } from "../webgl/canvas-context.js";
import { isContextKind } from "../webgl/index.js";
import { Context2d } from "./context-2d.js";
import { toSkiaCanvas } from "./skia.js";

/** What the HTML standard gives a canvas with no size, or one whose size is set to nonsense. */
export const DEFAULT_SIZE: Size = { width: 300, height: 150 };

const LOSSY_TYPES = {
  "image/jpeg": { format: "jpeg", usual: 0.92 },
  "image/webp": { format: "webp", usual: 0.8 },
} as const;

export function toSide(side: keyof Size, value: unknown): number {
  const length = Number(value) >>> 0;
  return length > 0x7fffffff ? DEFAULT_SIZE[side] : length;
}

export class Backing<Target extends RenderTarget> {
  size: Size = DEFAULT_SIZE;
  webgl: CanvasContext<Target> | undefined;
  flat: Context2d | undefined;
  #kind: string | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly swapchain: Swapchain<Target>,
    private readonly onDraw: () => void,
  ) {}

  get hasContext(): boolean {
    return this.#kind !== undefined;
  }

  /** `canvas` is what the page holds. */
  getContext(canvas: Size & EventTarget, name: string, attributes: unknown): object | null {
    const kind = name === "experimental-webgl" ? "webgl" : name;
    const { scope, swapchain, onDraw } = this;
    if (!this.#kind && !scope.closed) {
      if (kind === "2d") this.flat = new Context2d(canvas, attributes, onDraw);
      else if (isContextKind(kind))
        this.webgl = scope.contexts.create(kind, { canvas, attributes, swapchain, onDraw });
      else return null;
      this.#kind = kind;
    }
    return (kind === this.#kind && (this.webgl?.gl ?? this.flat?.api)) || null;
  }

  resize(size: Size): void {
    (this.webgl ?? this.flat)?.resize(size);
    this.size = size;
  }

  snapshot(): PixelSource {
    const { width, height } = this.size;
    const context = width && height ? (this.webgl ?? this.flat) : undefined;
    return context?.snapshot() ?? { width, height, data: new Uint8Array(width * height * 4) };
  }

  /** A file of the pixels, and PNG for a type that is not known. Undefined if there are no pixels. */
  encode(type: unknown, quality: unknown): { bytes: Uint8Array<ArrayBuffer>; type: string } | undefined {
    if (!this.size.width || !this.size.height) return undefined;
    const [name, lossy] =
      Object.entries(LOSSY_TYPES).find(([known]) => known === String(type).toLowerCase()) ?? [];
    if (!name || !lossy)
      return {
        bytes: new Uint8Array(encodePngSync(withAlpha(this.snapshot(), "straight"))),
        type: "image/png",
      };
    const level = typeof quality === "number" && quality >= 0 && quality <= 1 ? quality : lossy.usual;
    const surface = this.flat?.surface ?? toSkiaCanvas(this.snapshot());
    return { bytes: new Uint8Array(surface.encodeSync(lossy.format, Math.round(level * 100))), type: name };
  }
}
