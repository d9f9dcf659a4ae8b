// wl_keyboard. Clients repeat keys and apply the keymap themselves. The seat has one keyboard, and each virtual
// keyboard is another. A client cannot tell them apart: it gets each one's keymap and modifiers before its keys.
import { type Modifiers, NO_MODIFIERS, sameModifiers } from "../../../keyboard/modifiers.js";
import { Listeners } from "../../../listeners.js";
import { WlKeyboardKeyState } from "../../../wayland/generated/enums.js";
import type { WlKeyboard } from "../../../wayland/generated/server.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Surface } from "../surface.js";
import { eventTime } from "./area.js";
import { KeymapFile } from "./keymap-file.js";
import { type KeyReceiver, SeatClient } from "./seat-client.js";

/** Read only once a client has a keyboard, so that it can put off compiling a keymap. */
export interface KeymapSource {
  /** In xkb's text format. */
  readonly keymap: string;
  /** Keys a second, and milliseconds before the first repeat. */
  readonly repeat: { readonly rate: number; readonly delay: number };
}

const told = new WeakMap<KeyReceiver, KeymapSource & { readonly modifiers: Modifiers | undefined }>();

export class SeatKeyboard {
  /** Another client is about to get the focus. */
  readonly onEnteringClient = new Listeners<[SeatClient]>();
  readonly onFocus = new Listeners();
  readonly #settings: KeymapSource;
  readonly #file = new KeymapFile();
  /** The keys that are down, each with the input method's grab that took its press, if one did. */
  readonly #keys = new Map<number, KeyReceiver | undefined>();
  #modifiers = NO_MODIFIERS;
  #focus: Surface | undefined;

  /** @param virtual The seat's own keyboard, and the client that types on this one. */
  constructor(
    settings: KeymapSource,
    private readonly virtual?: { readonly main: SeatKeyboard; readonly owner: Client },
  ) {
    this.#settings = settings;
  }

  get focus(): Surface | undefined {
    return this.#focus;
  }

  get modifiers(): Modifiers {
    return this.#modifiers;
  }

  /** Has the keymap compiled now, for a client that is still starting and will ask for it. */
  prepareKeymap(): void {
    void this.#settings.keymap;
  }

  get repeat(): KeymapSource["repeat"] {
    return this.#settings.repeat;
  }

  get held(): number[] {
    return [...this.#keys.keys()];
  }

  /** The client that has the focus. */
  get client(): SeatClient | undefined {
    return this.#focus && SeatClient.of(this.#focus);
  }

  add(resource: WlKeyboard): void {
    const client = SeatClient.of(resource);
    client.keyboards.add(resource);
    this.introduce(resource);
    if (client.keyboardFocus) this.#sendEnter(client.keyboardFocus, [resource]);
  }

  /** Sends the keymap and the repeat rate, unless it has them. A new keymap resets its modifiers. */
  introduce(receiver: KeyReceiver): void {
    const { keymap, repeat } = this.#settings;
    const { outbox } = SeatClient.of(receiver);
    const last = told.get(receiver);
    const hasKeymap = last?.keymap === keymap;
    told.set(receiver, { keymap, repeat, modifiers: hasKeymap ? last.modifiers : undefined });
    if (!hasKeymap) outbox.post({ send: () => this.#file.send(receiver, keymap), size: keymap.length });
    if (last?.repeat !== repeat) outbox.post(() => receiver.sendRepeatInfo(repeat.rate, repeat.delay));
  }

  setFocus(surface: Surface | undefined): void {
    const previousClient = this.client;
    if (surface === this.#focus) return;
    if (previousClient && previousClient !== this.virtual?.main.client) leave(previousClient);
    this.#focus = surface;
    const { client } = this;
    if (client && client !== previousClient) this.onEnteringClient.emit(client);
    if (client) this.#enter(client);
    this.onFocus.emit();
  }

  key(code: number, pressed: boolean): void {
    if (pressed === this.#keys.has(code)) return;
    const { client } = this;
    if (client) this.#enter(client);
    const grab = pressed ? this.#grab : this.#keys.get(code);
    if (pressed) this.#keys.set(code, grab);
    else this.#keys.delete(code);
    if (!client) return;
    const receivers = grab ? [grab] : client.keyboards.all;
    const owner = grab ? SeatClient.of(grab) : client;
    this.#update(receivers);
    const [serial, time] = [owner.nextActionSerial(), eventTime()];
    const state = WlKeyboardKeyState[pressed ? "pressed" : "released"];
    owner.post(receivers, (receiver) => receiver.sendKey(serial, time, code, state));
  }

  setModifiers(modifiers: Modifiers): void {
    if (sameModifiers(modifiers, this.#modifiers)) return;
    this.#modifiers = modifiers;
    this.settingsChanged();
  }

  /** Tells the client that has the focus. The others hear when they get it. */
  settingsChanged(): void {
    const [{ client }, grab] = [this, this.#grab];
    if (!client) return;
    this.#enter(client);
    this.#update(grab ? [grab] : client.keyboards.all);
  }

  close(): void {
    this.#file.close();
  }

  /** What an input method passes on must not come back to it. */
  get #grab(): KeyReceiver | undefined {
    const grab = this.client?.keyGrab;
    return grab?.client === this.virtual?.owner ? undefined : grab;
  }

  /** Another keyboard may have entered the client, or left it, since this one last spoke to it. */
  #enter(client: SeatClient): void {
    const surface = this.#focus;
    if (!surface || client.keyboardFocus === surface) return;
    leave(client);
    this.#sendEnter(surface, client.keyboards.all);
    client.keyboardFocus = surface;
    client.onKeyboardFocus.emit();
  }

  #sendEnter(surface: Surface, keyboards: readonly WlKeyboard[]): void {
    const client = SeatClient.of(surface);
    // What is held is no business of a client that another keyboard has entered.
    const isOurs = surface === this.#focus;
    const [serial, keys] = [client.nextActionSerial(), Uint32Array.from(isOurs ? this.held : [])];
    for (const keyboard of keyboards) this.introduce(keyboard);
    client.post(keyboards, (keyboard) => {
      if (surface.resource.alive) keyboard.sendEnter(serial, surface.resource, keys);
    });
    for (const keyboard of keyboards) this.#sendModifiers(keyboard, isOurs ? this.#modifiers : NO_MODIFIERS);
  }

  #update(receivers: readonly KeyReceiver[]): void {
    for (const receiver of receivers) {
      this.introduce(receiver);
      const known = told.get(receiver)?.modifiers;
      if (!known || !sameModifiers(known, this.#modifiers)) this.#sendModifiers(receiver, this.#modifiers);
    }
  }

  #sendModifiers(receiver: KeyReceiver, modifiers: Modifiers): void {
    const { keymap, repeat } = this.#settings;
    told.set(receiver, { keymap, repeat, modifiers });
    const client = SeatClient.of(receiver);
    const serial = client.nextSerial();
    const { depressed, latched, locked, group } = modifiers;
    client.outbox.post(() => receiver.sendModifiers(serial, depressed, latched, locked, group));
  }
}

function leave(client: SeatClient): void {
  const surface = client.keyboardFocus;
  if (!surface) return;
  const serial = client.nextSerial();
  client.post(client.keyboards.all, (keyboard) => {
    if (surface.resource.alive) keyboard.sendLeave(serial, surface.resource);
  });
  client.keyboardFocus = undefined;
  client.onKeyboardFocus.emit();
}
