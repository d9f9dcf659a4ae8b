// zwp_virtual_keyboard_manager_v1. Each is a keyboard of its own, with its own keymap, that types into its
// client's view. It works whether or not that view has the seat's keyboard, and takes that from nobody.
import { fstatSync, readSync } from "node:fs";
import { NO_MODIFIERS } from "../../../keyboard/modifiers.js";
import { WlKeyboardKeymapFormat, ZwpVirtualKeyboardV1Error } from "../../../wayland/generated/enums.js";
import {
  ZwpVirtualKeyboardManagerV1,
  type ZwpVirtualKeyboardV1,
  type ZwpVirtualKeyboardV1Requests,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { type ProgramGlobals, type ProgramView, viewLimit } from "../program-globals.js";
import { type KeymapSource, SeatKeyboard } from "./keyboard.js";
import { MOST_DEVICES } from "./seat-client.js";

/** Three times a keymap of four full layouts. */
const MOST_KEYMAP_BYTES = 256 * 1024;
/** They are all listed in one wl_keyboard.enter. */
const MOST_HELD_KEYS = 256;

export function addVirtualKeyboard(globals: ProgramGlobals, main: SeatKeyboard): void {
  const count = viewLimit(MOST_DEVICES, "virtual keyboards");
  globals.add(ZwpVirtualKeyboardManagerV1, (factory, view) =>
    factory.implement({
      createVirtualKeyboard(_seat, resource) {
        count(view, resource);
        resource.implement(new VirtualKeyboard(resource, view, main));
      },
    }),
  );
}

class VirtualKeyboard implements ZwpVirtualKeyboardV1Requests {
  readonly #settings: { keymap: string; readonly repeat: KeymapSource["repeat"] };
  readonly #keyboard: SeatKeyboard;

  constructor(
    private readonly resource: ZwpVirtualKeyboardV1,
    private readonly view: ProgramView,
    main: SeatKeyboard,
  ) {
    this.#settings = { keymap: "", repeat: main.repeat };
    const keyboard = new SeatKeyboard(this.#settings, { main, owner: resource.client });
    this.#keyboard = keyboard;
    resource.onDispose(() => {
      if (keyboard.focus !== view.keyboardTarget) keyboard.setFocus(undefined);
      for (const code of keyboard.held) keyboard.key(code, false);
      keyboard.setModifiers(NO_MODIFIERS);
      keyboard.setFocus(undefined);
      keyboard.close();
    });
  }

  /** The text is passed on and never compiled here. It can harm only the programs in its own view. */
  keymap(format: number, fd: number, size: number): void {
    if (size > MOST_KEYMAP_BYTES)
      throw ProtocolError.exhausted(`a keymap may be at most ${MOST_KEYMAP_BYTES} bytes, not ${size}`);
    const text = format === WlKeyboardKeymapFormat.xkbV1 ? readText(fd, size) : "";
    if (!text) throw this.#noKeymap("the keymap must be a readable file with text in xkb's format");
    this.#settings.keymap = text;
  }

  key(_time: number, code: number, state: number): void {
    const keyboard = this.#aimed();
    keyboard.key(code, state !== 0);
    if (keyboard.held.length > MOST_HELD_KEYS)
      throw ProtocolError.exhausted(`a virtual keyboard may hold at most ${MOST_HELD_KEYS} keys`);
  }

  modifiers(depressed: number, latched: number, locked: number, group: number): void {
    this.#aimed().setModifiers({ depressed, latched, locked, group });
  }

  #aimed(): SeatKeyboard {
    if (!this.#settings.keymap) throw this.#noKeymap("a keymap must come before any key");
    const target = this.view.keyboardTarget;
    this.#keyboard.setFocus(target?.resource.alive ? target : undefined);
    return this.#keyboard;
  }

  #noKeymap(message: string): ProtocolError {
    return new ProtocolError(this.resource, ZwpVirtualKeyboardV1Error.noKeymap, message);
  }
}

/** Empty for anything but a file, since reading that might block. */
function readText(fd: number, size: number): string {
  try {
    if (!fstatSync(fd).isFile()) return "";
    const bytes = Buffer.alloc(size + 1);
    readSync(fd, bytes, 0, size, 0);
    return bytes.toString("utf8", 0, bytes.indexOf(0));
  } catch {
    return "";
  }
}
