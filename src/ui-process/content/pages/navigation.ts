import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { announce } from "../../../announce.js";
import {
  AbortError,
  ClosedError,
  InvalidStateError,
  MullionError,
  messageOf,
  SceneError,
} from "../../../errors.js";
import { type WaitOptions, waitFor } from "../../../wait.js";
import type { Page } from "../../api/page.js";
import type { View } from "../../api/view.js";
import { stderr } from "../../processes/terminal.js";
import type { Exit } from "../../processes/web-child.js";
import type { ViewContent } from "../../stage/view-content.js";
import { crashPlaceholder } from "./crash-placeholder.js";
import { checkLoadOptions, checkScene, type LoadOptions } from "./load-options.js";
import { openPage } from "./open-page.js";
import { Restarts } from "./restarts.js";
import { SourceWatch } from "./source-watch.js";

interface Entry {
  readonly url: string;
  readonly options: LoadOptions;
}

const MOST_ENTRIES = 100;

/** A view's pages: the one that it shows, the one that is to replace it, and the history. */
export class Navigation {
  readonly #view: View;
  readonly #restarts = new Restarts();
  #entries: Entry[] = [];
  #index = -1;
  #page: Page | undefined;
  /** What we last put in the view, or found there. */
  #shown: ViewContent | undefined;
  #pending: (AbortController & { readonly entry: Entry }) | undefined;
  #watching: { readonly entry: Entry; readonly watch: SourceWatch } | undefined;

  constructor(view: View) {
    this.#view = view;
    this.#shown = view.pane.content;
    view.onClose.add(() => this.#stop(new ClosedError(`${view.name} was closed.`)));
    view.pane.onChange.add(() => {
      if (view.pane.content === this.#shown) return;
      this.#shown = view.pane.content;
      this.#stop(new AbortError(`${view.name} was given something else to show.`));
    });
  }

  get page(): Page | undefined {
    return this.#page?.closed ? undefined : this.#page;
  }

  canGo(offset: number): boolean {
    return this.#entries[this.#index + offset] !== undefined;
  }

  async load(scene: string | URL, options: LoadOptions = {}): Promise<Page> {
    const url = checkScene(scene);
    checkLoadOptions(this.#view.ui, options);
    const { exit } = options.process?.child ?? {};
    if (exit) throw exit.error;
    this.#restarts.reset();
    return this.#navigate({ url, options: { ...options, signal: undefined } }, options);
  }

  /** Loads an entry of the history again: -1 is the one before, and 0 the current one. */
  async go(offset: -1 | 0 | 1, options?: WaitOptions): Promise<Page> {
    this.#view.assertOpen();
    const entry = this.#entries[this.#index + offset];
    if (!entry) {
      const wanted = { "-1": "go back to", 0: "reload", 1: "go forward to" }[offset];
      throw new InvalidStateError(`${this.#view.name} has no page to ${wanted}.`);
    }
    this.#restarts.reset();
    return this.#navigate(entry, options);
  }

  #navigate(entry: Entry, wait: WaitOptions | undefined): Promise<Page> {
    const view = this.#view;
    let stage = (): string => "its web process has not been started";
    const report = (describe: () => string): void => {
      stage = describe;
    };
    const awaited = (): string =>
      `${basename(fileURLToPath(entry.url))} to load in ${view.name}: ${stage()}.`;
    return waitFor(awaited, wait, async (givenUp) => {
      view.assertOpen();
      this.#pending?.abort(new AbortError(`A later load in ${view.name} took the place of this one.`));
      const pending = Object.assign(new AbortController(), { entry });
      this.#pending = pending;
      givenUp.addEventListener("abort", () => pending.abort(givenUp.reason));
      const watch = entry.options.watch ? this.#watch(entry) : undefined;
      const onSource = (path: string): void => watch?.add(path);
      const opening = openPage(view, { ...entry, givenUp: pending.signal, report, onSource });
      view.closeAfter(opening.then(() => {}));
      try {
        const page = await opening;
        if (pending.signal.aborted) await page.content.close();
        pending.signal.throwIfAborted();
        this.#enter(entry, page);
        return page;
      } catch (error) {
        pending.signal.throwIfAborted();
        throw error;
      } finally {
        if (this.#pending === pending) this.#pending = undefined;
      }
    });
  }

  #enter(entry: Entry, page: Page): void {
    if (!this.#entries.includes(entry)) {
      this.#entries = [...this.#entries.slice(0, this.#index + 1), entry].slice(-MOST_ENTRIES);
    }
    this.#index = this.#entries.indexOf(entry);
    this.#page = page;
    if (!entry.options.watch) this.#stopWatching();
    page.content.startClock(this.#view.ui.clock.now());
    this.#show(page.content);
    const { child } = page.process;
    const stop = child.onExit.add((exit) => this.#processEnded(entry, page, exit));
    page.once("close", stop);
    if (child.exit) this.#processEnded(entry, page, child.exit);
    queueMicrotask(() => this.#view.emit("load", page));
  }

  #show(content: ViewContent | undefined): void {
    this.#shown = content;
    this.#view.show(content);
  }

  #processEnded(entry: Entry, page: Page, { crash, error }: Exit): void {
    if (this.#shown !== page.content) return;
    const view = this.#view;
    if (!this.#pending) view.onFailure.emit(error);
    this.#show(crash && crashPlaceholder(page, crash));
    if (!crash) return;
    this.#restart(entry);
    queueMicrotask(() => view.emit("crash", crash));
  }

  #restart(entry: Entry): void {
    const placeholder = this.#shown;
    this.#restarts.schedule(entry.options.restart, async () => {
      if (this.#pending || this.#shown !== placeholder) return;
      if (await this.#navigateUnasked(entry)) this.#restart(entry);
    });
  }

  /** Returns whether it failed. Nobody awaits it, so the view reports why. */
  async #navigateUnasked(entry: Entry): Promise<boolean> {
    try {
      await this.#navigate(entry, { timeout: entry.options.timeout });
      return false;
    } catch (cause) {
      if (cause instanceof AbortError || this.#view.closed) return false;
      const error = cause instanceof MullionError ? cause : new SceneError(messageOf(cause));
      if (!announce(() => this.#view.emit("loaderror", error))) stderr.print(`${error.stack}\n`);
      return true;
    }
  }

  #watch(entry: Entry): SourceWatch {
    if (this.#watching?.entry === entry) return this.#watching.watch;
    this.#stopWatching();
    const watch = new SourceWatch(() => {
      if (this.#pending && this.#pending.entry !== entry) return;
      this.#restarts.reset();
      this.#navigateUnasked(entry);
    });
    watch.add(fileURLToPath(entry.url));
    this.#watching = { entry, watch };
    return watch;
  }

  #stop(reason: Error): void {
    this.#pending?.abort(reason);
    this.#restarts.reset();
    this.#stopWatching();
  }

  #stopWatching(): void {
    this.#watching?.watch.close();
    this.#watching = undefined;
  }
}
