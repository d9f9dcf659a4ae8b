import type { Point, Rect, Size } from "../../../geometry.js";
import { Listeners } from "../../../listeners.js";
import type { Change } from "../../buffers/picture.js";
import type { Gesture } from "../../compositor/seat/area.js";
import type { Surface } from "../../compositor/surface.js";
import { Popup } from "../../compositor/xdg-popup.js";
import type { Desktop } from "../../compositor/xdg-shell.js";
import { ShellSurface } from "../../compositor/xdg-surface.js";
import type { Toplevel, ToplevelState } from "../../compositor/xdg-toplevel.js";
import type { Input } from "../../input/input.js";
import { type AppLayout, Arrangement } from "./arrangement.js";
import { WindowDrag } from "./window-drag.js";

/** The windows in one view: their order, which is active, and the grabs on them. */
export class ViewDesktop implements Desktop {
  readonly onChange = new Listeners<[change?: Change]>();
  /** The mapped ones, oldest first. */
  readonly windows = new Set<Toplevel>();
  /** The same, in the order in which they were last raised. */
  readonly #raised = new Set<Toplevel>();
  #arrangement: Arrangement | undefined;
  #configuresOwed = false;
  #active: Toplevel | undefined;
  #focused = false;
  #dragging: { readonly drag: WindowDrag; readonly gesture: Gesture } | undefined;
  /** The popups that hold the grab, outermost first. */
  #menus: readonly Popup[] = [];
  #releaseGrab = (): void => {};

  constructor(
    private readonly input: Input,
    private readonly layout: AppLayout,
    private size: Size,
  ) {}

  get arrangement(): Arrangement {
    this.#arrangement ??= new Arrangement(this.size, this.layout, this.windows, this.#raised);
    return this.#arrangement;
  }

  get keyboardTarget(): Surface | undefined {
    return (this.#menus.findLast(({ shell }) => shell.mapped) ?? this.#active)?.shell.surface;
  }

  resize({ width, height }: Size): void {
    if (width === this.size.width && height === this.size.height) return;
    this.size = { width, height };
    this.rearrange();
    this.sendConfigures();
  }

  setFocused(focused: boolean): void {
    this.#focused = focused;
    this.#active?.shell.configure();
  }

  /** A press raises the window that it falls on, and makes it the active one. */
  pressed({ root: { role } }: Surface): void {
    const pressed = role instanceof ShellSurface ? role.role : undefined;
    const window = pressed instanceof Popup ? pressed.toplevel : pressed;
    if (!window || window === this.#active || !this.windows.has(window)) return;
    this.#activate(window);
    this.sendConfigures();
  }

  /** Puts the top left corner of a floating window at a point of the view. */
  move(window: Toplevel, position: Point): void {
    window.position = position;
    this.changed(window);
  }

  show(window: Toplevel): void {
    this.windows.add(window);
    this.#menus[0]?.dismiss();
    this.#activate(window);
  }

  hide(window: Toplevel): void {
    if (!this.windows.delete(window)) return;
    this.#raised.delete(window);
    if (this.#dragging?.drag.window === window) this.input.seat.cancelGesture(this.#dragging.gesture);
    if (this.#active === window) this.#active = [...this.#raised].at(-1);
    this.rearrange();
  }

  rearrange(): void {
    this.#arrangement = undefined;
    this.#configureSoon();
    this.onChange.emit();
  }

  changed(window: Toplevel): void {
    if (this.#dragging?.drag.window === window) this.#dragging.drag.follow();
    if (window.popups.length > 0) this.#configureSoon();
    this.onChange.emit();
  }

  /** Tells every window what has changed for it. Once for each batch of requests, since any may affect all. */
  readonly sendConfigures = (): void => {
    if (!this.#configuresOwed) return;
    this.#configuresOwed = false;
    for (const { shell, popups } of this.windows) {
      shell.configure();
      for (const popup of popups) popup.reconstrain();
    }
  };

  stateFor(window: Toplevel): ToplevelState {
    const { width, height } = this.arrangement.sizeOf(window);
    const slot = this.arrangement.slotOf(window);
    const drag = this.#dragging?.drag;
    return {
      width,
      height,
      mode: this.arrangement.modeOf(window),
      fillsView: width === this.size.width && height === this.size.height,
      activated: this.#focused && window === this.#active,
      resizing: drag?.window === window && drag.resizing,
      bounds: { width: slot.width, height: slot.height },
    };
  }

  drag(window: Toplevel, serial: number, edges: number | undefined): void {
    if (this.#dragging || !this.windows.has(window) || this.arrangement.modeOf(window) !== "floating") return;
    let drag: WindowDrag | undefined;
    const gesture: Gesture = {
      move: ({ x, y }) => {
        drag ??= new WindowDrag(window, this.arrangement.rectOf(window), edges);
        this.#dragging = { drag, gesture };
        drag.moveBy(x, y);
        window.shell.configure();
        this.changed(window);
      },
      end: () => {
        this.#dragging = undefined;
        if (!this.windows.has(window)) return;
        drag?.finish();
        window.shell.configure();
        this.changed(window);
      },
    };
    this.input.seat.startGesture(window.resource.client, serial, gesture);
  }

  areaFor(popup: Popup): Rect {
    const { x, y } = this.arrangement.originOf(popup.parent);
    return { x: -x, y: -y, ...this.size };
  }

  grab(popup: Popup, serial: number): boolean {
    const { client } = popup.resource;
    // A submenu may open from a timer, long after the click that opened its menu.
    if (this.#menus.length === 0 || popup.parent !== this.#menus.at(-1)) {
      if (!this.input.seat.isUserAction(client, serial)) return false;
      this.#releaseGrab = this.input.seat.popupGrab.start(client, () => this.#menus[0]?.dismiss());
    }
    this.#menus = [...this.#menus, popup];
    return true;
  }

  ungrab(popup: Popup): void {
    this.#menus = this.#menus.filter((menu) => menu !== popup);
    if (this.#menus.length === 0) this.#releaseGrab();
  }

  refocus(): void {
    this.input.focus.refresh();
    this.input.seat.pointer.refresh();
  }

  #configureSoon(): void {
    if (!this.#configuresOwed) queueMicrotask(this.sendConfigures);
    this.#configuresOwed = true;
  }

  #activate(window: Toplevel): void {
    this.#active = window;
    for (const member of window.lineage.reverse()) {
      this.#raised.delete(member);
      this.#raised.add(member);
    }
    this.rearrange();
  }
}
