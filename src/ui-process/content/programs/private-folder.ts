import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { messageOf, SpawnError } from "../../../errors.js";

/** A socket's path may have 107 bytes. This leaves room for the sockets that programs make themselves. */
const LONGEST_PARENT_BYTES = 48;

/** Makes a folder that only this user can enter, in the first place that allows it. */
export function createPrivateFolder(env: NodeJS.ProcessEnv): string {
  const refusals: string[] = [];
  for (const parent of new Set([env.XDG_RUNTIME_DIR, tmpdir(), "/tmp", "/dev/shm", "/var/tmp"])) {
    if (!parent || !isAbsolute(parent) || Buffer.byteLength(parent) > LONGEST_PARENT_BYTES) continue;
    try {
      return mkdtempSync(join(parent, "mullion-"));
    } catch (error) {
      refusals.push(messageOf(error));
    }
  }
  throw new SpawnError(
    `There is no folder for the program's Wayland socket (${refusals.join("; ")}). ` +
      `Set XDG_RUNTIME_DIR to a writable folder whose path has at most ${LONGEST_PARENT_BYTES} bytes.`,
  );
}
