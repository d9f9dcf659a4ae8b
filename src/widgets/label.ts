import { checkBoolean, checkChoice, checkNumber, checkString } from "../check.js";
import { parseColor } from "../color.js";
import type { Rect, Size } from "../geometry.js";
import { type Brush, Drawing, measureText, showDrawing } from "../ui-process/api/drawings.js";
import type { View, ViewOptions } from "../ui-process/api/view.js";
import type { Window } from "../ui-process/api/window.js";
import { type OptionNames, warnOfUnknown } from "../unknown-options.js";
import { checkWindow } from "./check-window.js";

/** Lengths are logical pixels, and colours are written as a window's background is. */
export interface LabelStyle {
  /** Font families, separated by commas. "sans-serif" by default. */
  font?: string | undefined;
  /** 13 by default. */
  fontSize?: number | undefined;
  /** Whether the text is bold. */
  bold?: boolean | undefined;
  /** White by default. */
  color?: string | undefined;
  /** Transparent by default. */
  background?: string | undefined;
  /** Room above and below the text. There is half as much again at its sides. None by default. */
  padding?: number | undefined;
  /** Of the background's corners. */
  radius?: number | undefined;
  /** Where each line lies in the label. */
  align?: "left" | "center" | "right" | undefined;
}

/** A width or height that is left out follows the text. */
export interface LabelOptions extends LabelStyle, Partial<Rect>, Pick<ViewOptions, "alwaysOnTop"> {
  /** What it says. */
  text: string;
}

export const STYLE_NAMES: OptionNames<LabelStyle> = {
  font: true,
  fontSize: true,
  bold: true,
  color: true,
  background: true,
  padding: true,
  radius: true,
  align: true,
};

/** A label that follows its text grows no further than this. */
const LARGEST: Size = { width: 4096, height: 4096 };

/** For a label that chooses its own bounds, as an overlay does. It is given each size that its text asks for. */
export const placers = new WeakMap<Label, (size: Size) => void>();

/** Text that the UI process draws in a view of its own. Input passes through it. */
export class Label {
  /** Hide, fade, move or raise the label through its view. */
  readonly view: View;
  readonly #options: LabelOptions;
  readonly #drawing = new Drawing("it is a label", (brush, size) => this.#paint(brush, size));
  #text: string;

  constructor(window: Window, options: LabelOptions) {
    checkWindow(window);
    this.#options = checkOptions(options);
    this.#text = options.text;
    const { x = 0, y = 0, alwaysOnTop } = options;
    this.view = window.createView({ x, y, ...this.#size(window), alwaysOnTop, name: "label" });
    this.view.inputTransparent = true;
    showDrawing(this.view, this.#drawing);
    // Text does not grow exactly in proportion to the scale.
    let { scale } = window;
    this.view.on("layout", () => {
      if (scale === this.view.window.scale) return;
      scale = this.view.window.scale;
      this.#fit();
    });
  }

  /** What it says. Setting it draws the label again. */
  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    if (checkString("text", text) === this.#text) return;
    this.#text = text;
    this.#fit();
    this.#drawing.redraw();
  }

  /** Removes it from its window. */
  close(): Promise<void> {
    return this.view.close();
  }

  #fit(): void {
    if (this.view.closed) return;
    const [size, place] = [this.#size(this.view.window), placers.get(this)];
    if (place) place(size);
    else this.view.setBounds(size);
  }

  #size({ scale }: Window): Size {
    const { width, height, font, fontSize = 13, bold, padding = 0 } = this.#options;
    const text = measureText(this.#text, { font, size: fontSize, bold, scale, maxWidth: LARGEST.width });
    const around = (pixels: number, room: number, most: number): number =>
      Math.max(1, Math.min(most, Math.ceil(pixels / scale + room)));
    return {
      width: width ?? around(text.width, 3 * padding, LARGEST.width),
      height: height ?? around(text.height, 2 * padding, LARGEST.height),
    };
  }

  #paint(brush: Brush, { width, height }: Size): void {
    const {
      font,
      fontSize = 13,
      bold,
      color = "white",
      background,
      padding = 0,
      radius,
      align,
    } = this.#options;
    if (background) brush.box({ x: 0, y: 0, width, height }, background, radius);
    const inside = { x: 1.5 * padding, y: 0, width: width - 3 * padding, height };
    brush.text(inside, this.#text, { font, size: fontSize, bold, color, align });
  }
}

function checkOptions(options: LabelOptions): LabelOptions {
  warnOfUnknown(options, {
    text: true,
    x: true,
    y: true,
    width: true,
    height: true,
    alwaysOnTop: true,
    ...STYLE_NAMES,
  });
  const { text, font = "", fontSize = 13, color = "white", background = "white" } = options ?? {};
  checkString("text", text);
  checkString("font", font);
  checkBoolean("bold", options.bold ?? false);
  checkNumber("fontSize", fontSize, 1, 1024);
  parseColor("color", color);
  parseColor("background", background);
  checkNumber("padding", options.padding ?? 0, 0, 1024);
  checkNumber("radius", options.radius ?? 0, 0, 1024);
  checkChoice("align", options.align ?? "left", ["left", "center", "right"]);
  return { ...options };
}
