// XMLHttpRequest, over the page's fetch. The whole answer arrives at once.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../errors.js";
import { DOMParser } from "../dom/dom-parser.js";
import { fetchForPage, isLocalUrl, mediaTypeOf, readUrl } from "./fetch.js";
import { ProgressTarget } from "./progress.js";
import { needScope } from "./scope.js";

const STATES = { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 } as const;

interface OpenRequest {
  readonly method: string;
  readonly url: URL;
  readonly async: boolean;
  readonly headers: [string, string][];
}

interface Answer {
  readonly status: number;
  readonly statusText: string;
  readonly url: string;
  readonly headers: ReadonlyMap<string, string>;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

function localAnswer(url: URL, bytes: Uint8Array, type = mediaTypeOf(url)): Answer {
  const headers = new Map([["content-length", String(bytes.length)]]);
  if (type) headers.set("content-type", type);
  return { status: 200, statusText: "OK", url: url.href, headers, bytes: new Uint8Array(bytes) };
}

export class XMLHttpRequest extends ProgressTarget {
  readyState: number = STATES.UNSENT;
  responseType: XMLHttpRequestResponseType = "";
  timeout = 0;
  withCredentials = false;
  readonly upload = new ProgressTarget();
  #request: OpenRequest | undefined;
  #sending: AbortController | undefined;
  #answer: Answer | undefined;
  #response: unknown;
  #mediaType: string | undefined;

  get status(): number {
    return this.#answer?.status ?? 0;
  }

  get statusText(): string {
    return this.#answer?.statusText ?? "";
  }

  get responseURL(): string {
    return this.#answer?.url ?? "";
  }

  get responseText(): string {
    return new TextDecoder().decode(this.#answer?.bytes);
  }

  get responseXML(): unknown {
    return this.#answer ? new DOMParser().parseFromString(this.responseText, "text/xml") : null;
  }

  get response(): unknown {
    if (this.responseType === "" || this.responseType === "text") return this.responseText;
    if (this.#answer && this.readyState === STATES.DONE) this.#response ??= this.#convert(this.#answer);
    return this.#response ?? null;
  }

  open(method: string, url: string | URL, async = true): void {
    this.#drop();
    this.#request = { method, url: new URL(url, needScope().url), async, headers: [] };
    this.#enter(STATES.OPENED);
  }

  setRequestHeader(name: string, value: string): void {
    this.#opened().headers.push([name, value]);
  }

  overrideMimeType(type: string): void {
    this.#mediaType = type;
  }

  getResponseHeader(name: string): string | null {
    return this.#answer?.headers.get(name.toLowerCase()) ?? null;
  }

  getAllResponseHeaders(): string {
    return [...(this.#answer?.headers ?? [])].map(([name, value]) => `${name}: ${value}\r\n`).join("");
  }

  send(body: BodyInit | null = null): void {
    const request = this.#opened();
    if (request.async) this.#sendLater(request, body);
    else this.#sendNow(request.url);
  }

  #sendLater({ method, url, headers }: OpenRequest, body: BodyInit | null): void {
    const scope = needScope();
    const sending = new AbortController();
    const isWanted = (): boolean => this.#sending === sending && !scope.closed;
    const timer =
      this.timeout > 0 ? setTimeout(() => isWanted() && this.#fail("timeout"), this.timeout) : undefined;
    const ask = async (): Promise<Answer> => {
      if (isLocalUrl(url)) {
        const type = mediaTypeOf(url);
        return localAnswer(url, await scope.work.track(readUrl(url)), type);
      }
      const init = {
        method,
        headers,
        body: /^(get|head)$/i.test(method) ? null : body,
        signal: sending.signal,
      };
      const response = await fetchForPage(url, init);
      const { status, statusText } = response;
      const bytes = new Uint8Array(await response.arrayBuffer());
      return { status, statusText, url: response.url, headers: new Map(response.headers), bytes };
    };
    this.#sending = sending;
    this.fire(["loadstart"]);
    void ask()
      .finally(() => clearTimeout(timer))
      .then(
        (answer) => isWanted() && this.#succeed(answer),
        (error) => {
          if (!isWanted()) return;
          // The event carries no reason, so a browser prints it.
          console.error(
            isLocalUrl(url) ? messageOf(error) : `Cannot read ${url}: ${messageOf(error.cause ?? error)}.`,
          );
          this.#fail("error");
        },
      );
  }

  abort(): void {
    if (this.#sending) this.#fail("abort");
    this.readyState = STATES.UNSENT;
  }

  #opened(): OpenRequest {
    if (this.#request && this.readyState === STATES.OPENED && !this.#sending) return this.#request;
    throw new DOMException("The request is not open, or has been sent.", "InvalidStateError");
  }

  #sendNow(url: URL): void {
    if (url.protocol !== "file:")
      throw new DOMException("A synchronous XMLHttpRequest reads only files here.", "NotSupportedError");
    let bytes: Uint8Array;
    try {
      bytes = readFileSync(fileURLToPath(url));
    } catch (error) {
      throw new DOMException(`Cannot read ${url}: ${messageOf(error)}`, "NetworkError");
    }
    this.#succeed(localAnswer(url, bytes));
  }

  #convert({ bytes, headers }: Answer): unknown {
    if (this.responseType === "arraybuffer") return bytes.buffer;
    if (this.responseType === "document") return this.responseXML;
    if (this.responseType === "blob")
      return new Blob([bytes], { type: this.#mediaType ?? headers.get("content-type") ?? "" });
    try {
      return JSON.parse(this.responseText);
    } catch {
      return null;
    }
  }

  #succeed(answer: Answer): void {
    this.#sending = undefined;
    this.#answer = answer;
    for (const state of [STATES.HEADERS_RECEIVED, STATES.LOADING, STATES.DONE]) {
      if (state === STATES.DONE) this.fire(["progress"], answer.bytes.length);
      // A listener may have opened another request.
      if (this.#answer !== answer) return;
      this.#enter(state);
    }
    this.fire(["load", "loadend"], answer.bytes.length);
  }

  #fail(type: string): void {
    this.#drop();
    this.#enter(STATES.DONE);
    this.fire([type, "loadend"]);
  }

  #drop(): void {
    this.#sending?.abort();
    this.#sending = this.#answer = this.#response = undefined;
  }

  #enter(state: number): void {
    this.readyState = state;
    this.dispatchEvent(new Event("readystatechange"));
  }
}

Object.assign(XMLHttpRequest, STATES);
Object.assign(XMLHttpRequest.prototype, STATES);
