// Turns what callers write, such as "Control+C" or "héllo\n", into keys.
import { checkString, invalid } from "../../check.js";
import { InvalidArgumentError, LimitError } from "../../errors.js";
import { CODE_OF_NAME } from "../../keyboard/key-codes.js";
import { isControlCharacter } from "../../keyboard/key-values.js";
import { MODIFIER_MASKS } from "../../keyboard/modifiers.js";
import type { KeyboardLayout } from "./layout.js";
import { isCharacter, type Stroke } from "./strokes.js";

const ALIASES: ReadonlyMap<string, string> = new Map([
  ["\n", "Enter"],
  ["\r", "Enter"],
  ["\t", "Tab"],
  ["\b", "Backspace"],
  ["\x1b", "Escape"],
  ["\x7f", "Delete"],
  ["Ctrl", "Control"],
  ["ControlOrMeta", "Control"],
]);

const MOST_TYPED = 1_000_000;

const SHORTCUT_MASK = MODIFIER_MASKS.Control | MODIFIER_MASKS.Alt | MODIFIER_MASKS.Meta;

/** "Control++" is Control and the plus sign. */
export function splitChord(chord: string): string[] {
  return checkString("The key", chord).split(/(?<=^.|[^+]|\+\+)\+/su);
}

/** @param held The modifiers that will be down when the key is pressed. */
export function strokeOfName(layout: KeyboardLayout, group: number, name: string, held: number): Stroke {
  const key = ALIASES.get(checkString("The key", name)) ?? name;
  if (isCharacter(key) && isTypable(key)) {
    // In "Control+C" the capital names the key. It does not ask for Shift.
    if (held & SHORTCUT_MASK && /^[a-z]$/i.test(key)) {
      return (
        layout.ownStroke(key.toLowerCase(), group) ??
        strokeOfName(layout, group, `Key${key.toUpperCase()}`, 0)
      );
    }
    return layout.characterStroke(key, group);
  }
  const code = CODE_OF_NAME.get(key);
  const stroke = layout.ownStroke(key, group) ?? (code === undefined ? undefined : { code, mask: 0 });
  if (stroke) return stroke;
  const expected =
    'one character, or a DOM key or code of this keyboard such as "Enter", "Control" or "KeyA"';
  throw invalid("The key", `${expected} (for text, use keyboard.type)`, name);
}

/** The KeyboardEvent.key for each character of a text. Throws if any has none. */
export function keysOfText(text: string): string[] {
  if (checkString("The text", text).length > MOST_TYPED) {
    throw new LimitError(
      `keyboard.type takes at most ${MOST_TYPED} characters, not ${text.length}. ` +
        "Paste a longer text with ui.clipboard.writeText.",
    );
  }
  return Array.from(text.replaceAll("\r\n", "\n"), (character) => {
    const key = ALIASES.get(character) ?? (isTypable(character) ? character : undefined);
    if (key) return key;
    const point = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    throw new InvalidArgumentError(
      `The text holds U+${point} at index ${text.indexOf(character)}, which no key gives. ` +
        'For a control character use keyboard.press, as in "Control+C".',
    );
  });
}

function isTypable(character: string): boolean {
  return !isControlCharacter(character) && !/\p{Surrogate}/u.test(character);
}
