import { EventEmitter } from "node:events";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { announce } from "../../announce.js";
import { checkString, invalid } from "../../check.js";
import type { ConsoleLevel, WebMessage } from "../../control.js";
import { ClosedError, type MullionError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import { PageContent } from "../content/pages/page-content.js";
import { printUnheard } from "../content/pages/page-output.js";
import { errorFrom } from "../processes/remote-error.js";
import type { View } from "./view.js";
import type { WebProcess } from "./web-process.js";

/** One call of `console.log` or its kin, formatted as Node would print it. */
export interface ConsoleMessage {
  readonly level: ConsoleLevel;
  readonly text: string;
}

/** A view emits the first three for each of its pages too, from before the page has loaded. */
export interface PageEvents {
  /** The scene called `page.postMessage`. */
  message: [data: unknown];
  /** With no listener here or on the view, the text is printed. */
  console: [message: ConsoleMessage];
  /** The scene threw outside a call, and runs on. With no listener here or on the view, it is printed. */
  pageerror: [error: MullionError];
  /** The page was replaced or closed, or its process ended. */
  close: [];
}

let pageCount = 0;

/** A scene that runs in a web process and shows in a view. Get one from `view.load`. */
export class Page extends EventEmitter<PageEvents> {
  readonly view: View;
  readonly process: WebProcess;
  /** The scene's file URL. */
  readonly url: string;
  /** @internal */
  readonly id: number = ++pageCount;
  /** @internal */
  readonly name: string;
  /** @internal */
  readonly content: PageContent;
  /** @internal A local file that it is made of. */
  readonly onSource = new Listeners<[path: string]>();
  readonly #calls = new Set<(error: Error) => void>();
  #endedBy: Error | undefined;

  /** @internal */
  constructor(view: View, process: WebProcess, url: string) {
    super();
    this.view = view;
    this.process = process;
    this.url = url;
    this.name = basename(fileURLToPath(url));
    this.content = new PageContent(this);
    process.pagesById.set(this.id, this);
  }

  get closed(): boolean {
    return this.#endedBy !== undefined;
  }

  /**
   * Calls a method of the object that the scene returned. Arguments and result are structured clones. If the
   * method draws, that frame is in the view when this resolves.
   */
  call<Result = unknown>(method: string, ...args: unknown[]): Promise<Result> {
    return this.invoke(method, args);
  }

  /** The same as `call`, with a timeout and a signal. */
  invoke<Result = unknown>(
    method: string,
    args: readonly unknown[] = [],
    options?: WaitOptions,
  ): Promise<Result> {
    const awaited = (): string => `${this.name} to return from ${method}(): ${this.process.explain()}.`;
    return waitFor(awaited, options, async (givenUp) => {
      checkString("The method's name", method);
      if (!Array.isArray(args)) throw invalid("The arguments", "an array", args);
      this.#prepareToSend(args);
      const result = await this.whileOpen(
        this.process.request({ kind: "call", page: this.id, method, args }),
      );
      await this.content.claim.commitsApplied(givenUp);
      // As with JSON.parse, the type is the caller's word.
      return result as Result;
    });
  }

  /** Sends a structured clone to the scene, whose page gets a `message` event. */
  postMessage(data: unknown): void {
    this.#prepareToSend(data);
    this.process.child.send({ type: "message", page: this.id, data });
    this.content.notePosted();
  }

  /** @internal Rejects if the page ends first. */
  whileOpen(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#calls.add(reject);
      answer.finally(() => this.#calls.delete(reject)).then(resolve, reject);
    });
  }

  /** @internal */
  receive(message: WebMessage): void {
    const { view } = this;
    switch (message.type) {
      case "message":
        announce(() => this.emit("message", message.data));
        announce(() => view.emit("message", message.data, this));
        break;
      case "console": {
        const said = { level: message.level, text: message.text };
        const heard = [
          announce(() => this.emit("console", said)),
          announce(() => view.emit("console", said, this)),
        ];
        if (!heard.includes(true)) printUnheard(this.name, message);
        break;
      }
      case "uncaught": {
        const error = errorFrom(message.error);
        this.content.lastError = error.message;
        const heard = [
          announce(() => this.emit("pageerror", error)),
          announce(() => view.emit("pageerror", error, this)),
        ];
        if (!heard.includes(true)) printUnheard(this.name, message);
        break;
      }
      case "loading":
        this.content.stage = message.stage;
        break;
      case "source":
        this.onSource.emit(message.path);
        break;
      case "draw": {
        const { surface } = this.content.claim;
        if (surface) view.ui.probes.onDraw.emit({ ...message, surface });
        break;
      }
    }
  }

  /** @internal */
  end(): void {
    if (this.#endedBy) return;
    const error = this.process.child.exit?.error ?? new ClosedError(`The page ${this.name} is closed.`);
    this.#endedBy = error;
    this.process.pagesById.delete(this.id);
    for (const reject of this.#calls) reject(error);
    this.#calls.clear();
    queueMicrotask(() => this.emit("close"));
  }

  #prepareToSend(value: unknown): void {
    if (this.#endedBy) throw this.#endedBy;
    this.process.compute.share(value);
    this.content.claim.send();
  }
}
