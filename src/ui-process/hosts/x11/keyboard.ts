import { type Modifiers, NO_MODIFIERS, sameModifiers } from "../../../keyboard/modifiers.js";
import { Listeners } from "../../../listeners.js";
import { KeyboardSettings } from "../keyboard-settings.js";
import { x11 } from "./addon.js";
import type { X11Connection } from "./connection.js";

const CORE_KEYBOARD = 0x100;
/** A new keyboard, and changes of its map, state and controls. */
const XKB_EVENTS = 0b1111;
const ALL_MAP_PARTS = 0xff;
const DETECTABLE_AUTO_REPEAT = 1;

/** Follows the server's layout, modifiers and repeat settings. */
export class X11Keyboard extends KeyboardSettings {
  modifiers: Modifiers = NO_MODIFIERS;
  readonly onModifiers = new Listeners();
  readonly #x: X11Connection;
  /** Input that came while a keymap is being read. */
  #held: (() => void)[] | undefined;
  #keymapChanges = 0;

  constructor(x: X11Connection) {
    super();
    this.#x = x;
    if (!x.server.hasXkb) return;
    x.send.xkbUseExtension(1, 0);
    x.send.xkbSelectEvents(CORE_KEYBOARD, XKB_EVENTS, 0, XKB_EVENTS, ALL_MAP_PARTS, ALL_MAP_PARTS, null);
    // Otherwise each repeat comes with a release, like a real stroke.
    x.send.xkbPerClientFlags(CORE_KEYBOARD, DETECTABLE_AUTO_REPEAT, DETECTABLE_AUTO_REPEAT, 0, 0, 0);
    x.send.xkbGetState(CORE_KEYBOARD, (modifiers) => modifiers && this.#setModifiers(modifiers));
    this.#readControls();
    x.onEvent.add((event) => {
      if (event.type === "modifiers") this.inOrder(() => this.#setModifiers(event.modifiers));
      else if (event.type === "keyboardControls") this.#readControls();
      else if (event.type === "keymap") void this.readKeymap();
    });
  }

  /** Runs `deliver` once the keymap in which its event was typed is known. */
  inOrder(deliver: () => void): void {
    if (this.#held) this.#held.push(deliver);
    else deliver();
  }

  async readKeymap(): Promise<void> {
    this.#keymapChanges++;
    if (this.#held || !this.#x.server.hasXkb) return;
    const held: (() => void)[] = [];
    this.#held = held;
    let keymap: string | undefined;
    for (let seen = 0; seen !== this.#keymapChanges && !this.#x.ended; ) {
      seen = this.#keymapChanges;
      keymap = await x11().readKeymap(this.#x.address);
    }
    this.#held = undefined;
    if (this.#x.ended) return;
    if (keymap) this.setKeymap(keymap);
    for (const deliver of held) deliver();
  }

  #readControls(): void {
    this.#x.send.xkbGetControls(CORE_KEYBOARD, (controls) => {
      if (!controls) return;
      this.setRepeat(
        controls.repeats ? Math.round(1000 / Math.max(controls.interval, 1)) : 0,
        controls.delay,
      );
    });
  }

  // The server also reports its state when only a pointer button changed.
  #setModifiers(next: Modifiers): void {
    if (sameModifiers(next, this.modifiers)) return;
    this.modifiers = next;
    this.onModifiers.emit();
  }
}
