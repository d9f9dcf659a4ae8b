// xcb reads XAUTHORITY from the real environment, but a UI process may be given another.
import { closeSync, openSync } from "node:fs";
import { hostname } from "node:os";
import { withSmallFile } from "../small-file.js";
import { x11 } from "./addon.js";

/** Room for some twenty thousand displays. */
const MOST_BYTES = 2 ** 20;

/** The cookie for a display on this machine, if the authority file has one. The server may not want one. */
export function findCookie(display: string, file: string | undefined): Uint8Array | undefined {
  const number = /^(?:unix|localhost)?:(\d+)/.exec(display)?.[1];
  if (!file || !number) return undefined;
  const { readCookie } = x11();
  return withSmallFile(file, MOST_BYTES, (fd) => readCookie(fd, hostname(), number));
}

/** Makes an authority file that only this user can read. */
export function writeAuthority(file: string, displayNumber: number, cookie: Buffer): void {
  const fd = openSync(file, "wx", 0o600);
  try {
    x11().writeCookie(fd, hostname(), String(displayNumber), cookie);
  } finally {
    closeSync(fd);
  }
}
