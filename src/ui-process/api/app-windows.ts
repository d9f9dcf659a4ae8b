import { InvalidStateError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { perObject } from "../../per-object.js";
import type { WaitOptions } from "../../wait.js";
import type { Finder } from "../accessibility/finder.js";
import type { ProgramScreen } from "../accessibility/screen.js";
import type { ShellWindow } from "../compositor/shell-window.js";
import type { AppCore } from "../content/programs/app-core.js";
import { DesktopWindow } from "../content/programs/desktop-window.js";
import { AppOutputs } from "./app-outputs.js";
import type { View } from "./view.js";
import { WindowHandle } from "./window-handle.js";

/** What an App's window handles and locators stand on. */
export class AppWindows implements ProgramScreen {
  readonly outputs: AppOutputs;
  readonly handleOf = perObject((window: DesktopWindow) => new WindowHandle(this, window));
  readonly #finder: Finder | undefined;
  readonly #open = new Map<ShellWindow, DesktopWindow>();

  constructor(
    readonly view: View,
    private readonly core: AppCore,
  ) {
    const { desktop } = core.display;
    this.outputs = new AppOutputs(core.display, () => this.assertLive());
    this.#finder = core.buses?.finderFor(this);
    desktop.onWindow.add((window) => {
      if (desktop.windows.has(window)) return;
      this.#open.get(window)?.freeze();
      this.#open.delete(window);
    });
  }

  get finder(): Finder {
    if (this.#finder) return this.#finder;
    throw new InvalidStateError(
      "Locators need the accessibility bus. Pass { accessibility: true } to view.run, or --accessibility to mullion run.",
    );
  }

  /** Whether the program has ended by itself or been closed. */
  get ended(): boolean {
    return this.core.program.status !== undefined;
  }

  get size(): Size {
    return this.view.bounds;
  }

  windows(): DesktopWindow[] {
    const { display } = this.core;
    return [...display.desktop.windows].map((window) => {
      const known = this.#open.get(window) ?? new DesktopWindow(display, window);
      this.#open.set(window, known);
      return known;
    });
  }

  assertLive(): void {
    if (this.ended) throw this.core.ending("It has no windows or widgets any more");
  }

  explain(): string {
    return this.core.display.explain();
  }

  press(chord: string, options: WaitOptions): Promise<void> {
    return this.view.keyboard.press(chord, options);
  }
}
