import type { KeyDescription } from "../../keyboard/describe-key.js";

/** Runs of keys whose numbers follow one another, each after the first one's number. */
const RUNS =
  "8 Backspace Tab 13 Enter 16 Shift Control Alt Pause CapsLock 27 Escape " +
  "32 Space PageUp PageDown End Home ArrowLeft ArrowUp ArrowRight ArrowDown 44 PrintScreen Insert Delete " +
  "91 Meta 93 ContextMenu 106 NumpadMultiply NumpadAdd 109 NumpadSubtract NumpadDecimal NumpadDivide " +
  "144 NumLock ScrollLock 186 Semicolon Equal Comma Minus Period Slash Backquote " +
  "219 BracketLeft Backslash BracketRight Quote 225 AltGraph IntlBackslash";

function listed(name: string): number | undefined {
  let number = 0;
  for (const word of RUNS.split(" ")) {
    if (word === name && !/^\d/.test(word)) return number;
    number = /^\d/.test(word) ? Number(word) : number + 1;
  }
  return undefined;
}

/** `keyCode`, which game engines still read. A letter follows the layout, and punctuation the US keyboard. */
export function legacyKeyCode({ key, code }: KeyDescription): number {
  if (/^[a-z]$/i.test(key)) return key.toUpperCase().charCodeAt(0);
  if (/^F\d+$/.test(key)) return 111 + Number(key.slice(1));
  if (/^(Key|Digit).$/.test(code)) return code.charCodeAt(code.length - 1);
  return listed(key) ?? (/^Numpad\d$/.test(code) ? 96 + Number(code.at(-1)) : listed(code)) ?? 0;
}
