import { checkChoice, checkNumber } from "../check.js";
import { type Corner, inCorner, type Size } from "../geometry.js";
import { View } from "../ui-process/api/view.js";
import type { Window } from "../ui-process/api/window.js";
import { warnOfUnknown } from "../unknown-options.js";
import { Label, type LabelStyle, placers, STYLE_NAMES } from "./label.js";

/** The text, the style and the place of an overlay. */
export interface OverlayOptions extends LabelStyle {
  /** What it says. */
  text: string;
  /** "bottom-left" by default. */
  corner?: Corner | undefined;
  /** Logical pixels from the edges. 10 by default. */
  margin?: number | undefined;
}

const CORNERS: readonly Corner[] = ["top-left", "top-right", "bottom-left", "bottom-right"];
const PANEL: LabelStyle = { fontSize: 12, color: "#eef1f8", background: "#0b0e18b8", padding: 6, radius: 7 };

/** A label on a translucent panel that stays above all content, in a corner of a window or of a view. */
export class Overlay extends Label {
  readonly #over: Window | View;
  readonly #corner: Corner;
  readonly #margin: number;
  #textSize: Size;
  #turned = false;

  /** Over a view, it also moves, turns, hides and closes with that view. */
  constructor(over: Window | View, options: OverlayOptions) {
    warnOfUnknown(options, { text: true, corner: true, margin: true, ...STYLE_NAMES });
    const corner = checkChoice("corner", options?.corner ?? "bottom-left", CORNERS);
    const margin = checkNumber("margin", options?.margin ?? 10, 0, 1024);
    const { corner: _corner, margin: _margin, ...style } = { ...PANEL, ...options, alwaysOnTop: true };
    super(over instanceof View ? over.window : over, style);
    this.#over = over;
    this.#corner = corner;
    this.#margin = margin;
    this.#textSize = this.view.bounds;
    placers.set(this, (size) => {
      this.#textSize = size;
      this.#place();
    });
    const follow = (): void => this.#follow();
    if (over instanceof View) {
      const close = (): void => void this.close();
      over.on("layout", follow).on("close", close);
      this.view.on("close", () => over.off("layout", follow).off("close", close));
    } else {
      over.on("resize", follow);
      this.view.on("close", () => over.off("resize", follow));
    }
    follow();
  }

  #follow(): void {
    if (this.view.closed || this.#over.closed) return;
    const { view } = this;
    const over = this.#over;
    if (over instanceof View) {
      view.moveTo(over.window);
      if (!over.group || over.group.closed) view.group?.remove(view);
      else if (view.group !== over.group) over.group.add(view);
      view.visible = over.visible;
    }
    this.#place();
  }

  #place(): void {
    const [{ view }, over, { height }] = [this, this.#over, this.#textSize];
    const area = over instanceof View ? over.bounds : { x: 0, y: 0, width: over.width, height: over.height };
    const width = Math.max(1, Math.min(this.#textSize.width, area.width - 2 * this.#margin));
    view.setBounds(inCorner(area, this.#corner, { width, height }, this.#margin));
    if (!(over instanceof View) || view.closed) return;
    const { bounds, transform } = over;
    // A transform that the user gave the overlay itself stays while there is none to follow.
    if (!transform && !this.#turned) return;
    this.#turned = transform !== null;
    const { x, y } = transform?.origin ?? { x: bounds.width / 2, y: bounds.height / 2 };
    const origin = { x: bounds.x + x - view.bounds.x, y: bounds.y + y - view.bounds.y };
    view.transform = transform && { ...transform, origin };
  }
}
