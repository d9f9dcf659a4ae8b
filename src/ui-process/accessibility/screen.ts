// All that locators need of the compositor. Lengths are a view's logical pixels.
import type { Rect, Size } from "../../geometry.js";
import type { WaitOptions } from "../../wait.js";

/** A window or a popup. */
export interface ScreenArea {
  /** Without its shadow. */
  readonly bounds: Rect;
  /** With it. */
  readonly surface: Rect;
}

/** A top-level window. The object stays the same, and current, for as long as the window is mapped. */
export interface ScreenWindow extends ScreenArea {
  readonly id: number;
  readonly title: string;
  readonly popups: readonly ScreenArea[];
  /** Its place in the stack, from zero at the bottom, or -1 behind a fullscreen window. */
  readonly level: number;
  readonly active: boolean;
  /** The pixels that it draws for each logical one, which follow its output and not the view. */
  readonly scale: number;
  /** Raises it and gives it the keyboard. */
  activate(): void;
}

/** The display of one program. */
export interface ProgramScreen {
  /** Oldest first. */
  windows(): readonly ScreenWindow[];
  readonly size: Size;
  /** Throws if the program has ended. */
  assertLive(): void;
  /** Names the program, and says why it may have no window. */
  explain(): string;
  press(chord: string, options: WaitOptions): Promise<void>;
}
