// Where a view's windows and panels lie, and what size they should have. All rectangles are window geometry.
import { enclose, type Point, type Rect, type Size, tile } from "../../../geometry.js";
import type { DesktopSurface, Panel, PanelRules } from "../../compositor/desktop.js";
import type { Output } from "../../compositor/output.js";
import { ShellWindow, type WindowMode } from "../../compositor/shell-window.js";
import { Popup } from "../../compositor/xdg-popup.js";
import { keepInside } from "../../compositor/xdg-positioner.js";
import type { Placement } from "../../stage/view-content.js";
import { PanelLayout } from "./panel-layout.js";
import type { ViewDesktop } from "./view-desktop.js";

/** How a program's main windows are laid out. Dialogs and windows of a fixed size always float. */
export type AppLayout = "tiled" | "floating";

const ANY_SIZE: Size = { width: 0, height: 0 };
const LEAST_SHOWING = 32;
const ORIGIN: Point = { x: 0, y: 0 };

/** Holds as long as the outputs, the panels' rules and the windows' order, parents, limits and wishes do. */
export class Arrangement {
  /** The windows that can be seen, bottom first. */
  readonly stack: readonly ShellWindow[];
  /** The same with the panels. */
  readonly shown: readonly DesktopSurface[];
  readonly #area: Rect;
  readonly #layouts = new Map<Output, PanelLayout>();
  readonly #tiles = new Map<ShellWindow, Rect>();
  /** What one more window would get. */
  readonly #nextTiles = new Map<Output, Rect | undefined>();
  readonly #panelRects = new Map<DesktopSurface, Rect>();

