// xcb reads XAUTHORITY from the real environment, but a UI process may be given another.
import { readFileSync } from "node:fs";
import { hostname } from "node:os";

const FAMILY_LOCAL = 256;
const FAMILY_ANY = 65_535;

/** The cookie for a display on this machine, if the authority file has one. */
export function findCookie(display: string, file: string | undefined): Uint8Array | undefined {
  const number = /^(?:unix|localhost)?:(\d+)/.exec(display)?.[1];
  if (!file || !number) return undefined;
  try {
    const bytes = readFileSync(file);
    let at = 0;
    const word = (): number => {
      at += 2;
      return bytes.readUInt16BE(at - 2);
    };
    const field = (): Buffer => {
      const length = word();
      at += length;
      return bytes.subarray(at - length, at);
    };
    while (at < bytes.length) {
      const [family, address, itsNumber, method, cookie] = [word(), field(), field(), field(), field()];
      const isHere = family === FAMILY_ANY || (family === FAMILY_LOCAL && `${address}` === hostname());
      if (isHere && ["", number].includes(`${itsNumber}`) && `${method}` === "MIT-MAGIC-COOKIE-1")
        return cookie;
    }
  } catch {
    // A file that is missing or cut short holds no cookie, and the server may not want one.
  }
  return undefined;
}
