import { chmodSync, existsSync, mkdirSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { messageOf, SpawnError } from "../../../../errors.js";
import { system } from "../../../../system/system.js";

const SOCKET_FOLDER = "/tmp/.X11-unix";
/** Well above the numbers that desktops, ssh and xvfb-run count up from. */
const FIRST_DISPLAY = 2000;
const MOST_DISPLAYS = 4096;

/**
 * The sockets of an X display with a free number. Binding the abstract one claims the number in one step, and
 * the kernel frees it however we end. For clients that know only files, a link leads into our private folder.
 */
export class X11Sockets {
  readonly number: number;
  /** They listen. */
  readonly descriptors: number[] = [];
  #link: string | undefined;

  constructor(folder: string) {
    const path = join(folder, "x11");
    try {
      this.descriptors.push(system().tieToThread(system().listen(path)));
      this.number = this.#claimNumber(path);
    } catch (cause) {
      this.close();
      throw new SpawnError(`Cannot open an X11 display: ${messageOf(cause)}.`, { cause });
    }
  }

  close(): void {
    if (this.#link) removeLink(this.#link);
    this.#link = undefined;
    for (const fd of this.descriptors.splice(0)) system().close(fd);
  }

  #claimNumber(target: string): number {
    for (let number = FIRST_DISPLAY; number < FIRST_DISPLAY + MOST_DISPLAYS; number++) {
      const path = `${SOCKET_FOLDER}/X${number}`;
      // A server in another network namespace shows only by its files.
      if (existsSync(path) || existsSync(`/tmp/.X${number}-lock`)) continue;
      try {
        this.descriptors.push(system().tieToThread(system().listen(`\0${path}`)));
      } catch (error) {
        if (error instanceof Error && "errno" in error && error.errno === constants.errno.EADDRINUSE)
          continue;
        throw error;
      }
      this.#makeLink(path, target);
      return number;
    }
    throw new Error(`all ${MOST_DISPLAYS} numbers from :${FIRST_DISPLAY} on are taken`);
  }

  #makeLink(path: string, target: string): void {
    try {
      if (mkdirSync(SOCKET_FOLDER, { recursive: true })) chmodSync(SOCKET_FOLDER, 0o1777);
      // A run that was killed leaves a link to nothing.
      removeLink(path);
      symlinkSync(target, path);
      this.#link = path;
    } catch {
      // Xlib and xcb try the abstract socket first, so nearly every program does without.
    }
  }
}

function removeLink(path: string): void {
  try {
    readlinkSync(path);
    rmSync(path);
  } catch {
    // There is none, or it is another user's.
  }
}
