import { describeKey, type KeyDescription } from "../../keyboard/describe-key.js";
import { activeMask, type Modifiers } from "../../keyboard/modifiers.js";
import { compileKeymap, type Keymap } from "../../keyboard/xkb.js";
import { Listeners } from "../../listeners.js";
import type { KeymapSource } from "../compositor/seat/keyboard.js";
import type { HostKeyboard } from "../hosts/host.js";
import { isSpareKey, SPARE_PLACES, spareIndex, spareStroke, withSpareKeys } from "./spare-keys.js";
import { type Stroke, strokesOf } from "./strokes.js";

const DEFAULT_REPEAT = { rate: 25, delay: 600 };

/**
 * The keymap that clients get: the host's, or xkb's default, with the characters that were typed
 * and that it lacks on spare keys. Nothing is compiled until it must be.
 */
export class KeyboardLayout implements KeymapSource {
  readonly onChange = new Listeners();
  readonly #host: HostKeyboard | undefined;
  #compiled: Keymap | undefined;
  #text: string | undefined;
  /** By layout index. */
  readonly #strokes = new Map<number, ReadonlyMap<string, Stroke>>();
  #spares: readonly string[] = [];

  constructor(host: HostKeyboard | undefined) {
    this.#host = host;
    host?.onChange.add(() => {
      this.close();
      this.onChange.emit();
    });
  }

  get keymap(): string {
    this.#text ??= this.#host?.keymap ?? this.#keymap.text();
    return this.#text;
  }

  get repeat(): KeymapSource["repeat"] {
    return this.#host?.repeat ?? DEFAULT_REPEAT;
  }

  describe(code: number, modifiers: Modifiers): KeyDescription {
    const spare = this.#spares[spareIndex(code, activeMask(modifiers))];
    return spare ? { key: spare, code: "Unidentified" } : describeKey(this.#keymap, code, modifiers);
  }

  /** How to get a KeyboardEvent.key from the layout's own keys. */
  ownStroke(key: string, group: number): Stroke | undefined {
    const strokes = this.#strokes.get(group) ?? strokesOf(this.#keymap, group);
    this.#strokes.set(group, strokes);
    return strokes.get(key);
  }

  /**
   * How to get any character, on a key that is added for it if need be.
   *
   * @param upcoming What will be typed next. A new keymap takes in as much of it as fits.
   */
  characterStroke(character: string, group: number, upcoming: () => Iterable<string> = () => []): Stroke {
    const own = this.ownStroke(character, group);
    if (own) return own;
    if (!this.#spares.includes(character)) {
      const spares = new Set(this.#spares.length < SPARE_PLACES ? this.#spares : []).add(character);
      for (const next of upcoming()) {
        if (spares.size >= SPARE_PLACES) break;
        if (!this.ownStroke(next, group)) spares.add(next);
      }
      this.#spares = [...spares];
      this.#text = withSpareKeys(this.#keymap.text(), this.#spares);
      this.onChange.emit();
    }
    return spareStroke(this.#spares.indexOf(character));
  }

  /** Whether typing it would take other characters off the spare keys. */
  displaces(character: string, group: number): boolean {
    const spares = this.#spares;
    return spares.length >= SPARE_PLACES && !spares.includes(character) && !this.ownStroke(character, group);
  }

  /** A key is about to be pressed for what the layout itself has on it. */
  reclaim(code: number): void {
    if (this.#spares.length === 0 || !isSpareKey(code)) return;
    this.#spares = [];
    this.#text = undefined;
    this.onChange.emit();
  }

  /** Frees what was compiled. */
  close(): void {
    this.#compiled?.close();
    this.#compiled = this.#text = undefined;
    this.#strokes.clear();
    this.#spares = [];
  }

  get #keymap(): Keymap {
    this.#compiled ??= compileKeymap(this.#host?.keymap);
    return this.#compiled;
  }
}
