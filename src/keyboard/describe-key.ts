import { NAME_OF_CODE, SPARE_CODES } from "./key-codes.js";
import { keyValue } from "./key-values.js";
import type { Modifiers } from "./modifiers.js";
import type { Keymap } from "./xkb.js";

/** A key as a DOM event describes it. */
export interface KeyDescription {
  /** What it means in the layout, such as "a", "A" or "Enter". */
  readonly key: string;
  /** Which key it is, such as "KeyA", whatever the layout. */
  readonly code: string;
}

/** Leaves the keymap's state at `modifiers`. */
export function describeKey(keymap: Keymap, code: number, modifiers: Modifiers): KeyDescription {
  keymap.updateMask(modifiers.depressed, modifiers.latched, modifiers.locked, modifiers.group);
  const key = keyValue(keymap.keysym(code));
  const isBorrowed = SPARE_CODES.includes(code) && [...key].length === 1;
  return { key, code: (isBorrowed ? undefined : NAME_OF_CODE.get(code)) ?? "Unidentified" };
}
