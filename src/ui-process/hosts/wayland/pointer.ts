import type { Scroll } from "../../../keyboard/scroll.js";
import { SCROLL_SOURCES } from "../../../keyboard/scroll.js";
import type { WlPointer, WlSurface } from "../../../wayland/generated/client.js";
import { WlPointerAxis, WlPointerButtonState } from "../../../wayland/generated/enums.js";
import type { CursorTheme } from "../cursor-theme.js";
import { scaleSize } from "../metrics.js";
import { Throttle } from "../throttle.js";
import type { Globals } from "./globals.js";
import { type InputTarget, toTarget } from "./input-target.js";
import { WaylandPointerLock } from "./pointer-lock.js";
import type { WaylandSeat } from "./seat.js";
import { HostSurface } from "./surface.js";

type PendingScroll = { -readonly [Key in keyof Scroll]: Scroll[Key] };

/** Passes the host's pointer to the surface under it, and gives it that surface's cursor and lock. */
export class WaylandPointer {
  readonly #proxy: WlPointer;
  readonly #theme: CursorTheme;
  readonly #cursorSurface: HostSurface;
  readonly #lock: WaylandPointerLock;
  readonly #throttle: Throttle;
  readonly #buttons = new Set<number>();
  #over: { readonly target: InputTarget; readonly surface: WlSurface; readonly serial: number } | undefined;
  #scroll: PendingScroll | undefined;

  constructor(globals: Globals, seat: WaylandSeat, proxy: WlPointer, theme: CursorTheme) {
    this.#theme = theme;
    this.#cursorSurface = new HostSurface(globals);
    this.#lock = new WaylandPointerLock(globals.connection, proxy, (dx, dy) => {
      const target = this.#over?.target;
      target?.input?.pointerRelativeMotion?.(toTarget(target, dx), toTarget(target, dy));
    });
    this.#throttle = new Throttle(globals.connection, () => {
      this.#lock.holdIn(this.#over?.target.wantsPointerLock ? this.#over.surface : undefined);
      this.#showCursor();
    });
    this.#proxy = proxy.listen({
      enter: (serial, surface, x, y) => {
        const target = seat.targetOf(surface);
        this.#over = target && { target, surface, serial };
        this.#move(x, y);
        this.#throttle.update();
      },
      leave: () => this.#leave(),
      motion: (_time, x, y) => this.#move(x, y),
      button: (serial, _time, button, state) => {
        seat.serial = serial;
        const pressed = state === WlPointerButtonState.pressed;
        if (!pressed && !this.#buttons.delete(button)) return;
        if (pressed) this.#buttons.add(button);
        this.#over?.target.input?.pointerButton?.(button, pressed);
      },
      axis: (_time, axis, distance) => {
        this.#pendingScroll()[axis === WlPointerAxis.verticalScroll ? "y" : "x"] += distance;
      },
      axisDiscrete: (axis, notches) => this.#addNotches(axis, notches * 120),
      axisValue120: (axis, value) => this.#addNotches(axis, value),
      axisSource: (source) => {
        this.#pendingScroll().source = SCROLL_SOURCES[source] ?? "wheel";
      },
      axisStop: () => {
        this.#pendingScroll().source = "finger";
      },
      frame: () => {
        const scroll = this.#scroll;
        this.#scroll = undefined;
        if (scroll) this.#over?.target.input?.pointerScroll?.(scroll);
      },
    });
  }

  refresh(target: InputTarget): void {
    if (target === this.#over?.target) this.#throttle.update();
  }

  /** The target's surface is about to be destroyed. */
  forget(target: InputTarget): void {
    if (target !== this.#over?.target) return;
    this.#over = undefined;
    this.#buttons.clear();
    this.#lock.holdIn(undefined);
  }

  close(): void {
    this.#leave();
    this.#throttle.close();
    this.#lock.close();
    this.#proxy.release();
    this.#cursorSurface.destroy();
  }

  #move(x: number, y: number): void {
    const target = this.#over?.target;
    target?.input?.pointerMotion?.(toTarget(target, x), toTarget(target, y));
  }

  // The host may take the pointer away in the middle of a drag, and then sends no release.
  #leave(): void {
    const target = this.#over?.target;
    if (!target) return;
    const held = [...this.#buttons];
    this.forget(target);
    for (const button of held) target.input?.pointerButton?.(button, false);
    target.input?.pointerLeave?.();
  }

  #pendingScroll(): PendingScroll {
    this.#scroll ??= { x: 0, y: 0, x120: 0, y120: 0, source: "wheel" };
    return this.#scroll;
  }

  #addNotches(axis: number, value120: number): void {
    this.#pendingScroll()[axis === WlPointerAxis.verticalScroll ? "y120" : "x120"] += value120;
  }

  #showCursor(): void {
    if (!this.#over) return;
    const { target, serial } = this.#over;
    const { cursor, layout } = target;
    if (cursor === "hidden") {
      this.#proxy.setCursor(serial, null, 0, 0);
      return;
    }
    const scale = typeof cursor === "string" ? Math.ceil(layout.hostScale) : layout.hostScale;
    const { image, hotspot } = typeof cursor === "string" ? this.#theme.get(cursor, scale) : cursor;
    this.#proxy.setCursor(
      serial,
      this.#cursorSurface.proxy,
      Math.floor(hotspot.x / scale),
      Math.floor(hotspot.y / scale),
    );
    this.#cursorSurface.show(image, scaleSize(image, 1 / scale));
  }
}
