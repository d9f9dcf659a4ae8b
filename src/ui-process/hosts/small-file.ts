import { closeSync, constants, fstatSync, openSync } from "node:fs";

/**
 * Lends `read` a descriptor of one of the desktop's settings files. Undefined if it is missing, too long, or
 * something such as a pipe, which could keep us waiting.
 */
export function withSmallFile<Result>(
  path: string,
  mostBytes: number,
  read: (fd: number) => Result,
): Result | undefined {
  let fd: number;
  try {
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
  try {
    const facts = fstatSync(fd);
    return facts.isFile() && facts.size <= mostBytes ? read(fd) : undefined;
  } finally {
    closeSync(fd);
  }
}
