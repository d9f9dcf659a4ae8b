// Draws the bar of a Tabs widget, and turns the pointer's doings on it into selecting, closing and dragging.
import { containsPoint, type Point, type Rect, type Size } from "../geometry.js";
import { type Brush, Drawing, showDrawing } from "../ui-process/api/drawings.js";
import type { View } from "../ui-process/api/view.js";
import type { ViewEvents } from "../ui-process/api/view-events.js";
import { TabDrag } from "./tab-drag.js";
import type { Tab, Tabs } from "./tabs.js";

type BarPointerEvent = ViewEvents["pointerdown"][0];

export const TAB_BAR_HEIGHT = 38;

const GAP = 5;
const WIDEST_TAB = 190;
const CLOSE_WIDTH = 26;
/** How far the pointer must move for a press to become a drag. */
const DRAG_DISTANCE = 5;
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

/** By their views. */
const bars = new WeakMap<View, TabBar>();

export class TabBar {
  readonly view: View;
  readonly #drawing = new Drawing("it is a tab bar", (brush, size) => this.#paint(brush, size));
  #hovered: Target | undefined;
  #pressed: (Target & { readonly event: BarPointerEvent }) | undefined;
  #drag: TabDrag | undefined;

  constructor(readonly tabs: Tabs) {
    this.view = tabs.window.createView({
      name: "tabs",
      x: 0,
      y: 0,
      height: TAB_BAR_HEIGHT,
      alwaysOnTop: true,
    });
    bars.set(this.view, this);
    showDrawing(this.view, this.#drawing);
    this.view.on("pointermove", (event) => this.#move(event));
    this.view.on("pointerleave", () => {
      this.#letGo()?.cancel();
      this.#hover(undefined);
    });
    this.view.on("pointerdown", (event) => this.#press(event));
    this.view.on("pointerup", (event) => this.#release(event));
  }

  /** The other bars of its UI process, the newest first. */
  get others(): TabBar[] {
    const all = this.view.ui.windows.flatMap((window) =>
      window.views.flatMap((view) => bars.get(view) ?? []),
    );
    return all.filter((bar) => bar !== this).reverse();
  }

  /** The place of a tab that is dropped there. Past the last tab it is their number. */
  indexAt(x: number): number {
    const pitch = this.boundsAt(0).width + GAP;
    return Math.max(0, Math.min(Math.floor((x - GAP / 2) / pitch), this.tabs.all.length));
  }

  redraw(): void {
    this.#drawing.redraw();
  }

  boundsAt(index: number): Rect {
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
      const bounds = this.boundsAt(index);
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
    if (this.#drag) return;
    const target = this.#targetAt(event);
    this.#pressed = target && { ...target, event };
    if (event.button === LEFT_BUTTON && target?.onClose === false) target.tab.select();
  }

  #move(event: BarPointerEvent): void {
    const pressed = this.#pressed;
    const index = pressed ? this.tabs.all.indexOf(pressed.tab) : -1;
    if (!pressed || index < 0) this.#letGo()?.cancel();
    else if (pressed.event.button === LEFT_BUTTON && !pressed.onClose) {
      const { x, y } = pressed.event;
      if (Math.hypot(event.x - x, event.y - y) > DRAG_DISTANCE)
        this.#drag ??= new TabDrag(pressed.tab, this, this.boundsAt(index), pressed.event);
      this.#drag?.move(event);
    }
    this.#hover(this.#drag ? undefined : this.#targetAt(event));
  }

  #release(event: BarPointerEvent): void {
    const pressed = this.#pressed;
    if (event.button !== pressed?.event.button) return;
    const drag = this.#letGo();
    const released = this.#targetAt(event);
    const clickedClose = event.button === LEFT_BUTTON && pressed.onClose && released?.onClose;
    if (!this.tabs.all.includes(pressed.tab) || this.view.window.closed) drag?.cancel();
    else if (drag) drag.drop(event);
    else if (released?.tab === pressed.tab && (clickedClose || event.button === MIDDLE_BUTTON))
      void pressed.tab.close();
  }

  /** Ends the press, and returns the drag that it had become. */
  #letGo(): TabDrag | undefined {
    const drag = this.#drag;
    this.#drag = undefined;
    this.#pressed = undefined;
    return drag;
  }

  #paint(brush: Brush, size: Size): void {
    brush.box({ x: 0, y: 0, ...size }, COLORS.bar);
    for (const [index, tab] of this.tabs.all.entries()) {
      const bounds = this.boundsAt(index);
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