  constructor(private readonly desktop: ViewDesktop) {
    const panels = [...desktop.panels];
    const tiled = [...desktop.windows].filter((window) => !window.minimized && this.#takesTile(window));
    this.#area = desktop.outputs.map(({ area }): Rect => area).reduce(enclose);
    for (const output of desktop.outputs) {
      const isHere = (subject: DesktopSurface): boolean => this.outputOf(subject) === output;
      this.#layOut(output, panels.filter(isHere), tiled.filter(isHere));
    }

    // Nothing may show through a fullscreen window, and a tile never buries a window that floats.
    const all = withDialogsAbove(desktop.raised).filter(({ lineage }) => !lineage.some((w) => w.minimized));
    const fullscreen = new Map<Output, number>();
    for (const [index, window] of all.entries()) {
      if (window.wantsFullscreen) fullscreen.set(this.outputOf(window), index);
    }
    const floats = (window: ShellWindow): number =>
      Number(!this.#tiles.has(window) && !window.wantsFullscreen);
    this.stack = all
      .filter((window, index) => index >= (fullscreen.get(this.outputOf(window)) ?? 0))
      .sort((a, b) => floats(a) - floats(b));
    const on = (layer: PanelRules["layer"]): Panel[] =>
      panels.filter(
        (panel) =>
          panel.rules.layer === layer && (layer === "overlay" || !fullscreen.has(this.outputOf(panel))),
      );
    this.shown = [...on("background"), ...on("bottom"), ...this.stack, ...on("top"), ...on("overlay")];
  }

  outputOf(subject: DesktopSurface | undefined): Output {
    const { outputs } = this.desktop;
    if (subject?.output && outputs.includes(subject.output)) return subject.output;
    return subject instanceof ShellWindow ? this.outputOf(subject.parent) : outputs[0];
  }

  /** The part of its output that panels leave. */
  workAreaOf(window: ShellWindow): Rect {
    return this.#layoutOf(window).workArea;
  }

  modeOf(window: ShellWindow): WindowMode {
    if (window.wantsFullscreen) return "fullscreen";
    if (window.wantsMaximized) return "maximized";
    return this.#takesTile(window) ? "tiled" : "floating";
  }

  /** The size to ask of it. */
  sizeOf(window: ShellWindow): Size {
    const mode = this.modeOf(window);
    const slot = this.slotOf(window, mode);
    if (mode !== "floating") return mode === "tiled" ? withinLimits(window, slot) : slot;
    const size = window.floatingSize ?? (window.confined ? window.geometry : undefined);
    if (!size) return ANY_SIZE;
    const [width, height] = [Math.min(size.width, slot.width), Math.min(size.height, slot.height)];
    return withinLimits(window, { width, height });
  }

  /** The part of the view that it may take. */
  slotOf(window: ShellWindow, mode = this.modeOf(window)): Rect {
    const { area, workArea } = this.#layoutOf(window);
    if (mode !== "tiled") return mode === "fullscreen" ? area : workArea;
    // A window that is not mapped yet is told of the tile that it would get.
    return this.#tiles.get(window) ?? this.#nextTiles.get(this.outputOf(window)) ?? workArea;
  }

  /** Where it is, at the size that it has drawn. */
  rectOf(window: ShellWindow): Rect {
    const { geometry, declaresGeometry } = window;
    const { width, height } = geometry;
    // A window moves only when it has drawn itself for its new mode.
    const mode = window.current?.mode ?? this.modeOf(window);
    if (mode === "floating" || (mode === "tiled" && !this.#takesTile(window))) {
      const { position, parent } = window;
      const room = this.workAreaOf(window);
      if (!position) return keepInside(centre(geometry, parent ? this.rectOf(parent) : room), room);
      // A subsurface that comes to stick out must not push the window aside.
      const overhang = declaresGeometry ? ORIGIN : geometry;
      const x = withinReach(position.x + overhang.x, width, this.#area.width);
      return { x, y: withinReach(position.y + overhang.y, height, this.#area.height), width, height };
    }
    const slot = this.slotOf(window, mode);
    // One that is only late in growing stays in the corner. One that will not grow is centred.
    const room = window.current?.bounds ?? slot;
    const { x, y } = centre(geometry, { ...slot, width: room.width, height: room.height });
    const rect = { x: Math.max(slot.x, x), y: Math.max(slot.y, y), width, height };
    return keepInside(rect, this.outputOf(window).area);
  }

  /** The size to ask of it, whether or not it is mapped. */
  sizeOfPanel(panel: Panel): Size {
    const { width, height } = this.#layoutOf(panel).rectOf(panel);
    return { width, height };
  }

  /** The top left corner of a window, a panel or a popup. */
  originOf(subject: DesktopSurface | Popup | undefined): Point {
    if (subject instanceof ShellWindow) return this.rectOf(subject);
    if (!(subject instanceof Popup)) return (subject && this.#panelRects.get(subject)) ?? ORIGIN;
    const parent = this.originOf(subject.parent);
    const { width, height } = subject.geometry;
    const rect = { x: parent.x + subject.position.x, y: parent.y + subject.position.y, width, height };
    return keepInside(rect, this.outputOf(subject.root).area);
  }

  /** Popups lie above everything else. */
  placements(): Placement[] {
    const placements = this.shown.map((subject) => this.#place(subject));
    for (const { popups } of this.shown) {
      for (const popup of popups) if (popup.mapped) placements.push(this.#place(popup));
    }
    return placements;
  }

  #place(subject: DesktopSurface | Popup): Placement {
    const { x, y } = this.originOf(subject);
    const { surface, geometry } = subject;
    return { drawable: surface, x: x - geometry.x, y: y - geometry.y };
  }

  #layOut(output: Output, panels: readonly Panel[], tiled: readonly ShellWindow[]): void {
    const layout = new PanelLayout(output.area, panels);
    const { workArea } = layout;
    this.#layouts.set(output, layout);
    for (const panel of panels) this.#panelRects.set(panel, layout.rectOf(panel));
    const tiles = (count: number): Rect[] =>
      tile(workArea, count).map((rect) => ({ ...rect, x: rect.x + workArea.x, y: rect.y + workArea.y }));
    const rects = tiles(tiled.length);
    for (const [index, window] of tiled.entries()) this.#tiles.set(window, rects[index] ?? workArea);
    this.#nextTiles.set(output, tiles(tiled.length + 1).at(-1));
  }

  #layoutOf(subject: DesktopSurface): PanelLayout {
    const output = this.outputOf(subject);
    return this.#layouts.get(output) ?? new PanelLayout(output.area, []);
  }

  #takesTile({ parent, floats, limits: { min, max } }: ShellWindow): boolean {
    const fixed = max.width > 0 && max.height > 0 && min.width === max.width && min.height === max.height;
    return this.desktop.layout === "tiled" && !parent && !floats && !fixed;
  }
}

export function withinLimits({ limits: { min, max } }: ShellWindow, size: Size): Size {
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
function withDialogsAbove(windows: Iterable<ShellWindow>): ShellWindow[] {
  const children = new Map<ShellWindow | undefined, ShellWindow[]>();
  for (const window of windows) {
    const siblings = children.get(window.parent) ?? [];
    children.set(window.parent, siblings);
    siblings.push(window);
  }
  const family = (parent?: ShellWindow): ShellWindow[] =>
    children.get(parent)?.flatMap((child) => [child, ...family(child)]) ?? [];
  return family();
}
