// Finds the keys that give a character or a named key in a keyboard layout.
import { CODE_OF_NAME } from "../../keyboard/key-codes.js";
import { keyValue } from "../../keyboard/key-values.js";
import { MODIFIER_MASKS } from "../../keyboard/modifiers.js";
import type { Keymap, KeySymbol } from "../../keyboard/xkb.js";

/** A key, and the modifiers that make it mean what is wanted. */
export interface Stroke {
  readonly code: number;
  readonly mask: number;
  /** It is on a borrowed key, and means its character only in the keymap of the moment. */
  readonly borrowed?: boolean;
}

const { Shift, AltGraph } = MODIFIER_MASKS;
/** Any other modifier would turn a character into a shortcut. */
const TYPING_MASKS: readonly number[] = [0, Shift, AltGraph, Shift | AltGraph];

/** Keymaps also have characters on keypads and on keys that few keyboards have. */
const LAST_ORDINARY_CODE = 57;
const rank = ({ code, mask }: KeySymbol): number =>
  (code > LAST_ORDINARY_CODE ? 8 : 0) + (isKeypad(code) ? 16 : 0) + TYPING_MASKS.indexOf(mask);
const KEYPAD = new Set(
  [...CODE_OF_NAME].flatMap(([name, code]) => (name.startsWith("Numpad") ? [code] : [])),
);
const isKeypad = (code: number): boolean => KEYPAD.has(code);
const REAL_KEYS = new Set(CODE_OF_NAME.values());

export function isCharacter(text: string): boolean {
  return /^.$/su.test(text);
}

/** The best stroke for each KeyboardEvent.key that one layout of the keymap can give. */
export function strokesOf(keymap: Keymap, group: number): Map<string, Stroke> {
  const strokes = new Map<string, Stroke>();
  const usable = keymap
    .symbols(group)
    .filter(({ code, mask }) => REAL_KEYS.has(code) && TYPING_MASKS.includes(mask));
  for (const { code, mask, keysym } of usable.sort((a, b) => rank(b) - rank(a) || b.code - a.code)) {
    const value = keyValue(keysym);
    // Shift+Alt gives Meta, for one, but nobody means that by "Meta".
    if (mask === 0 || isCharacter(value)) strokes.set(value, { code, mask });
  }
  strokes.delete("Dead");
  strokes.delete("Unidentified");
  return strokes;
}
