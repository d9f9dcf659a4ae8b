import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import { checkString, invalid } from "../../check.js";
import type { ConsoleLevel } from "../../control.js";
import type { MullionError } from "../../errors.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { PageCore } from "../content/pages/page-core.js";
import { pages, webProcesses } from "./cores.js";
import type { View } from "./view.js";
import type { WebProcess } from "./web-process.js";

/** One call of `console.log` or its kin, formatted as Node would print it. */
export interface ConsoleMessage {
  /** Which method of `console` was called. */
  readonly level: ConsoleLevel;
  /** Its arguments as text. */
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

/** A scene that runs in a web process and shows in a view. Get one from `view.load`. */
export class Page extends EventEmitter<PageEvents> {
  /** The view that it was loaded in. */
  readonly view: View;
  /** The web process that it runs in. */
  readonly process: WebProcess;
  /** The scene's file URL. */
  readonly url: string;
  readonly #core: PageCore;

  /** @internal */
  constructor(view: View, core: PageCore) {
    super();
    this.#core = core;
    pages.add(this, core);
    this.view = view;
    this.process = webProcesses.facadeOf(core.process);
    this.url = core.url;
    const tell = (...emits: (() => boolean)[]): boolean => emits.map(announce).includes(true);
    core.listener = {
      message: (data) =>
        tell(
          () => this.emit("message", data),
          () => view.emit("message", data, this),
        ),
      console: (level, text) => {
        const said = { level, text };
        return tell(
          () => this.emit("console", said),
          () => view.emit("console", said, this),
        );
      },
      uncaught: (error) =>
        tell(
          () => this.emit("pageerror", error),
          () => view.emit("pageerror", error, this),
        ),
    };
    core.onEnd.add(() => queueMicrotask(() => this.emit("close")));
  }

  /** Whether it has been replaced or closed, or has lost its process. */
  get closed(): boolean {
    return this.#core.closed;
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
    const core = this.#core;
    const awaited = (): string => `${core.name} to return from ${method}(): ${core.process.explain()}.`;
    return waitFor(awaited, options, async (givenUp) => {
      checkString("The method's name", method);
      if (!Array.isArray(args)) throw invalid("The arguments", "an array", args);
      // As with JSON.parse, the type is the caller's word.
      return (await core.call(method, args, givenUp)) as Result;
    });
  }

  /** Sends a structured clone to the scene, whose page gets a `message` event. */
  postMessage(data: unknown): void {
    this.#core.post(data);
  }
}
