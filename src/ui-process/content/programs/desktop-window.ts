import type { Point, Rect, Size } from "../../../geometry.js";
import type { ScreenArea, ScreenWindow } from "../../accessibility/screen.js";
import type { Output } from "../../compositor/output.js";
import type { ShellWindow } from "../../compositor/shell-window.js";
import type { Popup } from "../../compositor/xdg-popup.js";
import type { AppDisplay } from "./app-display.js";
import type { ViewDesktop } from "./view-desktop.js";

/** What lies behind a WindowHandle, and what locators see of a window. */
export class DesktopWindow implements ScreenWindow {
  #last: Pick<ShellWindow, "title" | "appId"> | undefined;
  #lastBounds: Rect;
  private readonly desktop: ViewDesktop;

  constructor(
    private readonly display: AppDisplay,
    private readonly window: ShellWindow,
  ) {
    this.desktop = display.desktop;
    this.#lastBounds = this.bounds;
  }

  get id(): number {
    return this.window.id;
  }

  get title(): string {
    return (this.#last ?? this.window).title;
  }

  get appId(): string {
    return (this.#last ?? this.window).appId;
  }

  get bounds(): Rect {
    if (!this.#last) this.#lastBounds = this.desktop.arrangement.rectOf(this.window);
    return this.#lastBounds;
  }

  get surface(): Rect {
    return this.#areaOf(this.window).surface;
  }

  get popups(): ScreenArea[] {
    return this.window.popups.filter(({ mapped }) => mapped).map((popup) => this.#areaOf(popup));
  }

  get scale(): number {
    const { source, width } = this.window.surface;
    return width > 0 ? source.width / width : 1;
  }

  get level(): number {
    return this.desktop.arrangement.stack.indexOf(this.window);
  }

  get active(): boolean {
    return this.desktop.active === this.window;
  }

  /** Whether it has drawn what it was last told to. */
  get upToDate(): boolean {
    return this.window.upToDate;
  }

  get output(): string {
    return this.desktop.outputOf(this.window).name;
  }

  move(position: Point): void {
    this.desktop.move(this.window, position);
    this.display.tellPlaces();
  }

  moveToOutput(output: Output): void {
    this.desktop.sendTo(this.window, output);
    this.display.tellPlaces();
  }

  activate(): void {
    this.desktop.activate(this.window);
    this.desktop.sendConfigures();
  }

  resize(size: Size): void {
    this.desktop.resizeWindow(this.window, size);
    this.desktop.sendConfigures();
  }

  requestClose(): void {
    this.window.askToClose();
  }

  /** Keeps what it is now, before an unmap clears it. */
  freeze(): void {
    this.#last = { title: this.title, appId: this.appId };
  }

  #areaOf(window: ShellWindow | Popup): ScreenArea {
    const { x, y } = this.desktop.arrangement.originOf(window);
    const { geometry, surface } = window;
    return {
      bounds: { ...geometry, x, y },
      surface: { x: x - geometry.x, y: y - geometry.y, width: surface.width, height: surface.height },
    };
  }
}
