import type { Listeners } from "../../listeners.js";
import type { Compositor } from "../compositor/compositor.js";
import type { MullionViews } from "../compositor/mullion-view.js";
import type { Renderer } from "../render/renderer.js";

/** What web processes need of the UI process that starts them. */
export interface ProcessOwner {
  readonly compositor: Compositor;
  readonly mullionViews: MullionViews;
  readonly renderer: Pick<Renderer, "gpu">;
  readonly env: NodeJS.ProcessEnv;
  /** Whether their buffers may go to a host. */
  readonly passesThrough: boolean;
  readonly onClose: Listeners;
  closeAfter(ending: Promise<unknown>): void;
  assertOpen(): void;
}
