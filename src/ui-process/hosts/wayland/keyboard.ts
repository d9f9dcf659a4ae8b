import { readSync } from "node:fs";
import type { WlKeyboard } from "../../../wayland/generated/client.js";
import { WlKeyboardKeymapFormat, WlKeyboardKeyState } from "../../../wayland/generated/enums.js";
import type { InputTarget } from "./input-target.js";
import type { WaylandSeat } from "./seat.js";

const MAX_KEYMAP_BYTES = 4 * 2 ** 20;

/** Passes the host's keys to the window that has its focus. */
export class WaylandKeyboard {
  readonly #proxy: WlKeyboard;
  readonly #down = new Set<number>();
  #target: InputTarget | undefined;

  constructor(seat: WaylandSeat, proxy: WlKeyboard) {
    this.#proxy = proxy.listen({
      keymap(format, fd, size) {
        if (format !== WlKeyboardKeymapFormat.xkbV1 || size > MAX_KEYMAP_BYTES) return;
        const bytes = Buffer.alloc(size);
        readSync(fd, bytes, 0, size, 0);
        seat.keyboardSettings.setKeymap(bytes.toString().replace(/\0+$/, ""));
      },
      repeatInfo: (rate, delay) => seat.keyboardSettings.setRepeat(rate, delay),
      enter: (serial, surface) => {
        seat.serial = serial;
        this.#leave();
        this.#target = seat.targetOf(surface);
        this.#target?.input?.keyboardEnter?.();
      },
      leave: () => this.#leave(),
      key: (serial, _time, code, state) => {
        seat.serial = serial;
        const pressed = state === WlKeyboardKeyState.pressed;
        // A lone release ends a stroke that began in another window.
        if (!pressed && !this.#down.delete(code)) return;
        if (pressed) this.#down.add(code);
        this.#target?.input?.key?.(code, pressed);
      },
      modifiers: (_serial, depressed, latched, locked, group) =>
        this.#target?.input?.modifiers?.({ depressed, latched, locked, group }),
    });
  }

  close(): void {
    this.#leave();
    this.#proxy.release();
  }

  #leave(): void {
    const target = this.#target;
    this.#target = undefined;
    this.#down.clear();
    target?.input?.keyboardLeave?.();
  }
}
