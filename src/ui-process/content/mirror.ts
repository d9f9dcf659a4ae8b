import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { View } from "../api/view.js";
import type { Change } from "../buffers/picture.js";
import type { Placement, ViewContent, ViewState } from "../stage/view-content.js";

/** Shows what another view shows, stretched to fit. It reads the same buffers, and never holds them up. */
export class Mirror implements ViewContent {
  readonly onChange = new Listeners<[change?: Change]>();
  readonly passive = true;
  readonly #stopFollowing: () => void;
  readonly #resumeRelays: () => void;
  #size: Size = { width: 1, height: 1 };

  constructor(readonly source: View) {
    this.#resumeRelays = source.ui.relays.suspend();
    this.#stopFollowing = source.pane.onChange.add((change) => this.onChange.emit(change));
  }

  placements(): readonly Placement[] {
    const { bounds, content } = this.source.pane;
    const across = this.#size.width / bounds.width;
    const down = this.#size.height / bounds.height;
    const placements = content?.placements() ?? [];
    if (across === 1 && down === 1) return placements;
    return placements.map(({ picture, x, y, size = picture }) => ({
      picture,
      x: x * across,
      y: y * down,
      size: { width: size.width * across, height: size.height * down },
    }));
  }

  configure(state: ViewState): void {
    this.#size = state;
  }

  get stretched(): boolean {
    return this.source.pane.content?.stretched ?? false;
  }

  async catchUp(givenUp: AbortSignal): Promise<void> {
    await this.source.pane.content?.catchUp?.(givenUp);
  }

  explain(): string {
    return `it mirrors ${this.source.explain()}`;
  }

  async close(): Promise<void> {
    this.#stopFollowing();
    this.#resumeRelays();
  }
}
