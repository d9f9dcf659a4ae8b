// From a toolkit's coordinates to a view's. A Wayland client does not know where its windows are, and each
// toolkit counts from another corner.
import { intersect, type Point, type Rect, type Size } from "../../geometry.js";
import { NativeRole } from "./roles.js";
import type { ProgramScreen, ScreenArea, ScreenWindow } from "./screen.js";
import type { Widget } from "./widget.js";

export interface WidgetPlace {
  readonly window: ScreenWindow;
  /** Undefined if it has no area, or its toolkit does not say where it is. */
  readonly bounds: Rect | undefined;
  /** The part of the window that what holds the widget lets show. */
  readonly clip: Rect | undefined;
  readonly inPopup: boolean;
}

/** Fractional scales round sizes. */
const SLACK = 2;
/** Qt's scrolling areas are fillers. */
const CLIPPING_ROLES: readonly number[] = [
  ...[NativeRole.scrollPane, NativeRole.viewport, NativeRole.filler, NativeRole.list],
  ...[NativeRole.table, NativeRole.tree, NativeRole.treeTable],
];

export class Layout {
  #pairs: Promise<Map<Widget, ScreenWindow>> | undefined;

  constructor(
    private readonly screen: ProgramScreen,
    readonly windows: readonly Widget[],
  ) {}

  /** Undefined until the program has drawn the window. */
  async windowOf(widget: Widget): Promise<ScreenWindow | undefined> {
    this.#pairs ??= this.#pair();
    return (await this.#pairs).get(widget.window);
  }

  async placeOf(widget: Widget): Promise<WidgetPlace | undefined> {
    const window = await this.windowOf(widget);
    if (!window) return undefined;
    const path = widget.lineage.reverse();
    const extents = await Promise.all(path.map((each) => each.extents()));
    const [frame] = extents;
    if (!frame) return undefined;
    // GTK 3 counts a window's shadow. GTK 4 and Qt do not.
    const origin =
      misfit(frame, window.surface) < misfit(frame, window.bounds) ? window.surface : window.bounds;
    let toView = mapping(frame, origin);
    let clip: Rect | undefined = window.bounds;
    let inPopup = false;
    let above = frame;
    for (const [index, each] of path.entries()) {
      const own = extents[index];
      if (!own || index === 0) continue;
      const popup = window.popups.length > 0 && !each.inPage && (await popupAt(each, own, window, origin));
      if (popup) {
        [toView, clip, inPopup] = [mapping(popup.corner, popup.area.surface), popup.area.bounds, true];
      } else if (each.nativeRole === NativeRole.webDocument && !each.parent?.inPage) {
        // Chromium gives a page's widgets in device pixels.
        const { scale } = window;
        const isScaled = scale !== 1 && Math.abs(own.width / scale - above.width) <= SLACK;
        if (isScaled) toView = mapping(own, toView(above), scale);
        clip &&= intersect(clip, toView(own));
      } else if (each !== widget && !each.inPage && CLIPPING_ROLES.includes(each.nativeRole)) {
        clip &&= intersect(clip, toView(own));
      }
      above = own;
    }
    const own = extents.at(-1);
    return { window, bounds: widget.parent ? own && toView(own) : window.bounds, clip, inPopup };
  }

  /** By title and size. Windows that are alike in both were made in the same order on both sides. */
  async #pair(): Promise<Map<Widget, ScreenWindow>> {
    const facts = await Promise.all(
      this.windows.map(async (widget) => ({
        widget,
        name: await widget.name(),
        size: await widget.extents(),
      })),
    );
    const candidates = facts.flatMap(({ widget, name, size }) =>
      this.screen.windows().map((window) => {
        const fits = size && Math.min(misfit(size, window.bounds), misfit(size, window.surface)) <= SLACK;
        const score = (name === window.title ? 4 : 0) + (fits ? 2 : 0);
        return { widget, window, score: score && score + Number(widget.is("active") === window.active) };
      }),
    );
    const [pairs, taken] = [new Map<Widget, ScreenWindow>(), new Set<ScreenWindow>()];
    for (const { widget, window, score } of candidates.sort((a, b) => b.score - a.score)) {
      if (score === 0 || pairs.has(widget) || taken.has(window)) continue;
      pairs.set(widget, window);
      taken.add(window);
    }
    return pairs;
  }
}

/** The popup that a widget is, or is an item of, and that popup's corner in the widget's coordinates. */
async function popupAt(
  widget: Widget,
  own: Rect,
  { popups }: ScreenWindow,
  origin: Point,
): Promise<{ area: ScreenArea; corner: Point } | undefined> {
  // In GTK 4 and Qt a widget fills the popup. Of two that are alike, a submenu's is the later.
  const alike = popups.filter(({ surface }) => misfit(own, surface) === 0);
  const nesting = widget.lineage.filter(({ role }) => role === "menu").length;
  const filled = alike[Math.min(Math.max(nesting, 1), alike.length) - 1];
  if (filled) return { area: filled, corner: own };
  // GTK 3 has no such widget. An item counts from the popup's corner, and on the "screen" from its window's.
  if (!widget.role.startsWith("menuitem")) return undefined;
  const onScreen = await widget.extents("screen");
  if (!onScreen || (onScreen.x === own.x && onScreen.y === own.y)) return undefined;
  const corner = { x: origin.x + onScreen.x - own.x, y: origin.y + onScreen.y - own.y };
  const distance = ({ bounds }: ScreenArea): number => Math.hypot(bounds.x - corner.x, bounds.y - corner.y);
  const [area] = popups.toSorted((a, b) => distance(a) - distance(b));
  return area && { area, corner: { x: 0, y: 0 } };
}

function mapping(from: Point, to: Point, scale = 1): (rect: Rect) => Rect {
  return ({ x, y, width, height }) => ({
    x: to.x + (x - from.x) / scale,
    y: to.y + (y - from.y) / scale,
    width: width / scale,
    height: height / scale,
  });
}

function misfit(a: Size, b: Size): number {
  return Math.max(Math.abs(a.width - b.width), Math.abs(a.height - b.height));
}
