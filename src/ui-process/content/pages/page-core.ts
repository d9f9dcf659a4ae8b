import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { ConsoleLevel, WebMessage } from "../../../control.js";
import { ClosedError, type MullionError } from "../../../errors.js";
import { Listeners, stopAll } from "../../../listeners.js";
import { waylandAddon } from "../../../wayland/native.js";
import { printUnheard } from "../../processes/page-console.js";
import { errorFrom } from "../../processes/remote-error.js";
import type { WebProcessCore } from "../../processes/web-process-core.js";
import type { ViewContent, ViewState } from "../../stage/view-content.js";
import { ClaimedContent } from "./claimed-content.js";

/** Hears what a page says. Two of them return whether anybody listened; if not, the text is printed. */
export interface PageListener {
  message(data: unknown): void;
  console(level: ConsoleLevel, text: string): boolean;
  uncaught(error: MullionError): boolean;
}

let pageCount = 0;

/** What lies behind a Page: a scene in a web process, as the content of a view. */
export class PageCore extends ClaimedContent implements ViewContent {
  readonly kind = "page";
  readonly id = ++pageCount;
  readonly name: string;
  /** A local file that it is made of. */
  readonly onSource = new Listeners<[path: string]>();
  readonly onEnd = new Listeners();
  pacedApart = false;
  listener: PageListener | undefined;
  /** While it loads: how far it has come, completing "the scene ...". */
  stage: string | undefined = "has not claimed its view";
  readonly #calls = new Set<(error: Error) => void>();
  #endedBy: Error | undefined;
  #lastError: string | undefined;
  /** Messages were posted that it may not have handled yet. */
  #posted = false;
  #stopWatchingFrames: (() => void) | undefined;

  constructor(
    readonly process: WebProcessCore,
    readonly url: string,
    /** Has its view configure it now, if that is due. */
    private readonly settleView: () => void,
  ) {
    super(process.child.grant.issueClaim());
    this.name = basename(fileURLToPath(url));
    process.pages.set(this.id, this);
    const watch = (): void => this.#watchFrames();
    this.onEnd.add(stopAll([this.onChange.add(watch), process.watchdog.onAsk.add(watch)]));
  }

  get closed(): boolean {
    return this.#endedBy !== undefined;
  }

  /** If the method draws, that frame is in the view when this resolves. */
  async call(method: string, args: readonly unknown[], givenUp: AbortSignal): Promise<unknown> {
    this.#prepareToSend(args);
    const result = await this.whileOpen(this.process.request({ kind: "call", page: this.id, method, args }));
    await this.claim.commitsApplied(givenUp);
    return result;
  }

  post(data: unknown): void {
    this.#prepareToSend(data);
    this.process.child.send({ type: "message", page: this.id, data });
    this.#posted = true;
    this.process.watchdog.poke();
  }

  /** Rejects if the page ends first. */
  whileOpen(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#calls.add(reject);
      answer.finally(() => this.#calls.delete(reject)).then(resolve, reject);
    });
  }

  receive(message: WebMessage): void {
    switch (message.type) {
      case "message":
        this.listener?.message(message.data);
        break;
      case "console":
        if (!this.listener?.console(message.level, message.text)) printUnheard(this.name, message);
        break;
      case "uncaught": {
        const error = errorFrom(message.error);
        this.#lastError = error.message;
        if (!this.listener?.uncaught(error)) printUnheard(this.name, message);
        break;
      }
      case "loading":
        this.stage = message.stage;
        break;
      case "source":
        this.onSource.emit(message.path);
        break;
      case "draw": {
        const { surface } = this.claim;
        const { frame, start, end } = message;
        if (surface) this.process.onDraw.emit({ surface, frame, start, end });
        break;
      }
    }
  }

  override configure(state: ViewState): void {
    super.configure(state);
    this.process.watchdog.poke();
  }

  pressed(): void {
    this.process.watchdog.poke();
  }

  override async settle(givenUp: AbortSignal): Promise<void> {
    this.process.watchdog.poke();
    if (this.#posted) {
      // Those travel by the control channel, and a ping over Wayland could overtake them.
      this.#posted = false;
      await this.awaitMessages();
    }
    await super.settle(givenUp);
  }

  async awaitMessages(): Promise<void> {
    if (!this.closed) await this.whileOpen(this.process.request({ kind: "ping" })).catch(() => {});
  }

  explain(): string {
    const { surface } = this.claim;
    const drawing = surface?.wantsFrame
      ? "is waiting for an animation frame"
      : "has not asked for an animation frame";
    const uncommitted = surface?.picture.counts.committed ? "" : " and has never committed a frame";
    const error = this.#lastError === undefined ? "" : `; its last uncaught error was: ${this.#lastError}`;
    return `page ${this.name} ${this.stage ?? drawing}${uncommitted}${error}; ${this.process.explain()}`;
  }

  async close(): Promise<void> {
    const { process } = this;
    if (!this.#endedBy) {
      this.#endedBy = process.child.exit?.error ?? new ClosedError(`The page ${this.name} is closed.`);
      process.pages.delete(this.id);
      for (const reject of this.#calls) reject(this.#endedBy);
      this.#calls.clear();
      this.#stopWatchingFrames?.();
      this.onEnd.emit();
    }
    this.claim.close();
    if (process.endsWithPages && process.pages.size === 0) await process.child.close();
  }

  /** A frame callback is work for the watchdog to check on. One between its questions is enough to know of. */
  #watchFrames(): void {
    const { surface } = this.claim;
    this.#stopWatchingFrames?.();
    if (surface) waylandAddon().setSpareBuffers(surface.native, true);
    this.#stopWatchingFrames = surface?.picture.onFrameSent.add(() => {
      this.#stopWatchingFrames?.();
      this.process.watchdog.poke();
    });
  }

  #prepareToSend(value: unknown): void {
    if (this.#endedBy) throw this.#endedBy;
    this.process.compute.share(value);
    this.settleView();
    this.claim.send();
  }
}
