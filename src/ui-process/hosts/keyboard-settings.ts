import { Listeners } from "../../listeners.js";
import type { HostKeyboard } from "./host.js";

/** A host's keymap and repeat settings. Hosts often repeat themselves, so only a change is announced. */
export class KeyboardSettings implements HostKeyboard {
  keymap: string | undefined;
  repeat = { rate: 25, delay: 600 };
  readonly onChange = new Listeners();

  setKeymap(keymap: string): void {
    if (keymap === this.keymap) return;
    this.keymap = keymap;
    this.onChange.emit();
  }

  setRepeat(rate: number, delay: number): void {
    if (rate === this.repeat.rate && delay === this.repeat.delay) return;
    this.repeat = { rate, delay };
    this.onChange.emit();
  }
}
