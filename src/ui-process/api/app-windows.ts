import { InvalidStateError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import type { WaitOptions } from "../../wait.js";
import type { Finder } from "../accessibility/finder.js";
import type { ProgramScreen, ScreenWindow } from "../accessibility/screen.js";
import type { AppOutputs } from "./app-outputs.js";
import type { LocatorSource } from "./locator.js";
import type { View } from "./view.js";
import { findWindow, WindowHandle, type WindowQuery } from "./window-handle.js";

/** The side of a program that its windows need. */
export interface WindowOwner extends Pick<ProgramScreen, "windows" | "explain"> {
  readonly outputs: AppOutputs;
  /** Undefined while it runs. */
  end(): Error | undefined;
}

/** What an App's window handles and locators stand on. */
export class AppWindows implements ProgramScreen, LocatorSource {
  readonly #finder: Finder | undefined;
  readonly #handles = new WeakMap<ScreenWindow, WindowHandle>();

  constructor(
    readonly view: View,
    buses: { finderFor(screen: ProgramScreen): Finder } | undefined,
    private readonly owner: WindowOwner,
  ) {
    this.#finder = buses?.finderFor(this);
  }

  get finder(): Finder {
    if (this.#finder) return this.#finder;
    throw new InvalidStateError(
      "Locators need the accessibility bus. Pass { accessibility: true } to view.run, or --accessibility to mullion run.",
    );
  }

  get handles(): WindowHandle[] {
    return this.windows().map((window) => this.#handleOf(window));
  }

  get ended(): boolean {
    return this.owner.end() !== undefined;
  }

  get size(): Size {
    const { width, height } = this.view.bounds;
    return { width, height };
  }

  async waitFor(query: WindowQuery): Promise<WindowHandle> {
    return this.#handleOf(await findWindow(this, query));
  }

  windows(): readonly ScreenWindow[] {
    return this.owner.windows();
  }

  assertLive(): void {
    const end = this.owner.end();
    if (end) throw end;
  }

  explain(): string {
    return this.owner.explain();
  }

  press(chord: string, options: WaitOptions): Promise<void> {
    return this.view.keyboard.press(chord, options);
  }

  #handleOf(window: ScreenWindow): WindowHandle {
    const handle = this.#handles.get(window) ?? new WindowHandle(this, this, window, this.owner.outputs);
    this.#handles.set(window, handle);
    return handle;
  }
}
