import { parseColor, premultiply } from "../../color.js";
import { type Rect, type Size, snapToPixels } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { Picture } from "../buffers/picture.js";
import { PixelBuffer, type ShmPixels } from "../buffers/pixel-buffer.js";
import { drawBox, drawText, measureText, type TextStyle } from "../buffers/text.js";
import type { Drawable } from "../graph/nodes.js";
import { HostImage } from "../hosts/host-image.js";
import type { Placement, ViewContent, ViewState } from "../stage/view-content.js";

export interface BrushText extends Omit<TextStyle, "scale" | "maxWidth"> {
  readonly color: string;
  readonly align?: "left" | "center" | "right" | undefined;
}

/** Draws in a view's logical pixels. Colours are CSS text. */
export class Brush {
  constructor(
    private readonly target: ShmPixels & Size,
    private readonly scale: number,
  ) {}

  box(rect: Rect, color: string, radius = 0): void {
    drawBox(this.target, this.#toPixels(rect), radius * this.scale, premultiply(parseColor("color", color)));
  }

  /** Draws text halfway down a rectangle, cut short with an ellipsis if it is too wide and does not wrap. */
  text(rect: Rect, text: string, { color, align, ...font }: BrushText): void {
    const box = this.#toPixels(rect);
    const style = { ...font, scale: this.scale, maxWidth: rect.width + 1 };
    const { width, height } = measureText(text, style);
    const x =
      box.x + Math.round((box.width - width) * (align === "right" ? 1 : align === "center" ? 0.5 : 0));
    const y = box.y + Math.round((box.height - height) / 2);
    drawText(this.target, { x, y }, text, { ...style, color: premultiply(parseColor("color", color)) });
  }

  /** How high `text` would be in a rectangle of this width. */
  textHeight(width: number, text: string, font: BrushText): number {
    return measureText(text, { ...font, scale: this.scale, maxWidth: width + 1 }).height / this.scale;
  }

  #toPixels({ x, y, width, height }: Rect): Rect {
    const { scale } = this;
    return snapToPixels(x * scale, y * scale, width * scale, height * scale);
  }
}

/** A view's content that the UI process draws itself: at the view's scale, and only when it is looked at. */
export class Drawing implements ViewContent {
  readonly kind = "drawing";
  readonly onChange = new Listeners();
  #picture: Picture | undefined;
  #state: ViewState | undefined;
  #store: { readonly buffer: PixelBuffer; readonly pixels: ShmPixels & Size } | undefined;
  #placements: readonly Placement[] | undefined;

  /** @param paint Starts from transparent pixels each time. */
  constructor(
    private readonly description: string,
    private readonly paint: (brush: Brush, size: Size) => void,
  ) {}

  /** What `paint` would draw has changed. */
  redraw(): void {
    this.#placements = undefined;
    this.onChange.emit();
  }

  configure(state: ViewState): void {
    this.#state = state;
    this.#placements = undefined;
  }

  placements(): readonly Placement[] {
    this.#placements ??= this.#state
      ? [{ drawable: this.#draw(this.#state), x: 0, y: 0, size: this.#state }]
      : [];
    return this.#placements;
  }

  explain(): string {
    return this.description;
  }

  async close(): Promise<void> {
    this.#picture?.close();
    this.#picture = undefined;
    this.#store?.buffer.drop();
    this.#store = undefined;
    this.#state = undefined;
    this.#placements = undefined;
  }

  #draw({ width, height, pixelSize, scale }: ViewState): Drawable {
    const { buffer, pixels } = this.#blank(pixelSize);
    this.paint(new Brush(pixels, scale), { width, height });
    this.#picture ??= new Picture();
    this.#picture.show(buffer);
    return { picture: this.#picture, width, height, source: buffer.bounds, transform: 0, opaque: [] };
  }

  #blank({ width, height }: Size): { buffer: PixelBuffer; pixels: ShmPixels & Size } {
    if (this.#store?.buffer.width === width && this.#store.buffer.height === height) {
      new Uint8Array(this.#store.pixels.memory.bytes()).fill(0);
      return this.#store;
    }
    this.#store?.buffer.drop();
    const pixels = new HostImage({ width, height }, "argb8888", "mullion-drawing");
    // With no descriptor it never goes to a host, so it can be drawn on again at any time.
    const buffer = new PixelBuffer(pixels, { ...pixels, fd: undefined });
    buffer.onDispose.add(() => pixels.close());
    this.#store = { buffer, pixels };
    return this.#store;
  }
}
