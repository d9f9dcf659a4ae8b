import { fstatSync, opendirSync, readlinkSync, statSync } from "node:fs";
import type { Size } from "../../geometry.js";
import { system } from "../../system/system.js";
import type { WlShmPool } from "../../wayland/generated/server.js";

/** A smaller buffer is as cheap to copy. */
const LEAST_AREA = 128 * 128;
const MOST_ATTEMPTS = 3;
const MOST_DESCRIPTORS = 1024;
/** Looking at descriptors takes at most one part in this many of the UI process's time. */
const TIME_SHARE = 10;

let nextLook = 0;

/**
 * Seals a pool's file against shrinking for a client that has not, as Mesa's software drivers do not. Only
 * a sealed file can go to a host. We wait until the client has destroyed the pool and closed the file, since
 * after that it can neither shrink nor seal it, and so cannot tell the difference.
 */
export class PoolSealing {
  #attempts = 0;

  constructor(
    private readonly pool: WlShmPool,
    private readonly fd: number,
  ) {}

  /** A buffer of the pool has been committed. */
  attempt({ width, height }: Size): "done" | "later" {
    if (this.#attempts >= MOST_ATTEMPTS || width * height < LEAST_AREA) return "done";
    const start = performance.now();
    if (start < nextLook) return "later";
    this.#attempts++;
    const abandoned = !this.pool.alive && !mayHaveOpen(this.pool.client.pid, this.fd);
    nextLook = start + TIME_SHARE * (performance.now() - start);
    if (!abandoned) return "later";
    this.#attempts = MOST_ATTEMPTS;
    system().sealAgainstShrinking(this.fd);
    return "done";
  }
}

function mayHaveOpen(pid: number, fd: number): boolean {
  try {
    const { dev, ino } = fstatSync(fd);
    const folder = opendirSync(`/proc/${pid}/fd`);
    try {
      for (let count = 0; count < MOST_DESCRIPTORS; count++) {
        const entry = folder.readSync();
        if (!entry) return false;
        const path = `${folder.path}/${entry.name}`;
        // Only a memfd is asked for its number: a file of another kind may lie on a server that has hung.
        const file =
          readlinkOrNothing(path).startsWith("/memfd:") && statSync(path, { throwIfNoEntry: false });
        if (file && file.dev === dev && file.ino === ino) return true;
      }
    } finally {
      folder.closeSync();
    }
  } catch {
    // The process is another user's, or in another namespace.
  }
  return true;
}

function readlinkOrNothing(path: string): string {
  try {
    return readlinkSync(path);
  } catch {
    return "";
  }
}
