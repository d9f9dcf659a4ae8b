import type { Rect } from "../../../geometry.js";
import type { EglOutput } from "../../hosts/host.js";
import type { Frame } from "../../scene/frame.js";
import { FrameTracker } from "../frame-tracker.js";
import type { Presenter } from "../renderer.js";
import type { VisibleLayer } from "../visible-layers.js";
import type { Gles } from "./addon.js";

/** Makes the draw list for the damaged part of a frame. */
export type Encode = (frame: Frame, layers: readonly VisibleLayer[], damage: readonly Rect[]) => Float64Array;

/** Draws straight on a host's window, so that no pixel passes through the processor. */
export class EglPresenter implements Presenter {
  readonly #gles: Gles;
  readonly #output: EglOutput;
  readonly #encode: Encode;
  readonly #window: number;
  readonly #tracker = new FrameTracker();

  constructor(gles: Gles, output: EglOutput, encode: Encode) {
    this.#gles = gles;
    this.#output = output;
    this.#encode = encode;
    this.#window = gles.openWindow(output.native);
  }

  get layers(): readonly VisibleLayer[] {
    return this.#tracker.layers;
  }

  present(frame: Frame): "shown" | "unchanged" {
    const tracker = this.#tracker;
    tracker.update(frame);
    for (const visible of tracker.layers) tracker.collect(visible);
    const changed = tracker.damage.pending;
    if (changed.length === 0) return "unchanged";
    // The output runs this only while the host is there, and EGL may talk to the host at any point of it.
    this.#output.present(() => {
      const age = this.#gles.beginFrame(this.#window, frame.width, frame.height);
      const list = this.#encode(frame, tracker.layers, tracker.damage.take(age));
      this.#gles.finishFrame(this.#window, list, changed);
    });
    return "shown";
  }

  invalidate(): void {
    this.#tracker.invalidate();
  }

  close(): void {
    this.#gles.closeWindow(this.#window);
  }
}
