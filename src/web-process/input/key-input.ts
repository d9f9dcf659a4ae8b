// Turns a wl_keyboard's events into the DOM's.
import { readSync } from "node:fs";
import { describeKey, type KeyDescription } from "../../keyboard/describe-key.js";
import { activeMask, LOCK_MASK, type Modifiers, maskOfKey, NO_MODIFIERS } from "../../keyboard/modifiers.js";
import { compileKeymap, type Keymap } from "../../keyboard/xkb.js";
import type { WlKeyboard } from "../../wayland/generated/client.js";
import { WlKeyboardKeyState } from "../../wayland/generated/enums.js";
import { PageInputEvent, PageKeyboardEvent } from "./events.js";
import { deliver, type FindRecipient, type Recipient } from "./recipient.js";

const heldMask = ({ key }: KeyDescription): number => maskOfKey(key) & ~LOCK_MASK;

export class KeyInput {
  #modifiers: Modifiers = NO_MODIFIERS;
  #keymapText = "";
  /** Compiled at the first key, since most pages never get one. */
  #keymap: Keymap | undefined;
  #focus: Recipient | undefined;
  readonly #held = new Set<number>();
  #repeat = { rate: 0, delay: 0 };
  #repeating: { readonly code: number; readonly timer: NodeJS.Timeout } | undefined;

  /** `intercept` gets each key that goes down before the page does, and returns true to keep it. */
  constructor(
    keyboard: WlKeyboard,
    find: FindRecipient,
    private readonly intercept: (key: KeyDescription) => boolean,
  ) {
    keyboard.listen({
      keymap: (_format, fd, size) => this.#readKeymap(fd, size),
      enter: (_serial, surface) => this.#enter(find(surface)),
      leave: () => this.#leave(),
      key: (_serial, _time, code, state) =>
        state === WlKeyboardKeyState.pressed ? this.#press(code) : this.#release(code),
      modifiers: (_serial, depressed, latched, locked, group) => {
        this.#modifiers = { depressed, latched, locked, group };
      },
      repeatInfo: (rate, delay) => {
        this.#repeat = { rate, delay };
      },
    });
  }

  get modifierMask(): number {
    return activeMask(this.#modifiers);
  }

  /** The page is gone, and no leave may come for it. */
  forget(recipient: Recipient): void {
    if (this.#focus !== recipient) return;
    this.#focus = undefined;
    this.#leave();
  }

  #readKeymap(fd: number, size: number): void {
    const bytes = Buffer.alloc(size);
    readSync(fd, bytes, 0, size, 0);
    this.#keymapText = bytes.toString();
    this.#keymap?.close();
    this.#keymap = undefined;
  }

  get #compiled(): Keymap {
    this.#keymap ??= compileKeymap(this.#keymapText);
    return this.#keymap;
  }

  #enter(recipient: Recipient | undefined): void {
    this.#focus = recipient;
    if (recipient) recipient.focused = true;
    this.#fire(new PageInputEvent("focus", 0));
  }

  /** Browsers send no keyup here, which is how keys get stuck in pages. */
  #leave(): void {
    for (const code of this.#held) this.#release(code);
    this.#modifiers = NO_MODIFIERS;
    if (this.#focus) this.#focus.focused = false;
    this.#fire(new PageInputEvent("blur", 0));
    this.#focus = undefined;
  }

  #press(code: number): void {
    if (!this.#focus || this.intercept(this.#describe(code))) return;
    this.#held.add(code);
    if (this.#repeat.rate > 0 && this.#compiled.repeats(code)) this.#repeatAfter(code, this.#repeat.delay);
    this.#fireDown(code, false);
  }

  #release(code: number): void {
    if (!this.#held.delete(code)) return;
    if (this.#repeating?.code === code) clearTimeout(this.#repeating.timer);
    const key = this.#describe(code);
    this.#fire(new PageKeyboardEvent("keyup", key, this.modifierMask & ~heldMask(key)));
  }

  #repeatAfter(code: number, delay: number): void {
    clearTimeout(this.#repeating?.timer);
    // After a stall the release may be waiting unread, so the socket gets a turn first.
    const timer = setTimeout(() => setImmediate(repeat), delay);
    const repeat = (): void => {
      if (this.#repeating?.timer !== timer || !this.#held.has(code) || this.#repeat.rate <= 0) return;
      this.#repeatAfter(code, 1000 / this.#repeat.rate);
      this.#fireDown(code, true);
    };
    this.#repeating = { code, timer };
  }

  /** Wayland reports modifiers after the key that changes them. The DOM has them changed already. */
  #fireDown(code: number, repeat: boolean): void {
    const key = this.#describe(code);
    const modifiers = this.modifierMask | heldMask(key);
    this.#fire(new PageKeyboardEvent("keydown", key, modifiers, repeat));
  }

  #describe(code: number): KeyDescription {
    return describeKey(this.#compiled, code, this.#modifiers);
  }

  #fire(event: Event): void {
    if (this.#focus) deliver(this.#focus, event);
  }
}
