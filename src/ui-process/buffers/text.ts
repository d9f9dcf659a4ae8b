// Text, shaped and drawn by Pango, which is loaded when the first string is.
import type { Point, Rect, Size } from "../../geometry.js";
import { lazyAddon } from "../../system/addons.js";
import type { PremultipliedColor, ShmPixels } from "./pixel-buffer.js";

export interface TextStyle {
  /** Font families, separated by commas. "sans-serif" by default. */
  readonly font?: string | undefined;
  /** Logical pixels. */
  readonly size: number;
  readonly bold?: boolean | undefined;
  /** Device pixels for each logical one. */
  readonly scale: number;
  /** Logical pixels. A longer line ends in an ellipsis, unless `wrap` is set. */
  readonly maxWidth?: number | undefined;
  readonly wrap?: boolean | undefined;
}

/** In device pixels. */
interface TextRun {
  readonly text: string;
  readonly font: string;
  readonly size: number;
  readonly bold: boolean;
  readonly maxWidth: number | undefined;
  readonly wrap: boolean;
}

type Pen = Point & Record<"red" | "green" | "blue" | "alpha", number>;

interface TextAddon {
  measure(run: TextRun): Size;
  draw(run: TextRun, target: ShmPixels & Size, pen: Pen): void;
  fill(box: Size & { radius: number }, target: ShmPixels & Size, pen: Pen): void;
}

const addon: () => TextAddon = lazyAddon<TextAddon>("text");

/** Shaping takes time for each character, and a title may come from a client. */
const MAX_CHARACTERS = 8192;

/** The box that `drawText` lays the text out in, in device pixels. A glyph may overhang it a little. */
export function measureText(text: string, style: TextStyle): Size {
  return addon().measure(runOf(text, style));
}

/** Blends text over "argb8888" or "xrgb8888" pixels. `position` is its top left corner, in device pixels. */
export function drawText(
  target: ShmPixels & Size,
  position: Point,
  text: string,
  style: TextStyle & { readonly color: PremultipliedColor },
): void {
  addon().draw(runOf(text, style), target, penOf(position, style.color));
}

/** Blends a box with rounded corners over the same kind of pixels. */
export function drawBox(
  target: ShmPixels & Size,
  box: Rect,
  radius: number,
  color: PremultipliedColor,
): void {
  addon().fill({ width: box.width, height: box.height, radius }, target, penOf(box, color));
}

function penOf({ x, y }: Point, [red, green, blue, alpha]: PremultipliedColor): Pen {
  const cover = alpha || 1;
  return { x, y, red: red / cover, green: green / cover, blue: blue / cover, alpha: alpha / 255 };
}

function runOf(text: string, { font, size, bold, scale, maxWidth, wrap }: TextStyle): TextRun {
  return {
    text: text.slice(0, MAX_CHARACTERS).replaceAll("\0", "\ufffd"),
    font: font ?? "sans-serif",
    size: size * scale,
    bold: bold ?? false,
    maxWidth: maxWidth === undefined ? undefined : Math.max(0, Math.floor(maxWidth * scale)),
    wrap: wrap ?? false,
  };
}
