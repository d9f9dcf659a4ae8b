import { closeSync, openSync } from "node:fs";
import { system } from "../../../system/system.js";
import { WlKeyboardKeymapFormat } from "../../../wayland/generated/enums.js";
import type { KeyReceiver } from "./seat-client.js";

const PRIVATE_MAPPING_VERSION = 7;

/** Keeps the last keymap in one sealed file, which all clients share. */
export class KeymapFile {
  #file: { readonly text: string; readonly fd: number; readonly size: number } | undefined;
  #closed = false;

  send(keyboard: KeyReceiver, text: string): void {
    if (this.#file?.text !== text) {
      this.#drop();
      const bytes = Buffer.from(`${text}\0`);
      const fd = system().tieToThread(system().createConstantMemory("mullion-keymap", bytes));
      this.#file = { text, fd, size: bytes.length };
    }
    const { fd, size } = this.#file;
    const readOnly = keyboard.version < PRIVATE_MAPPING_VERSION ? reopenReadOnly(fd) : undefined;
    keyboard.sendKeymap(WlKeyboardKeymapFormat.xkbV1, readOnly ?? fd, size);
    if (readOnly !== undefined) closeSync(readOnly);
    if (this.#closed) this.#drop();
  }

  /** A keymap that was waiting for its client can still be sent afterwards. */
  close(): void {
    this.#closed = true;
    this.#drop();
  }

  #drop(): void {
    if (this.#file) system().close(this.#file.fd);
    this.#file = undefined;
  }
}

/** Older clients may ask for MAP_SHARED, which Linux refuses on a sealed file that is open for writing. */
function reopenReadOnly(fd: number): number | undefined {
  try {
    return openSync(`/proc/self/fd/${fd}`, "r");
  } catch {
    return undefined;
  }
}
