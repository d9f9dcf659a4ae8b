// The one path of keys, the host's and injected ones alike: to the UI process's listeners, then to the seat.
import { announce } from "../../announce.js";
import {
  activeMask,
  LOCK_MASK,
  type Modifiers,
  maskOfKey,
  modifierKeys,
  NO_MODIFIERS,
} from "../../keyboard/modifiers.js";
import type { SeatKeyboard } from "../compositor/seat/keyboard.js";
import type { Focus } from "./focus.js";
import type { KeyboardLayout } from "./layout.js";
import { SPARE_MASK } from "./spare-keys.js";
import type { Stroke } from "./strokes.js";

export class KeyRouter {
  #hostModifiers = NO_MODIFIERS;
  readonly #hostKeys = new Set<number>();
  /** Injected keys that are down, each with the modifier that it is, if any. */
  readonly #injectedKeys = new Map<number, number>();
  #injectedLocks = 0;

  constructor(
    private readonly keyboard: SeatKeyboard,
    private readonly layout: KeyboardLayout,
    private readonly focus: Focus,
  ) {
    focus.onChange.add(() => {
      for (const code of this.#injectedKeys.keys()) this.release({ code, mask: 0 });
    });
  }

  /** The index of the layout that is in use. */
  get group(): number {
    return this.#hostModifiers.group;
  }

  /** The modifiers whose injected keys are down. */
  get injectedMask(): number {
    return [...this.#injectedKeys.values()].reduce((all, mask) => all | mask, 0);
  }

  isInjected({ code }: Stroke): boolean {
    return this.#injectedKeys.has(code);
  }

  hostKey(code: number, pressed: boolean): void {
    if (pressed) this.#hostKeys.add(code);
    else this.#hostKeys.delete(code);
    if (pressed) this.layout.reclaim(code);
    this.#route(code, pressed);
  }

  hostModifiers(modifiers: Modifiers): void {
    this.#hostModifiers = modifiers;
    this.restoreModifiers();
  }

  /** The host will report no release for what is down. */
  releaseHostKeys(): void {
    for (const code of this.#hostKeys) this.hostKey(code, false);
    this.hostModifiers({ ...this.#hostModifiers, depressed: 0, latched: 0 });
  }

  /** What the user happens to hold on the host has no effect on an injected key. */
  press({ code, mask, borrowed }: Stroke): void {
    if (this.#injectedKeys.has(code)) return;
    if (!borrowed) this.layout.reclaim(code);
    const modifier = maskOfKey(this.layout.describe(code, { ...NO_MODIFIERS, group: this.group }).key);
    const ignored = borrowed ? SPARE_MASK : 0;
    this.#setInjectedModifiers((this.injectedMask & ~ignored) | mask, this.#injectedLocks & ~ignored);
    const { view } = this.focus;
    this.#route(code, true);
    // A shortcut's listener may have moved the focus, which lets go of everything.
    if (this.focus.view !== view) this.keyboard.key(code, false);
    else this.#injectedKeys.set(code, modifier & ~LOCK_MASK);
    this.#injectedLocks ^= modifier & LOCK_MASK;
    if (modifier || this.focus.view !== view) this.restoreModifiers();
  }

  release({ code }: Stroke): void {
    if (!this.#injectedKeys.delete(code)) return;
    this.#route(code, false);
    this.restoreModifiers();
  }

  /** Gives exactly what the stroke means, whatever is held or locked. Call `restoreModifiers` afterwards. */
  tap({ code, mask, borrowed }: Stroke): void {
    if (!borrowed) this.layout.reclaim(code);
    this.#route(code, false);
    this.#setInjectedModifiers(mask, 0);
    this.#route(code, true);
    this.#route(code, false);
  }

  restoreModifiers(): void {
    const host = this.#hostModifiers;
    const [depressed, locked] = [host.depressed | this.injectedMask, host.locked ^ this.#injectedLocks];
    this.keyboard.setModifiers({ ...host, depressed, locked });
  }

  #setInjectedModifiers(depressed: number, locked: number): void {
    this.keyboard.setModifiers({ depressed, latched: 0, locked, group: this.group });
  }

  /** The seat ignores the release of a key whose press it never got. */
  #route(code: number, pressed: boolean): void {
    if (!pressed || this.#passesListeners(code)) this.keyboard.key(code, pressed);
  }

  #passesListeners(code: number): boolean {
    const [view, window] = [this.focus.view?.events, this.focus.window?.events];
    if (!view?.listenerCount("keydown") && !window?.listenerCount("keydown")) return true;
    const { modifiers } = this.keyboard;
    const description = this.layout.describe(code, modifiers);
    const event = {
      ...description,
      ...modifierKeys(activeMask(modifiers) | maskOfKey(description.key)),
      defaultPrevented: false,
      preventDefault(): void {
        event.defaultPrevented = true;
      },
    };
    announce(() => view?.emit("keydown", event));
    announce(() => window?.emit("keydown", event));
    return !event.defaultPrevented;
  }
}
