import type { Page } from "../../api/page.js";
import type { FrameTiming } from "../../compositor/commit.js";
import type { ViewContent, ViewState } from "../../stage/view-content.js";
import { ClaimedContent } from "./claimed-content.js";

/** A page, as its view sees it. */
export class PageContent extends ClaimedContent implements ViewContent {
  readonly hasSpareBuffers = true;
  /** While it loads: how far it has come, completing "the scene ...". */
  stage: string | undefined = "has not claimed its view";
  lastError: string | undefined;
  /** Messages were posted that it may not have handled yet. */
  #posted = false;

  constructor(readonly page: Page) {
    super(page.process.child.grant.issueClaim());
    // A relay sends frame callbacks without `beginFrame`, and ends with such a change.
    this.onChange.add((change) => change === "pixels" && page.process.watchdog.poke());
  }

  override configure(state: ViewState): void {
    super.configure(state);
    this.page.process.watchdog.poke();
  }

  override beginFrame(frame: FrameTiming): void {
    super.beginFrame(frame);
    if (this.claim.surface?.wantsFrame) this.page.process.watchdog.poke();
  }

  pressed(): void {
    this.page.process.watchdog.poke();
  }

  notePosted(): void {
    this.#posted = true;
    this.page.process.watchdog.poke();
  }

  override async settle(givenUp: AbortSignal): Promise<void> {
    this.page.process.watchdog.poke();
    if (this.#posted) {
      // Those travel by the control channel, and a ping over Wayland could overtake them.
      this.#posted = false;
      await this.awaitMessages();
    }
    await super.settle(givenUp);
  }

  async awaitMessages(): Promise<void> {
    const { page } = this;
    if (!page.closed) await page.whileOpen(page.process.request({ kind: "ping" })).catch(() => {});
  }

  explain(): string {
    const { name, process } = this.page;
    const { surface } = this.claim;
    const drawing = surface?.wantsFrame
      ? "is waiting for an animation frame"
      : "has not asked for an animation frame";
    const uncommitted = surface?.frames.committed ? "" : " and has never committed a frame";
    const error = this.lastError === undefined ? "" : `; its last uncaught error was: ${this.lastError}`;
    return `page ${name} ${this.stage ?? drawing}${uncommitted}${error}; ${process.explain()}`;
  }

  async close(): Promise<void> {
    this.page.end();
    this.claim.close();
    const { process } = this.page;
    if (process.endsWithPages && process.pagesById.size === 0) await process.close();
  }
}
