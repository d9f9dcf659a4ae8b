// What a key means in the DOM's words (KeyboardEvent.key), from its keysym.
import { xkb } from "./xkb.js";

/** Keysyms that the DOM calls as xkb does, once "KP_", "XF86", "_L" and "_R" are taken off. */
const SAME_NAME =
  /^(F\d+|Shift|Control|Alt|Meta|Enter|Tab|Escape|Home|End|Insert|Delete|Pause|Clear|Help|Undo|Redo|Find|Select|Cancel|Copy|Cut|Paste|Open)$/;

const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Return: "Enter",
    BackSpace: "Backspace",
    ISO_Left_Tab: "Tab",
    Left: "ArrowLeft",
    Right: "ArrowRight",
    Up: "ArrowUp",
    Down: "ArrowDown",
    Prior: "PageUp",
    Next: "PageDown",
    Begin: "Clear",
    Super: "Meta",
    ISO_Level3_Shift: "AltGraph",
    Caps_Lock: "CapsLock",
    Num_Lock: "NumLock",
    Scroll_Lock: "ScrollLock",
    Multi_key: "Compose",
    Menu: "ContextMenu",
    Print: "PrintScreen",
    Henkan_Mode: "Convert",
    Muhenkan: "NonConvert",
    AudioMute: "AudioVolumeMute",
    AudioLowerVolume: "AudioVolumeDown",
    AudioRaiseVolume: "AudioVolumeUp",
    AudioPlay: "MediaPlayPause",
    AudioStop: "MediaStop",
    AudioNext: "MediaTrackNext",
    AudioPrev: "MediaTrackPrevious",
    Back: "BrowserBack",
    Forward: "BrowserForward",
    Reload: "BrowserRefresh",
    HomePage: "BrowserHome",
  }),
);

export function isControlCharacter(character: string): boolean {
  return /\p{Cc}/u.test(character);
}

export function keyValue(keysym: number): string {
  const character = String.fromCodePoint(xkb().codePoint(keysym));
  if (!isControlCharacter(character)) return character;
  const name = xkb()
    .keysymName(keysym)
    .replace(/^KP_|^XF86|_[LR]$/g, "");
  if (name.startsWith("dead_")) return "Dead";
  return SAME_NAME.test(name) ? name : (OTHER_NAMES.get(name) ?? "Unidentified");
}
