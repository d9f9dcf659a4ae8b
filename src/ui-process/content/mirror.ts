import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { StageView } from "../stage/stage-view.js";
import type { Placement, ViewContent, ViewState } from "../stage/view-content.js";

/** Shows what another view shows, stretched to fit. Its nodes read the same pictures, and never hold them up. */
export class Mirror implements ViewContent {
  readonly kind = "mirror";
  readonly onChange = new Listeners();
  readonly #stopFollowing: () => void;
  #size: Size = { width: 1, height: 1 };

  constructor(readonly mirrored: StageView) {
    this.#stopFollowing = mirrored.onChange.add(() => this.onChange.emit());
  }

  /** Whether a view is its source, or is mirrored by that. */
  static shows(source: StageView, view: StageView): boolean {
    return (
      source === view || (source.content instanceof Mirror && Mirror.shows(source.content.mirrored, view))
    );
  }

  placements(): readonly Placement[] {
    const { bounds, content } = this.mirrored;
    const across = this.#size.width / bounds.width;
    const down = this.#size.height / bounds.height;
    const placements = content?.placements() ?? [];
    if (across === 1 && down === 1) return placements;
    return placements.map(({ drawable, x, y, size = drawable }) => ({
      drawable,
      x: x * across,
      y: y * down,
      size: { width: size.width * across, height: size.height * down },
    }));
  }

  configure(state: ViewState): void {
    this.#size = state;
  }

  get stretched(): boolean {
    return this.mirrored.content?.stretched ?? false;
  }

  async catchUp(givenUp: AbortSignal): Promise<void> {
    await this.mirrored.content?.catchUp?.(givenUp);
  }

  explain(): string {
    return `it mirrors ${this.mirrored.explain()}`;
  }

  async close(): Promise<void> {
    this.#stopFollowing();
  }
}
