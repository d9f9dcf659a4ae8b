// Where a view's windows lie, and what size they should have. All rectangles are window geometry.
import { type Point, type Rect, type Size, tile } from "../../../geometry.js";
import type { Popup } from "../../compositor/xdg-popup.js";
import { keepInside } from "../../compositor/xdg-positioner.js";
import { Toplevel, type WindowMode } from "../../compositor/xdg-toplevel.js";
import type { Placement } from "../../stage/view-content.js";

/** How a program's main windows are laid out. Dialogs and windows of a fixed size always float. */
export type AppLayout = "tiled" | "floating";

const ANY_SIZE: Size = { width: 0, height: 0 };
const LEAST_SHOWING = 32;
const ORIGIN: Point = { x: 0, y: 0 };

/** Holds as long as the view's size and the windows' order, parents, limits and wishes do. */
export class Arrangement {
  readonly area: Rect;
  /** Those that can be seen, bottom first. */
  readonly stack: readonly Toplevel[];
  readonly #tiles = new Map<Toplevel, Rect | undefined>();

  /**
   * @param arrivals The mapped windows, oldest first.
   * @param raised The same, with the one that was raised last at the end.
   */
  constructor(
    { width, height }: Size,
    private readonly layout: AppLayout,
    arrivals: Iterable<Toplevel>,
    raised: Iterable<Toplevel>,
  ) {
    this.area = { x: 0, y: 0, width, height };
    const tiled = [...arrivals].filter((window) => this.#takesTile(window));
    const tiles = tile(this.area, tiled.length);
    for (const [index, window] of tiled.entries()) this.#tiles.set(window, tiles[index]);

    // Nothing may show through a fullscreen window, and a tile never buries a window that floats.
    const all = withDialogsAbove(raised);
    const fullscreen = all.findLastIndex((window) => window.wantsFullscreen);
    const floats = (window: Toplevel): number =>
      Number(!this.#tiles.has(window) && window !== all[fullscreen]);
    this.stack = all.slice(Math.max(0, fullscreen)).sort((a, b) => floats(a) - floats(b));
  }

  modeOf(window: Toplevel): WindowMode {
    if (window.wantsFullscreen) return "fullscreen";
    if (window.wantsMaximized) return "maximized";
    return this.#takesTile(window) ? "tiled" : "floating";
  }

  /** The size to ask of it. */
  sizeOf(window: Toplevel): Size {
    const mode = this.modeOf(window);
    if (mode === "tiled") return withinLimits(window, this.#tileOf(window));
    return mode === "floating" ? (window.floatingSize ?? ANY_SIZE) : this.area;
  }

  /** The part of the view that it may take. */
  slotOf(window: Toplevel, mode = this.modeOf(window)): Rect {
    return mode === "tiled" ? this.#tileOf(window) : this.area;
  }

  /** Where it is, at the size that it has drawn. */
  rectOf(window: Toplevel): Rect {
    const { geometry, declaresGeometry } = window.shell;
    const { width, height } = geometry;
    // A window moves only when it has drawn itself for its new mode.
    const mode = window.current?.mode ?? this.modeOf(window);
    if (mode === "floating" || (mode === "tiled" && !this.#takesTile(window))) {
      const { position, parent } = window;
      if (!position) return keepInside(centre(geometry, parent ? this.rectOf(parent) : this.area), this.area);
      // A subsurface that comes to stick out must not push the window aside.
      const overhang = declaresGeometry ? ORIGIN : geometry;
      const x = withinReach(position.x + overhang.x, width, this.area.width);
      return { x, y: withinReach(position.y + overhang.y, height, this.area.height), width, height };
    }
    const slot = this.slotOf(window, mode);
    // One that is only late in growing stays in the corner. One that will not grow is centred.
    const room = window.current?.bounds ?? slot;
    const { x, y } = centre(geometry, { ...slot, width: room.width, height: room.height });
    return keepInside({ x: Math.max(slot.x, x), y: Math.max(slot.y, y), width, height }, this.area);
  }

  /** The top left corner of a window or a popup. */
  originOf(window: Toplevel | Popup | undefined): Point {
    if (!window) return ORIGIN;
    if (window instanceof Toplevel) return this.rectOf(window);
    const parent = this.originOf(window.parent);
    const { width, height } = window.shell.geometry;
    const rect = { x: parent.x + window.position.x, y: parent.y + window.position.y, width, height };
    return keepInside(rect, this.area);
  }

  /** Popups lie above every window. */
  placements(): Placement[] {
    const placements = this.stack.map((window) => this.#place(window));
    for (const { popups } of this.stack) {
      for (const popup of popups) if (popup.shell.mapped) placements.push(this.#place(popup));
    }
    return placements;
  }

  #place(window: Toplevel | Popup): Placement {
    const { x, y } = this.originOf(window);
    const { surface, geometry } = window.shell;
    return { picture: surface, x: x - geometry.x, y: y - geometry.y };
  }

  #takesTile({ parent, limits: { min, max } }: Toplevel): boolean {
    const fixed = max.width > 0 && max.height > 0 && min.width === max.width && min.height === max.height;
    return this.layout === "tiled" && !parent && !fixed;
  }

  /** A window that is not mapped yet is told of the tile that it would get. */
  #tileOf(window: Toplevel): Rect {
    return this.#tiles.get(window) ?? tile(this.area, this.#tiles.size + 1).at(-1) ?? this.area;
  }
}

export function withinLimits({ limits: { min, max } }: Toplevel, size: Size): Size {
  return {
    width: Math.max(1, min.width, Math.min(size.width, max.width || Infinity)),
    height: Math.max(1, min.height, Math.min(size.height, max.height || Infinity)),
  };
}

/** A window that was dragged away, or that a shrinking view left behind, can always be dragged back. */
function withinReach(start: number, length: number, room: number): number {
  const showing = Math.min(LEAST_SHOWING, length);
  return Math.max(showing - length, Math.min(start, room - showing));
}

function centre({ width, height }: Size, over: Rect): Rect {
  const x = over.x + Math.floor((over.width - width) / 2);
  return { x, y: over.y + Math.floor((over.height - height) / 2), width, height };
}

/** Puts each window's dialogs, and theirs, directly above it. */
function withDialogsAbove(windows: Iterable<Toplevel>): Toplevel[] {
  const children = new Map<Toplevel | undefined, Toplevel[]>();
  for (const window of windows) {
    const siblings = children.get(window.parent) ?? [];
    children.set(window.parent, siblings);
    siblings.push(window);
  }
  const family = (parent?: Toplevel): Toplevel[] =>
    children.get(parent)?.flatMap((child) => [child, ...family(child)]) ?? [];
  return family();
}
