// Draws the bar of a Tabs widget, and turns the pointer's doings on it into selecting, closing and detaching.
import { announce } from "../announce.js";
import { containsPoint, type Point, type Rect, type Size } from "../geometry.js";
import { type Brush, Drawing, showDrawing } from "../ui-process/api/drawings.js";
import type { View, ViewEvents } from "../ui-process/api/view.js";
import type { Tab, Tabs } from "./tabs.js";

type BarPointerEvent = ViewEvents["pointerdown"][0];

export const TAB_BAR_HEIGHT = 38;

const GAP = 5;
const WIDEST_TAB = 190;
const CLOSE_WIDTH = 26;
/** How far above or below the bar a tab must be dropped to be detached. */
const DETACH_DISTANCE = 24;
const [LEFT_BUTTON, MIDDLE_BUTTON] = [0, 1];

const COLORS = {
  bar: "#12152b",
  selected: "#343a6b",
  hovered: "#21264a",
  text: "#f2f4ff",
  dimText: "#9aa1c9",
};

interface Target {
  readonly tab: Tab;
  readonly onClose: boolean;
}

export class TabBar {
  readonly view: View;
  readonly #drawing = new Drawing("it is a tab bar", (brush, size) => this.#paint(brush, size));
  #hovered: Target | undefined;
  #pressed: Target | undefined;

  constructor(private readonly tabs: Tabs) {
    this.view = tabs.window.createView({
      name: "tabs",
      x: 0,
      y: 0,
      height: TAB_BAR_HEIGHT,
      alwaysOnTop: true,
    });
    showDrawing(this.view, this.#drawing);
    this.view.on("pointermove", (event) => this.#hover(this.#targetAt(event)));
    this.view.on("pointerleave", () => this.#hover(undefined));
    this.view.on("pointerdown", (event) => this.#press(event));
    this.view.on("pointerup", (event) => this.#release(event));
  }

  redraw(): void {
    this.#drawing.redraw();
  }

  #boundsAt(index: number): Rect {
    const pitch = Math.min(WIDEST_TAB, (this.view.bounds.width - GAP) / this.tabs.all.length);
    return {
      x: GAP + index * pitch,
      y: GAP,
      width: Math.max(1, pitch - GAP),
      height: TAB_BAR_HEIGHT - 2 * GAP,
    };
  }

  #targetAt({ x, y }: Point): Target | undefined {
    for (const [index, tab] of this.tabs.all.entries()) {
      const bounds = this.#boundsAt(index);
      const button = closeButton(bounds);
      if (containsPoint(bounds, x, y)) return { tab, onClose: button !== undefined && x >= button.x };
    }
    return undefined;
  }

  #hover(target: Target | undefined): void {
    if (target?.tab === this.#hovered?.tab && target?.onClose === this.#hovered?.onClose) return;
    this.#hovered = target;
    this.redraw();
  }

  #press(event: BarPointerEvent): void {
    this.#pressed = this.#targetAt(event);
    if (event.button === LEFT_BUTTON && this.#pressed?.onClose === false) this.#pressed.tab.select();
  }

  #release(event: BarPointerEvent): void {
    const pressed = this.#pressed;
    this.#pressed = undefined;
    if (!pressed || !this.tabs.all.includes(pressed.tab)) return;
    const released = this.#targetAt(event);
    const clickedClose = event.button === LEFT_BUTTON && pressed.onClose && released?.onClose;
    const draggedOff = event.y < -DETACH_DISTANCE || event.y > TAB_BAR_HEIGHT + DETACH_DISTANCE;
    if (released?.tab === pressed.tab && (clickedClose || event.button === MIDDLE_BUTTON))
      void pressed.tab.close();
    else if (draggedOff && event.button === LEFT_BUTTON)
      announce(() => this.tabs.emit("detach", pressed.tab));
  }

  #paint(brush: Brush, size: Size): void {
    brush.box({ x: 0, y: 0, ...size }, COLORS.bar);
    for (const [index, tab] of this.tabs.all.entries()) {
      const bounds = this.#boundsAt(index);
      const selected = tab === this.tabs.selected;
      const hovered = tab === this.#hovered?.tab;
      if (selected || hovered) brush.box(bounds, selected ? COLORS.selected : COLORS.hovered, 7);
      const button = closeButton(bounds);
      const title = { ...bounds, x: bounds.x + 10, width: bounds.width - 12 - (button?.width ?? 0) };
      if (title.width > 0)
        brush.text(title, tab.title, { size: 13, color: selected ? COLORS.text : COLORS.dimText });
      const color = hovered && this.#hovered?.onClose ? COLORS.text : COLORS.dimText;
      if (button) brush.text(button, "×", { size: 15, color, align: "center" });
    }
  }
}

/** A narrow tab has none, or it could not be selected. */
function closeButton(tab: Rect): Rect | undefined {
  return tab.width < 3 * CLOSE_WIDTH
    ? undefined
    : { ...tab, x: tab.x + tab.width - CLOSE_WIDTH, width: CLOSE_WIDTH };
}
