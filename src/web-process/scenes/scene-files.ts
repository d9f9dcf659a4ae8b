// Reads the files of scenes. In a sandbox, one that cannot be seen is asked of the UI process.
import { FileError } from "../../errors.js";
import { readFileUpTo } from "../../text-file.js";
import { sendToUi } from "../ui-channel.js";

const MAX_FILE_BYTES = 2 ** 30;

const asked = new Map<number, (contents: Uint8Array | string) => void>();
let lastId = 0;
let sandboxed = false;

export function askForHiddenFiles(): void {
  sandboxed = true;
}

export function receiveFile(id: number, contents: Uint8Array | string): void {
  asked.get(id)?.(contents);
  asked.delete(id);
}

export async function readSceneFile(path: string): Promise<Uint8Array> {
  try {
    return await readFileUpTo(path, MAX_FILE_BYTES);
  } catch (error) {
    if (!sandboxed) throw error;
  }
  const contents = await new Promise<Uint8Array | string>((resolve) => {
    asked.set(++lastId, resolve);
    sendToUi({ type: "read-file", id: lastId, path });
  });
  if (typeof contents === "string") throw new FileError(contents);
  return contents;
}
