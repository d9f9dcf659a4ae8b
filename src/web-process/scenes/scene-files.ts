// Reads the files of scenes. In a sandbox, one that cannot be seen is asked of the UI process.
import { join, relative } from "node:path";
import { FileError } from "../../errors.js";
import { readFileUpTo } from "../../text-file.js";
import { sendToUi } from "../ui-channel.js";

const MAX_FILE_BYTES = 2 ** 30;

const asked = new Map<number, (contents: Uint8Array | string) => void>();
let lastId = 0;
let readHidden: ((path: string) => Promise<Uint8Array>) | undefined;

/** A worker gives its own way to ask, since only the main thread can talk to the UI process. */
export function askForHiddenFiles(ask: (path: string) => Promise<Uint8Array> = askUi): void {
  readHidden = ask;
}

async function askUi(path: string): Promise<Uint8Array> {
  const contents = await new Promise<Uint8Array | string>((resolve) => {
    asked.set(++lastId, resolve);
    sendToUi({ type: "read-file", id: lastId, path });
  });
  if (typeof contents === "string") throw new FileError(contents);
  return contents;
}

export function receiveFile(id: number, contents: Uint8Array | string): void {
  asked.get(id)?.(contents);
  asked.delete(id);
}

export async function readSceneFile(path: string): Promise<Uint8Array> {
  try {
    return await readFileUpTo(path, MAX_FILE_BYTES);
  } catch (error) {
    if (!readHidden) throw error;
    return readHidden(path);
  }
}

/** Where a path may lie for a page that was written to be served from `site`, with Vite's folder "public". */
export function placesOf(path: string, site: string | undefined): string[] {
  if (site === undefined) return [path];
  const within = relative(site, path);
  if (!within.startsWith("../")) return [path, join(site, "public", within)];
  return [join(site, path), join(site, "public", path), path];
}

/** The result for the first path that can be read, or else the first one's FileError. */
export async function firstReadable<Result>(
  paths: readonly string[],
  read: (path: string) => Promise<Result>,
): Promise<Result> {
  let missing: FileError | undefined;
  for (const path of paths) {
    try {
      return await read(path);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      missing ??= error;
    }
  }
  throw missing;
}
