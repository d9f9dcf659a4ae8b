import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import {
  AbortError,
  ClosedError,
  InvalidStateError,
  MullionError,
  messageOf,
  SceneError,
} from "../../../errors.js";
import { type WaitOptions, waitFor } from "../../../wait.js";
import { stderr } from "../../processes/terminal.js";
import type { Exit } from "../../processes/web-child.js";
import type { WebProcessCore } from "../../processes/web-process-core.js";
import type { WebProcesses } from "../../processes/web-processes.js";
import type { StageView } from "../../stage/stage-view.js";
import type { ViewContent } from "../../stage/view-content.js";
import { crashPlaceholder } from "./crash-placeholder.js";
import { FileWatch } from "./file-watch.js";
import { type HistoryEntry, openPage } from "./open-page.js";
import type { PageCore } from "./page-core.js";
import { Restarts } from "./restarts.js";

/** Hears what happens to a view's pages. */
export interface NavigationListener {
  /** A page is about to load. */
  opened(page: PageCore): void;
  /** It has taken the view. */
  loaded(page: PageCore): void;
  /** A load that nobody awaits has failed. Returns whether anybody listened; if not, the error is printed. */
  failed(error: MullionError): boolean;
  /** The process of a page has stopped answering, or answers again. */
  responsive(process: WebProcessCore, responsive: boolean): void;
}

const MOST_ENTRIES = 100;

/** A view's pages: the one that it shows, the one that is to replace it, and the history. */
export class Navigation {
  readonly #view: StageView;
  readonly #restarts = new Restarts();
  /** Those that are loading too. */
  readonly #open = new Set<PageCore>();
  #entries: HistoryEntry[] = [];
  #index = -1;
  #page: PageCore | undefined;
  /** What we last put in the view, or found there. */
  #shown: ViewContent | undefined;
  #pending: (AbortController & { readonly entry: HistoryEntry }) | undefined;
  #watching: { readonly entry: HistoryEntry; readonly watch: FileWatch } | undefined;

  constructor(
    view: StageView,
    private readonly processes: WebProcesses,
    private readonly listener: NavigationListener,
  ) {
    this.#view = view;
    this.#shown = view.content;
    view.onClose.add(() => this.#stop(new ClosedError(`${view.name} was closed.`)));
    view.onChange.add(() => {
      if (view.content === this.#shown) return;
      this.#shown = view.content;
      this.#stop(new AbortError(`${view.name} was given something else to show.`));
    });
  }

  get page(): PageCore | undefined {
    return this.#page?.closed ? undefined : this.#page;
  }

  canGo(offset: number): boolean {
    return this.#entries[this.#index + offset] !== undefined;
  }

  async load({ url, options, shared, sources }: HistoryEntry): Promise<PageCore> {
    if (shared?.child.exit) throw shared.child.exit.error;
    this.#restarts.reset();
    return this.#navigate({ url, options: { ...options, signal: undefined }, shared, sources }, options);
  }

  /** Loads an entry of the history again: -1 is the one before, and 0 the current one. */
  async go(offset: -1 | 0 | 1, options?: WaitOptions): Promise<PageCore> {
    this.#view.assertOpen();
    const entry = this.#entries[this.#index + offset];
    if (!entry) {
      const wanted = { "-1": "go back to", 0: "reload", 1: "go forward to" }[offset];
      throw new InvalidStateError(`${this.#view.name} has no page to ${wanted}.`);
    }
    this.#restarts.reset();
    return this.#navigate(entry, options);
  }

  #navigate(entry: HistoryEntry, wait: WaitOptions | undefined): Promise<PageCore> {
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
      const onPage = (page: PageCore): void => {
        page.onSource.add((path) => watch?.add(path));
        this.#opened(page);
      };
      const opening = openPage(view, this.processes, { ...entry, givenUp: pending.signal, report, onPage });
      view.closeAfter(opening.then(() => {}));
      try {
        const page = await opening;
        if (pending.signal.aborted) await page.close();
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

  #opened(page: PageCore): void {
    const { process } = page;
    this.#open.add(page);
    const stop = process.watchdog.onChange.add((responsive) => {
      const first = [...this.#open].find((other) => other.process === process);
      if (page === first) this.listener.responsive(process, responsive);
    });
    page.onEnd.add(() => {
      stop();
      this.#open.delete(page);
    });
    this.listener.opened(page);
  }

  #enter(entry: HistoryEntry, page: PageCore): void {
    if (!this.#entries.includes(entry)) {
      this.#entries = [...this.#entries.slice(0, this.#index + 1), entry].slice(-MOST_ENTRIES);
    }
    this.#index = this.#entries.indexOf(entry);
    this.#page = page;
    if (!entry.options.watch) this.#stopWatching();
    page.claim.startClock(this.#view.stage.clock.now());
    this.#show(page);
    const { child } = page.process;
    const stop = child.onExit.add((exit) => this.#processEnded(entry, page, exit));
    page.onEnd.add(stop);
    if (child.exit) this.#processEnded(entry, page, child.exit);
    this.listener.loaded(page);
  }

  #show(content: ViewContent | undefined): void {
    this.#shown = content;
    this.#view.show(content);
  }

  #processEnded(entry: HistoryEntry, page: PageCore, { crash, error }: Exit): void {
    if (this.#shown !== page) return;
    const view = this.#view;
    if (!this.#pending) view.onFailure.emit(error);
    this.#show(crash && crashPlaceholder(page, crash));
    if (!crash) return;
    this.#restart(entry);
    view.onCrash.emit(crash);
  }

  #restart(entry: HistoryEntry): void {
    const placeholder = this.#shown;
    this.#restarts.schedule(entry.options.restart, async () => {
      if (this.#pending || this.#shown !== placeholder) return;
      if (await this.#navigateUnasked(entry)) this.#restart(entry);
    });
  }

  /** Returns whether it failed. Nobody awaits it, so the view reports why. */
  async #navigateUnasked(entry: HistoryEntry): Promise<boolean> {
    try {
      await this.#navigate(entry, { timeout: entry.options.timeout });
      return false;
    } catch (cause) {
      if (cause instanceof AbortError || this.#view.closed) return false;
      const error = cause instanceof MullionError ? cause : new SceneError(messageOf(cause));
      if (!this.listener.failed(error)) stderr.print(`${error.stack}\n`);
      return true;
    }
  }

  #watch(entry: HistoryEntry): FileWatch {
    if (this.#watching?.entry === entry) return this.#watching.watch;
    this.#stopWatching();
    const watch = new FileWatch(() => {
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
