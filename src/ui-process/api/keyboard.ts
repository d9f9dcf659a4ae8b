import { maskOfKey, NO_MODIFIERS } from "../../keyboard/modifiers.js";
import type { WaitOptions } from "../../wait.js";
import { handled } from "../input/delivery.js";
import { focusOn, type InjectionTarget, inject } from "../input/injection.js";
import type { Input } from "../input/input.js";
import { keysOfText, splitChord, strokeOfName } from "../input/key-names.js";
import type { Stroke } from "../input/strokes.js";
import { compose, insertText, type Typist, typeKeys } from "../input/typing.js";

/**
 * The keyboard. Pressing a key gives the view the focus. Keys are named as in the DOM: by meaning ("a", "A",
 * "Enter", "Control") or by place ("KeyA", "ShiftRight"). Each call resolves when the page or program has
 * handled it.
 */
export class Keyboard {
  readonly #target: InjectionTarget;
  /** The text that is being typed, and the calls that wait behind it. */
  #busy: Promise<unknown> | undefined;
  /** A name may stand for another key by the time that it is released. */
  readonly #held = new Map<string, Stroke>();

  /** @internal */
  constructor(target: InjectionTarget) {
    this.#target = target;
  }

  /** Presses and releases a key, or a chord such as "Control+Shift+T". */
  press(chord: string, options?: WaitOptions): Promise<void> {
    return this.#inTurn(options, (input) => {
      const { keys, layout } = input;
      let held = keys.injectedMask;
      const strokes = splitChord(chord).map((name) => {
        const stroke = strokeOfName(layout, keys.group, name, held);
        held |= maskOfKey(layout.describe(stroke.code, NO_MODIFIERS).key);
        return stroke;
      });
      focusOn(this.#target);
      const fresh = strokes.filter((stroke) => !keys.isInjected(stroke));
      try {
        for (const stroke of fresh) keys.press(stroke);
      } finally {
        for (const stroke of fresh.reverse()) keys.release(stroke);
        keys.restoreModifiers();
      }
    });
  }

  /** Holds a key until `up`, or until the view loses the focus. It repeats as a real one does. */
  down(key: string, options?: WaitOptions): Promise<void> {
    return this.#inTurn(options, (input) => {
      const stroke = strokeOf(input, key);
      focusOn(this.#target);
      this.#held.set(key, stroke);
      input.keys.press(stroke);
    });
  }

  /** Releases a key, if it is down. */
  up(key: string, options?: WaitOptions): Promise<void> {
    return this.#inTurn(options, (input) => {
      input.keys.release(this.#held.get(key) ?? strokeOf(input, key));
      this.#held.delete(key);
    });
  }

  /** Types any Unicode text, whatever the layout and whatever is held. A newline is Enter. */
  type(text: string, options?: WaitOptions): Promise<void> {
    return this.#enter(options, (typist) => typeKeys(typist, keysOfText(text)));
  }

  /**
   * Shows text at the caret of the program's text field, as an input method does while the user is composing.
   * It replaces what was being composed, and "" takes that away. Rejects if no field is active.
   */
  compose(text: string, options?: WaitOptions): Promise<void> {
    return this.#enter(options, (typist) => compose(typist, text));
  }

  /**
   * Puts text into the program's text field with no key events, as an input method does, in place of what was
   * being composed. Where no field is active, as in a page, the text is typed instead.
   */
  insertText(text: string, options?: WaitOptions): Promise<void> {
    return this.#enter(options, (typist) => insertText(typist, text));
  }

  #enter(options: WaitOptions | undefined, act: (typist: Typist) => Promise<void>): Promise<void> {
    const { view } = this.#target;
    const focus = (): void => focusOn(this.#target);
    return this.#inTurn(options, (input, givenUp) =>
      act({ input, givenUp, name: view.name, focus, handled: () => handled(view) }),
    );
  }

  #inTurn(
    options: WaitOptions | undefined,
    act: (input: Input, givenUp: AbortSignal) => Promise<void> | void,
  ): Promise<void> {
    return inject(this.#target, options, async (input, givenUp) => {
      const run = (): Promise<void> | void => (givenUp.aborted ? undefined : act(input, givenUp));
      const acting = this.#busy ? this.#busy.then(run) : run();
      if (acting) this.#waitBehind(acting);
      await acting;
      await handled(this.#target.view);
    });
  }

  #waitBehind(acting: Promise<void>): void {
    const done = (): void => {
      if (this.#busy === busy) this.#busy = undefined;
    };
    const busy = acting.then(done, done);
    this.#busy = busy;
  }
}

function strokeOf({ keys, layout }: Input, key: string): Stroke {
  return strokeOfName(layout, keys.group, key, keys.injectedMask);
}
