// A title bar and edges to resize by, for hosts that draw none. Both are subsurfaces outside the window's
// own pixels. Lengths are the host's logical pixels.

import type { CursorName } from "../../../cursor-names.js";
import type { Point } from "../../../geometry.js";
import type { XdgToplevel } from "../../../wayland/generated/client.js";
import { XdgToplevelResizeEdge } from "../../../wayland/generated/enums.js";
import { HostImage } from "../host-image.js";
import type { Globals } from "./globals.js";
import type { InputTarget } from "./input-target.js";
import type { WindowLayout } from "./layout.js";
import type { WaylandSeat } from "./seat.js";
import { HostSurface } from "./surface.js";
import { CLOSE_BUTTON_WIDTH, drawTitleBar, TITLE_BAR_HEIGHT } from "./title-bar.js";
import type { Configuration } from "./toplevel.js";
import type { WaylandWindow } from "./wayland-window.js";

const EDGE_WIDTH = 8;
/** How far along an edge its corner reaches. */
const CORNER_LENGTH = 24;
const DOUBLE_CLICK_MS = 400;
const [LEFT_BUTTON, RIGHT_BUTTON] = [0x110, 0x111];

const EDGE_CURSORS: Readonly<Record<number, CursorName>> = {
  [XdgToplevelResizeEdge.top]: "n-resize",
  [XdgToplevelResizeEdge.bottom]: "s-resize",
  [XdgToplevelResizeEdge.left]: "w-resize",
  [XdgToplevelResizeEdge.right]: "e-resize",
  [XdgToplevelResizeEdge.topLeft]: "nw-resize",
  [XdgToplevelResizeEdge.topRight]: "ne-resize",
  [XdgToplevelResizeEdge.bottomLeft]: "sw-resize",
  [XdgToplevelResizeEdge.bottomRight]: "se-resize",
};

