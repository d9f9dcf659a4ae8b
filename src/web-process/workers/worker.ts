// A page's handle on a worker, which is a thread of the web process.
import { join } from "node:path";
import type * as Threads from "node:worker_threads";
import type { ErrorReport } from "../../control.js";
import { messageOf } from "../../errors.js";
import { lazyPackage } from "../../lazy-package.js";
import { packageRoot } from "../../system/addons.js";
import { readUrl } from "../browser/fetch.js";
import { PageEventTarget } from "../dom/event-target.js";
import { needPage } from "../page/current-page.js";
import { sendToUi } from "../ui-channel.js";
import { ANSWERS, BACKLOG, eventOf, type FromWorker, send, type WorkerStart, weightOf } from "./messages.js";

const threads = lazyPackage<typeof Threads>("node:worker_threads");

/** For each web process. */
const MOST_WORKERS = 64;
const MAX_HEAP_MB = 1024;
/** For compiled code. Newer versions of Node would reserve several times as much for each worker. */
const MAX_CODE_MB = 64;

const ranks = new Set<number>();

export class ErrorEvent extends Event {
  readonly message: string;
  readonly error: unknown;

  constructor(type: string, init: ErrorEventInit = {}) {
    super(type, init);
    this.message = init.message ?? "";
    this.error = init.error;
  }
}

export class Worker extends PageEventTarget {
  readonly #page = needPage();
  readonly #url: string;
  readonly #thread: Threads.Worker;
  readonly #answers: Threads.MessagePort;
  readonly #counts = new Int32Array(new SharedArrayBuffer(8));
  /** A page may revoke the script's URL as soon as it has made the worker. */
  readonly #blob: Promise<Uint8Array> | undefined;
  #rank = 1;
  #started = (): void => {};
  #ended = false;

  constructor(script: string | URL, { type, name = "" }: WorkerOptions = {}) {
    super();
    if (!script) throw new TypeError("A Worker needs the URL of its script, and was given none.");
    if (ranks.size >= MOST_WORKERS) {
      const message = `A web process runs at most ${MOST_WORKERS} workers. Terminate those that are done.`;
      throw new DOMException(message, "QuotaExceededError");
    }
    const { url: pageUrl, site, work, deviceNode: node } = this.#page;
    const url = new URL(script, pageUrl);
    const { port1, port2: answers } = new (threads().MessageChannel)();
    const isModule = type === "module";
    while (ranks.has(this.#rank)) this.#rank++;
    const workerData: WorkerStart = {
      rank: this.#rank,
      strict: this.#page.strict,
      url: url.href,
      pageUrl,
      site,
      name,
      isModule,
      node,
      answers,
      counts: this.#counts,
    };
    this.#url = url.href;
    this.#answers = port1;
    this.#blob = url.protocol === "blob:" ? readUrl(url) : undefined;
    this.#blob?.catch(() => {});
    this.#thread = new (threads().Worker)(join(packageRoot, "dist/web-process/workers/main.js"), {
      workerData,
      transferList: [answers],
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB, codeRangeSizeMb: MAX_CODE_MB },
    });
    ranks.add(this.#rank);
    const starting = new Promise<void>((resolve) => {
      this.#started = resolve;
    });
    void work.track(starting);
    work.endings.add(this.#end);
    this.#thread
      .on("message", (message: FromWorker) => {
        if (!this.#ended) this.#page.runTask(() => this.#receive(message));
        Atomics.sub(this.#counts, BACKLOG, weightOf(message));
        Atomics.notify(this.#counts, BACKLOG);
      })
      .on("error", (error) => {
        const message = `The worker ${this.#url.slice(0, 200)} has ended: ${messageOf(error)}`;
        if (!this.#ended)
          this.#page.runTask(() => this.#fail({ message, stack: undefined, code: undefined }));
      })
      .on("exit", this.#end);
    if (this.#page.closed) this.#end();
  }

  postMessage(data: unknown, transfer?: Parameters<typeof send>[1]): void {
    send(data, transfer, (envelope, list) => this.#thread.postMessage(envelope, list));
  }

  terminate(): void {
    this.#end();
  }

  readonly #end = (): void => {
    if (this.#ended) return;
    this.#ended = true;
    ranks.delete(this.#rank);
    this.#page.work.endings.delete(this.#end);
    this.#started();
    this.#answers.close();
    void this.#thread.terminate();
  };

  #receive(message: FromWorker): void {
    const page = this.#page.id;
    if (message.type === "message") this.dispatchEvent(eventOf(message.envelope));
    else if (message.type === "console")
      sendToUi({ type: "console", page, level: message.level, text: message.text });
    else if (message.type === "source") sendToUi({ type: "source", page, path: message.path });
    else if (message.type === "error") this.#fail(message.error);
    else if (message.type === "read") void this.#answer(message.url);
    else this.#started();
  }

  async #answer(url: string): Promise<void> {
    const reading = (url === this.#url && this.#blob) || readUrl(new URL(url));
    this.#answers.postMessage(await reading.then((bytes) => new Uint8Array(bytes), messageOf));
    Atomics.add(this.#counts, ANSWERS, 1);
    Atomics.notify(this.#counts, ANSWERS);
  }

  /** Unless a listener prevents it, an error of the worker is one of the page. */
  #fail({ message, stack }: ErrorReport): void {
    const error = Object.assign(new Error(message), { stack: stack ?? message });
    if (this.dispatchEvent(new ErrorEvent("error", { message, error, cancelable: true })))
      this.#page.reportError(error);
  }
}
