// Node's fetch, taught about files: a relative URL is one beside the scene.
import { resolveObjectURL } from "node:buffer";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { FileError, messageOf } from "../../errors.js";
import { firstReadable, placesOf, readSceneFile } from "../scenes/scene-files.js";
import { currentScope } from "./scope.js";

const nodeFetch = globalThis.fetch;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".avif": "image/avif",
  ".gif": "image/gif",
  ".html": "text/html",
  ".jpeg": "image/jpeg",
  ".jpg": "image/jpeg",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
  ".webp": "image/webp",
  ".xml": "application/xml",
};

let readForeignBlob: ((url: string) => Promise<Uint8Array>) | undefined;

/** Node keeps each thread's `blob:` URLs apart, so a worker must ask for those of its page. */
export function askForForeignBlobs(ask: (url: string) => Promise<Uint8Array>): void {
  readForeignBlob = ask;
}

/** The bytes at a URL of any scheme that a page may use. */
export async function readUrl(url: URL): Promise<Uint8Array> {
  if (url.protocol !== "file:") return (await readRemote(url)).bytes;
  return firstReadable(placesOf(fileURLToPath(url), currentScope()?.site), readSceneFile);
}

/** Reads a URL that is no file. The name is the URL after any redirection. */
export async function readRemote(url: URL): Promise<{ bytes: Uint8Array; name: string }> {
  if (url.protocol === "blob:") {
    const blob = resolveObjectURL(url.href);
    const bytes = blob ? new Uint8Array(await blob.arrayBuffer()) : await readForeignBlob?.(url.href);
    if (!bytes) throw new FileError(`Cannot read ${url}: it has been revoked.`);
    return { bytes, name: url.href };
  }
  const response = await nodeFetch(url).catch((cause) => {
    throw new FileError(`Cannot read ${url.href.slice(0, 200)}: ${messageOf(cause.cause ?? cause)}.`, {
      cause,
    });
  });
  if (!response.ok) throw new FileError(`Cannot read ${url}: the status is ${response.status}.`);
  return { bytes: new Uint8Array(await response.arrayBuffer()), name: response.url };
}

/** Whether `readUrl` serves it, and not the network. */
export const isLocalUrl = ({ protocol }: URL): boolean => protocol === "file:" || protocol === "blob:";

export function mediaTypeOf(url: URL): string {
  return (
    (url.protocol === "blob:" ? resolveObjectURL(url.href)?.type : undefined) ??
    MEDIA_TYPES[extname(url.pathname).toLowerCase()] ??
    ""
  );
}

export async function fetchForPage(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const scope = currentScope();
  const isRequest = typeof input === "object" && "url" in input;
  const url = new URL(isRequest ? input.url : input, scope?.url);
  if (!scope || !isLocalUrl(url)) return nodeFetch(isRequest ? input : url, init);
  const type = mediaTypeOf(url);
  const bytes = await scope.work.track(readUrl(url)).catch((cause) => {
    throw new TypeError(messageOf(cause), { cause });
  });
  const headers = { "content-length": String(bytes.length), ...(type && { "content-type": type }) };
  return Object.defineProperty(new Response(new Uint8Array(bytes), { headers }), "url", { value: url.href });
}

export function installFetch(): void {
  globalThis.fetch = fetchForPage;
  // Node loads its HTTP client when Request is first read, so that is put off.
  const original = Object.getOwnPropertyDescriptor(globalThis, "Request");
  Object.defineProperty(globalThis, "Request", {
    configurable: true,
    get() {
      Object.defineProperty(globalThis, "Request", original ?? {});
      globalThis.Request = new Proxy(Request, {
        construct: (type, [input, init]) =>
          new type(typeof input === "string" ? new URL(input, currentScope()?.url) : input, init),
      });
      return Request;
    },
  });
}
