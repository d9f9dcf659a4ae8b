// The DOM's names for physical keys (KeyboardEvent.code), and their Linux input codes.

const letters = (row: string): string => row.replace(/\w/g, "Key$& ").trim();
const numbered = (name: string, first: number, count: number): string =>
  Array.from({ length: count }, (_, index) => `${name}${first + index}`).join(" ");

/** Runs of keys with consecutive codes, by the code of the first. */
const RUNS: Readonly<Record<number, string>> = {
  1: `Escape ${numbered("Digit", 1, 9)} Digit0 Minus Equal Backspace`,
  15: `Tab ${letters("QWERTYUIOP")} BracketLeft BracketRight Enter`,
  29: `ControlLeft ${letters("ASDFGHJKL")} Semicolon Quote Backquote`,
  42: `ShiftLeft Backslash ${letters("ZXCVBNM")} Comma Period Slash ShiftRight`,
  55: `NumpadMultiply AltLeft Space CapsLock ${numbered("F", 1, 10)} NumLock ScrollLock`,
  71: `${numbered("Numpad", 7, 3)} NumpadSubtract ${numbered("Numpad", 4, 3)} NumpadAdd`,
  79: `${numbered("Numpad", 1, 3)} Numpad0 NumpadDecimal`,
  85: "Lang5 IntlBackslash F11 F12 IntlRo Lang3 Lang4 Convert KanaMode NonConvert",
  96: "NumpadEnter ControlRight NumpadDivide PrintScreen AltRight",
  102: "Home ArrowUp PageUp ArrowLeft ArrowRight End ArrowDown PageDown Insert Delete",
  113: "AudioVolumeMute AudioVolumeDown AudioVolumeUp Power NumpadEqual",
  119: "Pause",
  121: "NumpadComma Lang1 Lang2 IntlYen MetaLeft MetaRight ContextMenu BrowserStop Again",
  131: "Undo Select Copy Open Paste Find Cut Help",
  158: "BrowserBack BrowserForward",
  163: "MediaTrackNext MediaPlayPause MediaTrackPrevious MediaStop",
  172: "BrowserHome BrowserRefresh",
  183: numbered("F", 13, 12),
};

const KEYS = Object.entries(RUNS).flatMap(([first, run]) =>
  run.split(" ").map((name, index) => [name, Number(first) + index] as const),
);

export const CODE_OF_NAME: ReadonlyMap<string, number> = new Map(KEYS);
export const NAME_OF_CODE: ReadonlyMap<number, string> = new Map(KEYS.map(([name, code]) => [code, name]));

/**
 * F13 to F24, which are borrowed for characters that the layout lacks. Chromium drops a code that has no DOM name,
 * and X11 one above 247. Of the others, these are on the fewest keyboards, and are no program's shortcuts.
 */
export const SPARE_CODES: readonly number[] = Array.from({ length: 12 }, (_, index) => 183 + index);