export class Decorations {
  readonly #bar: HostSurface;
  readonly #border: HostSurface;
  readonly #removeTargets: (() => void)[];
  /** What was last sent, which is what the user sees and points at. */
  #shown: { title: string; configuration: Configuration; layout: WindowLayout } | undefined;
  /** In the coordinates of the window with its bar. */
  #pointer: Point | undefined;
  #closePressed = false;
  #lastClick = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly globals: Globals,
    private readonly seat: WaylandSeat,
    private readonly window: WaylandWindow,
    private readonly toplevel: XdgToplevel,
  ) {
    this.#bar = new HostSurface(globals, window.surface);
    this.#bar.subsurface?.setPosition(0, -TITLE_BAR_HEIGHT);
    this.#bar.makeOpaque();
    this.#border = new HostSurface(globals, window.surface);
    this.#border.subsurface?.setPosition(-EDGE_WIDTH, -EDGE_WIDTH - TITLE_BAR_HEIGHT);
    this.#border.subsurface?.placeBelow(window.surface.proxy);
    this.#removeTargets = [this.#takeInput(this.#bar, 0), this.#takeInput(this.#border, EDGE_WIDTH)];
    toplevel.setMinSize(2 * CLOSE_BUTTON_WIDTH, 2 * TITLE_BAR_HEIGHT);
  }

  /** Shows with the window's next commit. */
  update(title: string, configuration: Configuration): void {
    const { layout } = this.window;
    const before = this.#shown;
    const resized = layout !== before?.layout || configuration.fixed !== before.configuration.fixed;
    this.#shown = { title, configuration, layout };
    if (resized || title !== before.title || configuration.activated !== before.configuration.activated)
      this.#drawBar();
    if (resized) this.#drawBorder(layout, configuration);
  }

  close(): void {
    this.#shown = undefined;
    for (const remove of this.#removeTargets) remove();
    this.#bar.destroy();
    this.#border.destroy();
  }

  #drawBar(): void {
    if (!this.#shown) return;
    const { title, configuration, layout } = this.#shown;
    const { width } = layout.surfaceSize;
    const { activated } = configuration;
    const image = drawTitleBar({
      title,
      width,
      scale: layout.hostScale,
      activated,
      overCloseButton: this.#overClose,
    });
    this.#bar.show(image, { width, height: TITLE_BAR_HEIGHT });
    image.close();
  }

  // It is transparent, and lies behind the whole window.
  #drawBorder({ surfaceSize }: WindowLayout, { fixed }: Configuration): void {
    if (fixed) {
      this.#border.proxy.attach(null, 0, 0);
      this.#border.proxy.commit();
      return;
    }
    const width = surfaceSize.width + 2 * EDGE_WIDTH;
    const height = surfaceSize.height + 2 * EDGE_WIDTH + TITLE_BAR_HEIGHT;
    const image = new HostImage(
      this.globals.viewporter ? { width: 1, height: 1 } : { width, height },
      "argb8888",
    );
    this.#border.show(image, { width, height });
    image.close();
  }

  #takeInput(surface: HostSurface, inset: number): () => void {
    const window = this.window;
    const moveTo = (point: Point | undefined): void => {
      this.#point(point && { x: point.x - inset, y: point.y - inset });
      const cursor = EDGE_CURSORS[this.#edge] ?? "default";
      if (cursor === target.cursor) return;
      target.cursor = cursor;
      this.seat.targetChanged(target);
    };
    const target: InputTarget & { cursor: CursorName } = {
      cursor: "default",
      get layout() {
        return { scale: window.layout.hostScale, hostScale: window.layout.hostScale };
      },
      input: {
        pointerMotion: (x, y) => moveTo({ x, y }),
        pointerLeave: () => moveTo(undefined),
        pointerButton: (button, pressed) => (pressed ? this.#press(button) : this.#release()),
        touchDown: (_id, x, y) => {
          moveTo({ x, y });
          this.#press(LEFT_BUTTON);
        },
        touchMotion: (_id, x, y) => moveTo({ x, y }),
        touchUp: () => this.#release(),
        // Weston gives the keyboard to whichever of a window's surfaces was clicked.
        keyboardEnter: () => window.input?.keyboardEnter?.(),
        keyboardLeave: () => window.input?.keyboardLeave?.(),
        key: (code, pressed) => window.input?.key?.(code, pressed),
        modifiers: (modifiers) => window.input?.modifiers?.(modifiers),
      },
    };
    return this.seat.addTarget(surface, target);
  }

  #point(point: Point | undefined): void {
    const wasOverClose = this.#overClose;
    this.#pointer = point;
    if (wasOverClose === this.#overClose) return;
    this.#drawBar();
    this.window.surface.proxy.commit();
  }

  get #overClose(): boolean {
    if (!this.#pointer || !this.#shown) return false;
    const { x, y } = this.#pointer;
    const { width } = this.#shown.layout.surfaceSize;
    return x >= width - CLOSE_BUTTON_WIDTH && x < width && y >= 0 && y < TITLE_BAR_HEIGHT;
  }

  get #edge(): number {
    if (!this.#pointer || !this.#shown) return XdgToplevelResizeEdge.none;
    const { x, y } = this.#pointer;
    const { width } = this.#shown.layout.surfaceSize;
    const height = this.#shown.layout.surfaceSize.height + TITLE_BAR_HEIGHT;
    if (x >= 0 && x < width && y >= 0 && y < height) return XdgToplevelResizeEdge.none;
    const { left, right, top, bottom } = XdgToplevelResizeEdge;
    const side = (at: number, length: number, near: number, far: number): number => {
      const reach = Math.min(CORNER_LENGTH, length / 2);
      if (at < reach) return near;
      return at >= length - reach ? far : 0;
    };
    return side(x, width, left, right) | side(y, height, top, bottom);
  }

  #press(button: number): void {
    const { proxy: seat, serial } = this.seat;
    if (!seat || !this.#pointer) return;
    const { x, y } = this.#pointer;
    if (button === RIGHT_BUTTON)
      this.toplevel.showWindowMenu(seat, serial, Math.round(x), Math.round(y - TITLE_BAR_HEIGHT));
    if (button !== LEFT_BUTTON) return;
    if (this.#overClose) this.#closePressed = true;
    else if (this.#edge) this.toplevel.resize(seat, serial, this.#edge);
    else if (!this.#isDoubleClick()) this.toplevel.move(seat, serial);
    else if (this.#shown?.configuration.maximized) this.toplevel.unsetMaximized();
    else this.toplevel.setMaximized();
  }

  #release(): void {
    const clicked = this.#closePressed && this.#overClose;
    this.#closePressed = false;
    if (clicked) this.window.closeRequested();
  }

  #isDoubleClick(): boolean {
    const now = performance.now();
    const isSecond = now - this.#lastClick < DOUBLE_CLICK_MS;
    this.#lastClick = isSecond ? Number.NEGATIVE_INFINITY : now;
    return isSecond;
  }
}
