// Puts characters that a layout lacks on keys that are borrowed from it.
import { SPARE_CODES } from "../../keyboard/key-codes.js";
import { MODIFIER_MASKS } from "../../keyboard/modifiers.js";
import type { Stroke } from "./strokes.js";

const XKB_KEYCODE_OFFSET = 8;
const UNICODE_KEYSYMS = 0x1000000;
const TYPE = "MULLION_SPARE";

/** They choose a key's level. None of them makes a key a shortcut, or shows in a DOM event's `shiftKey` and so on. */
const SELECTORS = Object.entries({
  Mod2: MODIFIER_MASKS.NumLock,
  Mod5: MODIFIER_MASKS.AltGraph,
  Mod3: 1 << 5,
});
const LEVELS = Array.from({ length: 2 ** SELECTORS.length }, (_, level) => {
  const chosen = SELECTORS.filter((_selector, bit) => level & (1 << bit));
  return {
    names: chosen.map(([name]) => name).join("+"),
    mask: chosen.reduce((all, [, mask]) => all | mask, 0),
  };
});

export const SPARE_MASK = SELECTORS.reduce((all, [, mask]) => all | mask, 0);
/** The characters that one keymap takes. */
export const SPARE_PLACES = SPARE_CODES.length * LEVELS.length;

export function isSpareKey(code: number): boolean {
  return SPARE_CODES.includes(code);
}

export function spareStroke(index: number): Stroke {
  const code = SPARE_CODES[index % SPARE_CODES.length] ?? 0;
  return { code, mask: LEVELS[Math.floor(index / SPARE_CODES.length)]?.mask ?? 0, borrowed: true };
}

/** The reverse of `spareStroke`. Minus one for any other key. */
export function spareIndex(code: number, modifiers: number): number {
  const level = LEVELS.findIndex(({ mask }) => mask === (modifiers & SPARE_MASK));
  return isSpareKey(code) ? level * SPARE_CODES.length + SPARE_CODES.indexOf(code) : -1;
}

/** @param keymap As xkbcommon writes it. */
export function withSpareKeys(keymap: string, characters: readonly string[]): string {
  let text = keymap.replace(/^\s*maximum = \d+;$/m, "");
  const prepend = (section: string, line: string): void => {
    text = text.replace(new RegExp(`^xkb_${section}\\b.*\\{$`, "m"), (head) => `${head}\n\t${line}`);
  };
  const maps = LEVELS.slice(1).map(({ names }, index) => `map[${names}] = ${index + 2};`);
  // xkbcommon, and so Qt, refuses an X server's keymap if the levels of a type have no names.
  const names = LEVELS.map((_, index) => `level_name[${index + 1}] = "Spare ${index + 1}";`);
  prepend(
    "types",
    `type "${TYPE}" { modifiers = ${LEVELS.at(-1)?.names}; ${[...maps, ...names].join(" ")} };`,
  );
  for (const [key, code] of SPARE_CODES.slice(0, characters.length).entries()) {
    const keycode = code + XKB_KEYCODE_OFFSET;
    const known = new RegExp(`^\\s*(<[^>]+>)\\s*= ${keycode};`, "m").exec(text)?.[1];
    const name = known ?? `<+${key}>`;
    if (!known) prepend("keycodes", `${name} = ${keycode};`);
    text = text.replace(/^\s*key (<[^>]+>)\s*\{[^}]*\};/gm, (whole, other) => (other === name ? "" : whole));
    const symbols = LEVELS.map((_, level) => keysymOf(characters[level * SPARE_CODES.length + key]));
    prepend(
      "symbols",
      `key ${name} { type = "${TYPE}", repeat = Yes, symbols[Group1] = [ ${symbols.join(", ")} ] };`,
    );
  }
  return text;
}

function keysymOf(character: string | undefined): string {
  const point = character?.codePointAt(0);
  if (point === undefined) return "NoSymbol";
  return `0x${(point < 0x100 ? point : UNICODE_KEYSYMS + point).toString(16)}`;
}
