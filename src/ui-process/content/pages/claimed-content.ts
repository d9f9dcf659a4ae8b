import { isDeepStrictEqual } from "node:util";
import type { Size } from "../../../geometry.js";
import type { Listeners } from "../../../listeners.js";
import type { Surface } from "../../compositor/surface.js";
import type { ViewClaim } from "../../compositor/view-claim.js";
import type { Placement, ViewState } from "../../stage/view-content.js";

/** The part of a view's content that shows the surface which claimed it, stretched to fill the view. */
export class ClaimedContent {
  readonly onChange: Listeners;
  #state: ViewState | undefined;
  /** The last size at which it has had a turn to draw. */
  #answeredSize: Size | undefined;

  constructor(readonly claim: ViewClaim) {
    this.onChange = claim.onChange;
  }

  get keyboardTarget(): Surface | undefined {
    return this.claim.surface;
  }

  get stretched(): boolean {
    const size = this.#state?.pixelSize;
    const buffer = this.claim.surface?.buffer;
    if (!buffer || isDeepStrictEqual(size, this.#answeredSize)) return false;
    return buffer.width !== size?.width || buffer.height !== size.height;
  }

  placements(): readonly Placement[] {
    const { surface } = this.claim;
    return surface ? [{ drawable: surface, x: 0, y: 0, size: this.#state }] : [];
  }

  configure(state: ViewState): void {
    if (!isDeepStrictEqual(state.pixelSize, this.#state?.pixelSize))
      this.#answeredSize = this.#state ? undefined : state.pixelSize;
    this.#state = state;
    this.claim.configure(state);
  }

  async catchUp(givenUp: AbortSignal): Promise<void> {
    const size = this.#state?.pixelSize;
    await this.settle(givenUp);
    if (this.stretched && this.claim.surface?.wantsFrame) {
      await this.claim.frameSent(givenUp);
      await this.settle(givenUp);
    }
    // A canvas of a fixed size is stretched for good.
    if (!givenUp.aborted) this.#answeredSize = size;
  }

  settle(givenUp: AbortSignal): Promise<void> {
    return this.claim.settle(givenUp);
  }
}
