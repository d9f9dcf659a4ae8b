import { rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf, SpawnError } from "../../../errors.js";
import { type FdWatch, READABLE, system } from "../../../system/system.js";
import { createPrivateFolder } from "./private-folder.js";

const RETRY_MS = 100;

/** A listening Wayland socket in a folder of its own. */
export class DisplaySocket {
  readonly folder: string;
  /** It has the default name, so a program that drops WAYLAND_DISPLAY finds it all the same. */
  readonly path: string;
  readonly #fd: number;
  readonly #watch: FdWatch;
  #retry: NodeJS.Timeout | undefined;

  /** `onConnection` takes the descriptor. */
  constructor(env: NodeJS.ProcessEnv, onConnection: (fd: number) => void) {
    this.folder = createPrivateFolder(env);
    this.path = join(this.folder, "wayland-0");
    try {
      this.#fd = system().tieToThread(system().listen(this.path));
    } catch (cause) {
      this.#removeFolder();
      throw new SpawnError(`Cannot listen at ${this.path}: ${messageOf(cause)}.`, { cause });
    }
    this.#watch = new (system().FdWatch)(this.#fd, () => {
      try {
        const fd = system().accept(this.#fd);
        if (fd !== undefined) onConnection(fd);
      } catch {
        // We are out of descriptors. The connection stays queued, and would wake us without end.
        this.#watch.setEvents(0);
        this.#retry = setTimeout(() => this.#watch.setEvents(READABLE), RETRY_MS);
      }
    });
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#watch.close();
    system().close(this.#fd);
    this.#removeFolder();
  }

  /** The reaper does this, unless it never started or was killed. */
  #removeFolder(): void {
    try {
      rmSync(this.folder, { recursive: true, force: true });
    } catch {
      // The program left something there that this user cannot remove.
    }
  }
}
