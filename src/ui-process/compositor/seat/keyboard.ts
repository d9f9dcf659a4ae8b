// wl_keyboard. Clients repeat keys and apply the keymap themselves.
import { type Modifiers, NO_MODIFIERS, sameModifiers } from "../../../keyboard/modifiers.js";
import { Listeners } from "../../../listeners.js";
import { WlKeyboardKeyState } from "../../../wayland/generated/enums.js";
import type { WlKeyboard } from "../../../wayland/generated/server.js";
import type { Surface } from "../surface.js";
import { eventTime } from "./area.js";
import { KeymapFile } from "./keymap-file.js";
import { SeatClient } from "./seat-client.js";

/** Read only once a client has a keyboard, so that it can put off compiling a keymap. */
export interface KeymapSource {
  /** In xkb's text format. */
  readonly keymap: string;
  /** Keys a second, and milliseconds before the first repeat. */
  readonly repeat: { readonly rate: number; readonly delay: number };
}

export class SeatKeyboard {
  /** Another client is about to get the focus. */
  readonly onEnteringClient = new Listeners<[SeatClient]>();
  readonly onFocus = new Listeners();
  readonly #settings: KeymapSource;
  readonly #file = new KeymapFile();
  readonly #told = new WeakMap<WlKeyboard, KeymapSource>();
  readonly #keys = new Set<number>();
  #modifiers = NO_MODIFIERS;
  #focus: Surface | undefined;

  constructor(settings: KeymapSource) {
    this.#settings = settings;
  }

  get focus(): Surface | undefined {
    return this.#focus;
  }

  get modifiers(): Modifiers {
    return this.#modifiers;
  }

  /** The client that has the focus. */
  get client(): SeatClient | undefined {
    return this.#focus && SeatClient.of(this.#focus);
  }

  add(resource: WlKeyboard): void {
    const client = SeatClient.of(resource);
    client.keyboards.add(resource);
    this.#sendSettings(client);
    if (this.#focus?.client === resource.client) this.#sendEnter(this.#focus, [resource]);
  }

  setFocus(surface: Surface | undefined): void {
    const [before, previousClient] = [this.#focus, this.client];
    if (surface === before) return;
    if (before && previousClient) {
      const serial = previousClient.nextSerial();
      previousClient.post(previousClient.keyboards.all, (keyboard) => {
        if (before.resource.alive) keyboard.sendLeave(serial, before.resource);
      });
    }
    this.#focus = surface;
    const { client } = this;
    if (surface && client) {
      if (client !== previousClient) this.onEnteringClient.emit(client);
      this.#sendSettings(client);
      this.#sendEnter(surface, client.keyboards.all);
    }
    this.onFocus.emit();
  }

  key(code: number, pressed: boolean): void {
    if (pressed === this.#keys.has(code)) return;
    if (pressed) this.#keys.add(code);
    else this.#keys.delete(code);
    const { client } = this;
    if (!client) return;
    const [serial, time] = [client.nextActionSerial(), eventTime()];
    const state = WlKeyboardKeyState[pressed ? "pressed" : "released"];
    client.post(client.keyboards.all, (keyboard) => keyboard.sendKey(serial, time, code, state));
  }

  setModifiers(modifiers: Modifiers): void {
    if (sameModifiers(modifiers, this.#modifiers)) return;
    this.#modifiers = modifiers;
    const { client } = this;
    if (client) this.#sendModifiers(client, client.keyboards.all);
  }

  /** Tells the client that has the focus. The others hear when they get it. */
  settingsChanged(): void {
    const { client } = this;
    if (client && this.#sendSettings(client)) this.#sendModifiers(client, client.keyboards.all);
  }

  close(): void {
    this.#file.close();
  }

  /** Returns whether any keyboard got a new keymap, which resets its modifiers. */
  #sendSettings(client: SeatClient): boolean {
    let sentKeymap = false;
    for (const keyboard of client.keyboards.all) {
      const { keymap, repeat } = this.#settings;
      const told = this.#told.get(keyboard);
      this.#told.set(keyboard, { keymap, repeat });
      if (told?.keymap !== keymap) {
        client.outbox.post(() => this.#file.send(keyboard, keymap));
        sentKeymap = true;
      }
      if (told?.repeat !== repeat)
        client.outbox.post(() => keyboard.sendRepeatInfo(repeat.rate, repeat.delay));
    }
    return sentKeymap;
  }

  #sendEnter(surface: Surface, keyboards: readonly WlKeyboard[]): void {
    const client = SeatClient.of(surface);
    const [serial, keys] = [client.nextActionSerial(), Uint32Array.from(this.#keys)];
    client.post(keyboards, (keyboard) => {
      if (surface.resource.alive) keyboard.sendEnter(serial, surface.resource, keys);
    });
    this.#sendModifiers(client, keyboards);
  }

  #sendModifiers(client: SeatClient, keyboards: readonly WlKeyboard[]): void {
    const serial = client.nextSerial();
    const { depressed, latched, locked, group } = this.#modifiers;
    client.post(keyboards, (keyboard) => keyboard.sendModifiers(serial, depressed, latched, locked, group));
  }
}
