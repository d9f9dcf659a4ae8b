import type { Rect } from "../../../geometry.js";
import type { Frame } from "../../buffers/frame.js";
import type { EglOutput } from "../../hosts/host.js";
import { boundedDamage } from "../../hosts/limits.js";
import { FramePlan } from "../frame-plan.js";
import type { Presenter } from "../renderer.js";
import type { VisibleLayer } from "../visible-layers.js";
import type { Gles } from "./addon.js";

/** Makes the draw list for the damaged part of a frame. */
export type Encode = (frame: Frame, layers: readonly VisibleLayer[], damage: readonly Rect[]) => Float64Array;

/**
 * What is drawn when planes hide the whole picture. Mesa's software driver notices a new size only when it
 * draws. Otherwise its swap copies the old picture past the end of a smaller buffer.
 */
const ONE_PIXEL: readonly Rect[] = [{ x: 0, y: 0, width: 1, height: 1 }];

/** Hands over the layers that it can, and draws the rest straight on the host's window. */
export class EglPresenter implements Presenter {
  readonly plan: FramePlan;
  readonly #gles: Gles;
  readonly #output: EglOutput;
  readonly #encode: Encode;
  readonly #window: number;

  constructor(gles: Gles, output: EglOutput, encode: Encode, passThrough: boolean) {
    this.#gles = gles;
    this.#output = output;
    this.#encode = encode;
    this.plan = new FramePlan(output, passThrough);
    this.#window = gles.openWindow(output.native);
  }

  get layers(): readonly VisibleLayer[] {
    return this.plan.layers;
  }

  present(frame: Frame): "shown" | "unchanged" {
    const { plan } = this;
    const needed = plan.update(frame);
    if (needed === "nothing") return "unchanged";
    // The output runs this only while the host is there, and EGL may talk to the host at any point of it.
    const drawAndSwap = (): void => {
      const age = this.#gles.beginFrame(this.#window, frame.width, frame.height);
      const stale = plan.takePicture(age);
      const list = this.#encode(frame, plan.layers, stale.length > 0 ? stale : ONE_PIXEL);
      this.#gles.finishFrame(this.#window, list, boundedDamage(plan.damage));
    };
    this.#output.present(needed === "picture" ? drawAndSwap : undefined, plan.takePlanes());
    return "shown";
  }

  invalidate(): void {
    this.plan.invalidate();
  }

  close(): void {
    this.#gles.closeWindow(this.#window);
  }
}
