import { messageOf, SetupError } from "../errors.js";
import { lazyAddon } from "../system/addons.js";

/** One way to get a keysym: a key, and the modifiers that must be on. */
export interface KeySymbol {
  readonly code: number;
  readonly keysym: number;
  readonly mask: number;
}

/** A compiled keymap with one state. */
export interface Keymap {
  /** In xkb's text format, with nothing left to include. */
  text(): string;
  /** Everything that the keys give in one of the keymap's layouts, by rising key code. */
  symbols(group: number): KeySymbol[];
  repeats(code: number): boolean;
  /** What the key gives in the present state. Zero for nothing. */
  keysym(code: number): number;
  updateMask(depressed: number, latched: number, locked: number, group: number): void;
  close(): void;
}

interface KeyboardAddon {
  Keymap: new (text: string | undefined) => Keymap;
  /** Zero if the keysym stands for no character. */
  codePoint(keysym: number): number;
  keysymName(keysym: number): string;
}

export const xkb: () => KeyboardAddon = lazyAddon<KeyboardAddon>("keyboard");

/** With no text: the layout that the XKB_DEFAULT_* variables name, or else US English. */
export function compileKeymap(text?: string): Keymap {
  const { Keymap } = xkb();
  try {
    return new Keymap(text);
  } catch (cause) {
    const remedy =
      text === undefined
        ? "Check the XKB_DEFAULT_* variables, and that the package xkb-data is installed."
        : "Choose another keyboard layout on the host.";
    throw new SetupError(`There is no keyboard layout: ${messageOf(cause)}. ${remedy}`, { cause });
  }
}
