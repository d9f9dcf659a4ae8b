// The seam between the shells, which keep their protocols' rules, and whatever arranges a view's windows.
import type { Point, Rect, Size } from "../../geometry.js";
import type { Listeners } from "../../listeners.js";
import type { Output } from "./output.js";
import type { ShellWindow, WindowState } from "./shell-window.js";
import type { Surface } from "./surface.js";
import type { Popup } from "./xdg-popup.js";

/** What has a place of its own on a desktop: a window or a panel. */
export interface DesktopSurface {
  readonly surface: Surface;
  /** Without its shadow, in the surface's coordinates. */
  readonly geometry: Rect;
  readonly mapped: boolean;
  /** Nested ones too, oldest first. */
  readonly popups: Popup[];
  /** Where its top left corner was put in the view. A window keeps to that while it floats. */
  position: Point | undefined;
  /** With none, or one that is gone, it is on its parent's or the first. */
  output: Output | undefined;
  /** Tells its client what has changed for it. */
  configure(): void;
}

/** Bottom first. Windows lie between the second and the third. */
export const PANEL_LAYERS = ["background", "bottom", "top", "overlay"] as const;

export type Edge = "top" | "right" | "bottom" | "left";

export interface PanelRules {
  readonly layer: (typeof PANEL_LAYERS)[number];
  /** A length of zero stretches it between its anchors. */
  readonly size: Size;
  readonly anchors: Readonly<Record<Edge, boolean>>;
  readonly margins: Readonly<Record<Edge, number>>;
  /** How far from its edge windows must stay. Below zero, it ignores what other panels keep clear. */
  readonly exclusiveZone: number;
  /** When it has the keyboard. */
  readonly keyboard: "never" | "always" | "when pressed" | "when alone";
}

export const PLAIN_RULES: Omit<PanelRules, "layer"> = {
  size: { width: 0, height: 0 },
  anchors: { top: false, right: false, bottom: false, left: false },
  margins: { top: 0, right: 0, bottom: 0, left: 0 },
  exclusiveZone: 0,
  keyboard: "never",
};

/** A surface that is no window: a bar, a wallpaper, or an X11 program's menu or tooltip. */
export interface Panel extends DesktopSurface {
  readonly rules: PanelRules;
}

/** Arranges the windows and panels of some clients. */
export interface Desktop {
  /** The mapped ones, oldest first. */
  readonly windows: ReadonlySet<ShellWindow>;
  /** The window that has the keyboard whenever the view has. */
  readonly active: ShellWindow | undefined;
  /** A window came or went, or has another title, app id, parent, wish or output, or (un)became active. */
  readonly onWindow: Listeners<[ShellWindow]>;
  /** Emit it when only pixels changed. */
  readonly onChange: Listeners;
  /** How many lists of windows, such as a task bar's, could bring a minimized window back. */
  taskLists: number;
  /** It was mapped or unmapped. */
  show(window: ShellWindow): void;
  hide(window: ShellWindow): void;
  showPanel(panel: Panel): void;
  hidePanel(panel: Panel): void;
  /** A window wants another state or parent, or has other limits to its size; or a panel has other rules. */
  rearrange(): void;
  /** A size or a position changed. */
  changed(subject: DesktopSurface): void;
  /** Raises a window, brings it back if it is minimized, and makes it the active one. */
  activate(window: ShellWindow): void;
  minimize(window: ShellWindow): void;
  outputOf(subject: DesktopSurface): Output;
  /** A floating window keeps its place from the corner of its output, as far as it fits. */
  sendTo(window: ShellWindow, output: Output): void;
  /** What it should be told now. */
  stateFor(window: ShellWindow): WindowState;
  sizeForPanel(panel: Panel): Size;
  /** The user drags the window by these xdg_toplevel.resize_edge bits, or with none, moves it. */
  drag(window: ShellWindow, serial: number | undefined, edges: number | undefined): void;
  /** Where the popup should stay, relative to its parent's window geometry. */
  areaFor(popup: Popup): Rect;
  /** The popups that hold a grab. `add` returns whether it is granted. */
  readonly menus: { add(popup: Popup, serial: number): boolean; remove(popup: Popup): void };
  /** Takes the pointer and the keyboard off surfaces that are no longer shown. */
  refocus(): void;
}
