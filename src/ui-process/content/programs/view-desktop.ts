import { Arrears } from "../../../arrears.js";
import { containsPoint, type Point, type Rect, type Size } from "../../../geometry.js";
import { Listeners } from "../../../listeners.js";
import type { Desktop, DesktopSurface, Panel } from "../../compositor/desktop.js";
import type { Output } from "../../compositor/output.js";
import type { OutputLayout } from "../../compositor/output-layout.js";
import type { Gesture } from "../../compositor/seat/area.js";
import { ShellWindow, type WindowState } from "../../compositor/shell-window.js";
import type { Surface } from "../../compositor/surface.js";
import type { Popup } from "../../compositor/xdg-popup.js";
import { keepInside } from "../../compositor/xdg-positioner.js";
import type { Input } from "../../input/input.js";
import { type AppLayout, Arrangement } from "./arrangement.js";
import { MenuGrab } from "./menu-grab.js";
import { WindowDrag } from "./window-drag.js";

/** The windows and panels in one view: their order, which is active, and the grabs on them. */
export class ViewDesktop implements Desktop {
  readonly onChange = new Listeners();
  readonly onWindow = new Listeners<[ShellWindow]>();
  /** Every window has been told what changed for it. */
  readonly onConfigured = new Listeners();
  readonly windows = new Set<ShellWindow>();
  /** The mapped ones, oldest first. */
  readonly panels = new Set<Panel>();
  /** The windows in the order in which they were last raised. */
  readonly raised = new Set<ShellWindow>();
  taskLists = 0;
  active: ShellWindow | undefined;
  /** Whether the view has the keyboard. */
  focused = false;
  readonly menus: MenuGrab;
  #arrangement: Arrangement | undefined;
  readonly #configures = new Arrears(
    () => this.windows.size,
    () => this.sendConfigures(),
  );
  #configuresOwed = false;
  /** It took the keyboard from the active window, by a press or by appearing. */
  #chosenPanel: Panel | undefined;
  #dragging: { readonly drag: WindowDrag; readonly gesture: Gesture } | undefined;

  constructor(
    private readonly input: Input,
    readonly layout: AppLayout,
    private readonly outputLayout: OutputLayout,
  ) {
    outputLayout.onChange.add((former) => this.#outputsChanged(former));
    this.menus = new MenuGrab(input.seat);
  }

  get outputs(): readonly [Output, ...Output[]] {
    return this.outputLayout.list;
  }

  get arrangement(): Arrangement {
    this.#arrangement ??= new Arrangement(this);
    return this.#arrangement;
  }

  get isEmpty(): boolean {
    return this.windows.size + this.panels.size === 0;
  }

  get keyboardTarget(): Surface | undefined {
    return (this.menus.innermost ?? this.keyboardOwner)?.surface;
  }

  setFocused(focused: boolean): void {
    this.focused = focused;
    this.active?.configure();
    this.onConfigured.emit();
  }

  /** A press raises the window that it falls on, and makes it the active one. */
  pressed({ root }: Surface): void {
    const holds = ({ surface, popups }: DesktopSurface): boolean =>
      surface === root || popups.some((popup) => popup.surface === root);
    const [window, panel] = [[...this.windows].find(holds), [...this.panels].find(holds)];
    if (window && (window !== this.active || this.#chosenPanel)) this.activate(window);
    if (panel) this.#choose(panel);
    this.sendConfigures();
  }

  activate(window: ShellWindow): void {
    if (!this.windows.has(window)) return;
    const former = this.active;
    this.active = window;
    this.#chosenPanel = undefined;
    const { lineage } = window;
    for (const member of lineage.toReversed()) {
      member.minimized = false;
      this.raised.delete(member);
      this.raised.add(member);
    }
    this.rearrange();
    for (const changed of former ? [former, ...lineage] : lineage) this.onWindow.emit(changed);
  }

  minimize(window: ShellWindow): void {
    if (!this.windows.has(window)) return;
    window.minimized = true;
    for (const popup of window.popups.toReversed()) popup.dismiss();
    this.#gone(window);
  }

  /** Puts a window's top left corner at a point of the view. A tiled window floats from then on. */
  move(subject: DesktopSurface, position: Point): void {
    subject.position = position;
    if (subject instanceof ShellWindow) this.#float(subject);
    this.#followPosition(subject);
    this.rearrange();
  }

  outputOf(subject: DesktopSurface): Output {
    return this.arrangement.outputOf(subject);
  }

  sendTo(window: ShellWindow, output: Output): void {
    const from = this.outputOf(window);
    if (output === from) return;
    const family = [window, ...[...this.windows].filter(({ lineage }) => lineage.includes(window, 1))];
    for (const member of family.filter((each) => this.outputOf(each) === from)) {
      carry(member, from.area, output.area);
      member.output = member === window ? output : undefined;
    }
    this.rearrange();
    for (const member of family) if (member.mapped) this.onWindow.emit(member);
  }

  /** Asks a window for a size, as far as its limits and its output allow. It floats from then on. */
  resizeWindow(window: ShellWindow, { width, height }: Size): void {
    this.#float(window);
    window.floatingSize = { width, height };
    this.rearrange();
  }

  show(window: ShellWindow): void {
    this.windows.add(window);
    this.menus.dismiss();
    this.activate(window);
  }

  hide(window: ShellWindow): void {
    if (!this.windows.delete(window)) return;
    this.raised.delete(window);
    this.#gone(window);
  }

  showPanel(panel: Panel): void {
    this.panels.add(panel);
    this.#choose(panel);
    this.rearrange();
  }

  hidePanel(panel: Panel): void {
    if (this.#chosenPanel === panel) this.#chosenPanel = undefined;
    if (this.panels.delete(panel)) this.rearrange();
  }

  rearrange(): void {
    this.#arrangement = undefined;
    this.#configureSoon();
    this.onChange.emit();
  }

  changed(subject: DesktopSurface): void {
    if (this.#dragging?.drag.window === subject) this.#dragging.drag.follow();
    const unsettled =
      subject instanceof ShellWindow &&
      (!subject.upToDate || (subject.current?.mode ?? "floating") === "floating");
    if (unsettled || subject.popups.length > 0 || !this.onConfigured.isEmpty) this.#configureSoon();
    this.onChange.emit();
  }

  /** Call it after each batch of requests. Any request may affect all windows, so they are told together. */
  readonly requestsHandled = (): void => {
    if (this.#configuresOwed) this.#configures.add();
  };

  /** Tells every window what has changed for it. */
  readonly sendConfigures = (): void => {
    if (!this.#configuresOwed) return;
    this.#configuresOwed = false;
    for (const window of this.windows) this.#confine(window);
    for (const subject of [...this.panels, ...this.windows]) {
      subject.configure();
      for (const popup of subject.popups) popup.reconstrain();
    }
    this.onConfigured.emit();
  };

  stateFor(window: ShellWindow): WindowState {
    const { arrangement } = this;
    const { width, height } = arrangement.sizeOf(window);
    const [slot, room] = [arrangement.slotOf(window), arrangement.workAreaOf(window)];
    const drag = this.#dragging?.drag;
    return {
      width,
      height,
      mode: arrangement.modeOf(window),
      fillsView: width === room.width && height === room.height,
      activated: this.focused && window === this.keyboardOwner,
      resizing: drag?.window === window && drag.resizing,
      bounds: { width: slot.width, height: slot.height },
    };
  }

  sizeForPanel(panel: Panel): Size {
    return this.arrangement.sizeOfPanel(panel);
  }

  /** What has been put somewhere belongs to the output that its middle is on. */
  outputUnder({ x, y, width, height }: Rect): Output | undefined {
    return this.outputs.find(({ area }) => containsPoint(area, x + width / 2, y + height / 2));
  }

  drag(window: ShellWindow, serial: number | undefined, edges: number | undefined): void {
    if (this.#dragging || !this.windows.has(window) || this.arrangement.modeOf(window) !== "floating") return;
    let drag: WindowDrag | undefined;
    const gesture: Gesture = {
      move: ({ x, y }) => {
        drag ??= new WindowDrag(window, this.arrangement.rectOf(window), edges);
        this.#dragging = { drag, gesture };
        drag.moveBy(x, y);
        this.#followPosition(window);
        window.configure();
        this.changed(window);
      },
      end: () => {
        this.#dragging = undefined;
        if (!this.windows.has(window)) return;
        drag?.finish();
        window.configure();
        this.changed(window);
      },
    };
    this.input.seat.startGesture(window.surface.client, serial, gesture);
  }

  areaFor(popup: Popup): Rect {
    const { x, y } = this.arrangement.originOf(popup.parent);
    const { area } = this.arrangement.outputOf(popup.root);
    return { ...area, x: area.x - x, y: area.y - y };
  }

  refocus(): void {
    this.input.focus.refresh();
    this.input.seat.pointer.refresh();
  }

  /** What has the keyboard whenever the view has, menus aside. */
  get keyboardOwner(): DesktopSurface | undefined {
    if (this.panels.size === 0) return this.active;
    const panels = [...this.panels];
    const above = (layer: string): Panel | undefined =>
      panels.findLast(({ rules }) => rules.keyboard === "always" && rules.layer === layer);
    const chosen = this.#chosenPanel?.rules.keyboard === "never" ? undefined : this.#chosenPanel;
    const owner = above("overlay") ?? above("top") ?? chosen ?? this.active;
    return owner ?? panels.findLast(({ rules }) => rules.keyboard !== "never");
  }

  /** Windows move with their output. Those of one that is gone go to their parent's, or to the first. */
  #outputsChanged(former: ReadonlyMap<Output, Rect>): void {
    const [first] = former.keys();
    this.rearrange();
    for (const window of this.windows) {
      const before = window.lineage.find(({ output }) => output && former.has(output))?.output ?? first;
      const [from, now] = [before && former.get(before), this.outputOf(window)];
      if (from && (now !== before || from.x !== now.area.x)) carry(window, from, now.area);
      if (now !== before) this.onWindow.emit(window);
    }
    this.sendConfigures();
  }

  #choose(panel: Panel): void {
    if (panel.rules.keyboard === "never" || panel.rules.keyboard === "when alone") return;
    this.#chosenPanel = panel;
    this.rearrange();
  }

  #configureSoon(): void {
    if (!this.#configuresOwed) queueMicrotask(this.requestsHandled);
    this.#configuresOwed = true;
  }

  /** It was unmapped or minimized. */
  #gone(window: ShellWindow): void {
    if (this.#dragging?.drag.window === window) this.input.seat.cancelGesture(this.#dragging.gesture);
    const former = this.active;
    const canBeSeen = (each: ShellWindow): boolean =>
      this.windows.has(each) && !each.lineage.some(({ minimized }) => minimized);
    if (former && !canBeSeen(former)) this.active = [...this.raised].findLast(canBeSeen);
    this.rearrange();
    for (const changed of new Set([window, former, this.active])) if (changed) this.onWindow.emit(changed);
  }

  #float(window: ShellWindow): void {
    if (this.arrangement.modeOf(window) === "floating") return;
    const { width, height } = window.geometry;
    window.floatingSize ??= { width, height };
    window.floats = true;
    window.wantsMaximized = window.wantsFullscreen = false;
    this.onWindow.emit(window);
  }

  #followPosition(subject: DesktopSurface): void {
    const output = subject.position && this.outputUnder({ ...subject.geometry, ...subject.position });
    if (!output || output === this.arrangement.outputOf(subject)) return;
    subject.output = output;
    this.rearrange();
    if (subject instanceof ShellWindow) this.onWindow.emit(subject);
  }

  /** Notes a floating window that has outgrown its output. */
  #confine(window: ShellWindow): void {
    const { arrangement } = this;
    if ((window.current?.mode ?? arrangement.modeOf(window)) !== "floating") return;
    const [{ width, height }, room] = [window.geometry, arrangement.workAreaOf(window)];
    window.confined ||= width > room.width || height > room.height;
  }
}

function carry(window: ShellWindow, from: Rect, to: Rect): void {
  const { position, geometry } = window;
  if (!position) return;
  const moved = { ...geometry, x: position.x + to.x - from.x, y: position.y + to.y - from.y };
  const { x, y } = keepInside(moved, to);
  window.position = { x, y };
}
