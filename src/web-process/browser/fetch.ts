// Node's fetch, taught about files: a relative URL is one beside the scene.
import { resolveObjectURL } from "node:buffer";
import { fileURLToPath } from "node:url";
import { FileError, messageOf } from "../../errors.js";
import { currentPage } from "../page/current-page.js";
import { readSceneFile } from "../scenes/scene-files.js";

const nodeFetch = globalThis.fetch;

/** The bytes at a URL of any scheme that a page may use. */
export async function readUrl(url: URL): Promise<Uint8Array> {
  if (url.protocol === "file:") return readSceneFile(fileURLToPath(url));
  const body = resolveObjectURL(url.href) ?? (await nodeFetch(url));
  if ("ok" in body && !body.ok) throw new FileError(`Cannot read ${url}: the status is ${body.status}.`);
  return new Uint8Array(await body.arrayBuffer());
}

async function fetchForPage(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const page = currentPage();
  const isRequest = typeof input === "object" && "url" in input;
  const url = new URL(isRequest ? input.url : input, page?.url);
  if (!page || url.protocol !== "file:") return nodeFetch(input, init);
  const bytes = await page.work.track(readUrl(url)).catch((cause) => {
    throw new TypeError(messageOf(cause), { cause });
  });
  return new Response(new Uint8Array(bytes), { headers: { "content-length": String(bytes.length) } });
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
          new type(typeof input === "string" ? new URL(input, currentPage()?.url) : input, init),
      });
      return Request;
    },
  });
}

/** Loaders make these themselves as they read a response. */
export class ProgressEvent extends Event {
  readonly lengthComputable: boolean;
  readonly loaded: number;
  readonly total: number;

  constructor(type: string, init: ProgressEventInit = {}) {
    super(type, init);
    this.lengthComputable = init.lengthComputable ?? false;
    this.loaded = init.loaded ?? 0;
    this.total = init.total ?? 0;
  }
}
