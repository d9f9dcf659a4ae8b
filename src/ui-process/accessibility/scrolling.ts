// Brings a widget into sight through its scroll bars. The wheel would turn whatever lay under the pointer.
import type { Rect } from "../../geometry.js";
import type { WidgetPlace } from "./placement.js";
import type { Widget } from "./widget.js";

const AXES = [
  { start: "y", length: "height", across: "width" },
  { start: "x", length: "width", across: "height" },
] as const;
/** Qt wraps a scroll bar in a widget, and GTK 4 puts its value in one. */
const BAR_DEPTH = 2;
const PAGE_SHARE = 0.8;

/** The search for one widget's place, over several looks. */
export class Scrolling {
  /** For each bar, the values between which the widget must lie. */
  readonly #ranges = new Map<string, { low: number; high: number }>();
  #sweep: number | undefined;

  /** Takes a step towards the widget. */
  async step(widget: Widget, { bounds, clip }: WidgetPlace): Promise<void> {
    if (widget.inPage) return widget.askToScroll();
    for (const { start, length, across } of AXES) {
      const direction = bounds && clip ? directionOf(bounds, clip, start, length) : undefined;
      const bar = direction !== 0 && (await barOf(widget, (rect) => rect[length] > rect[across]));
      if (!bar) continue;
      const [least = 0, value = 0, most = 0] = await Promise.all(
        (["MinimumValue", "CurrentValue", "MaximumValue"] as const).map((name) => bar.number(name)),
      );
      if (direction === undefined) {
        // GTK 3 does not say where a widget is while it is out of sight, so we turn the pages.
        const page = (clip?.[length] ?? most - least) * PAGE_SHARE;
        this.#sweep = this.#sweep === undefined || this.#sweep >= most ? least : this.#sweep + page;
        return bar.setNumber(Math.min(this.#sweep, most));
      }
      // A bar may count pixels or rows, so we halve its range.
      const key = bar.object.join(" ");
      const known = this.#ranges.get(key);
      const range = known && known.high - known.low > 1 ? known : { low: least, high: most };
      range[direction > 0 ? "low" : "high"] = value;
      this.#ranges.set(key, range);
      return bar.setNumber((direction > 0 ? Math.ceil : Math.floor)((range.low + range.high) / 2));
    }
  }
}

function directionOf(bounds: Rect, clip: Rect, start: "x" | "y", length: "width" | "height"): number {
  const middle = bounds[start] + bounds[length] / 2;
  return middle < clip[start] ? -1 : middle >= clip[start] + clip[length] ? 1 : 0;
}

/** The holder of the value of the nearest scroll bar that has this shape. */
async function barOf(widget: Widget, isAlong: (extents: Rect) => boolean): Promise<Widget | undefined> {
  const lineage = widget.lineage;
  for (const ancestor of lineage.slice(1)) {
    let level = [ancestor];
    for (let depth = 0; depth < BAR_DEPTH; depth++) {
      level = level.flatMap(({ children }) => children).filter((each) => !lineage.includes(each));
      for (const bar of level.filter(({ role }) => role === "scrollbar")) {
        const extents = await bar.extents();
        if (!extents || !isAlong(extents)) continue;
        for (const holder of [bar, ...bar.children]) if (await holder.has("Value")) return holder;
      }
    }
  }
  return undefined;
}
