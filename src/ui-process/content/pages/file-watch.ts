import { type FSWatcher, realpath, watch } from "node:fs";
import { basename, dirname } from "node:path";

/** An editor's save is several changes in a row. */
const QUIET_MS = 50;
/** The list comes from a web process. */
const MOST_FILES = 1000;

/** Tells when any of some files is saved. It watches their folders, since editors replace files. */
export class FileWatch {
  readonly #folders = new Map<string, { readonly watcher: FSWatcher; readonly names: Set<string> }>();
  readonly #onSave: () => void;
  readonly #following = new Set<string>();
  #files = 0;
  #quiet: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(onSave: () => void) {
    this.#onSave = onSave;
  }

  /** Saving through a symbolic link changes the file that it leads to, so both are watched. */
  add(path: string): void {
    if (!this.#add(path) || this.#following.has(path) || this.#following.size >= MOST_FILES) return;
    this.#following.add(path);
    realpath.native(path, (error, real) => {
      this.#following.delete(path);
      if (!error) this.#add(real);
    });
  }

  /** False if there is no room for it. */
  #add(path: string): boolean {
    if (this.#closed || this.#files >= MOST_FILES) return false;
    const names = this.#watch(dirname(path));
    if (names && !names.has(basename(path))) this.#files++;
    return Boolean(names?.add(basename(path)));
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#quiet);
    for (const { watcher } of this.#folders.values()) watcher.close();
  }

  /** Undefined for a folder that is not there. */
  #watch(folder: string): Set<string> | undefined {
    const known = this.#folders.get(folder);
    if (known) return known.names;
    const names = new Set<string>();
    try {
      const watcher = watch(folder, (_event, name) => {
        if (name !== null && !names.has(name)) return;
        clearTimeout(this.#quiet);
        this.#quiet = setTimeout(this.#onSave, QUIET_MS);
      });
      this.#folders.set(folder, { watcher: watcher.on("error", () => watcher.close()), names });
      return names;
    } catch {
      return undefined;
    }
  }
}
