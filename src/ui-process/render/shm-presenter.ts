import type { Rect } from "../../geometry.js";
import type { PixelRows } from "../../system/pixels-addon.js";
import type { Frame } from "../buffers/frame.js";
import type { ShmOutput } from "../hosts/host.js";
import { FramePlan } from "./frame-plan.js";
import type { Presenter } from "./renderer.js";
import type { VisibleLayer } from "./visible-layers.js";

/** Draws the damaged part of a frame into memory of the frame's size, as "argb8888". */
export type Draw = (
  frame: Frame,
  layers: readonly VisibleLayer[],
  damage: readonly Rect[],
  target: PixelRows,
) => void;

/** Shows frames in a host's shared memory. It hands over the layers that it can, and paints the rest. */
export class ShmPresenter implements Presenter {
  readonly plan: FramePlan;
  readonly #output: ShmOutput;
  readonly #draw: Draw;

  constructor(output: ShmOutput, draw: Draw, passThrough: boolean) {
    this.#output = output;
    this.#draw = draw;
    this.plan = new FramePlan(output, passThrough);
  }

  get layers(): readonly VisibleLayer[] {
    return this.plan.layers;
  }

  present(frame: Frame): "shown" | "unchanged" | "busy" {
    const output = this.#output;
    const { plan } = this;
    const needed = plan.update(frame);
    if (needed === "nothing") return "unchanged";
    if (needed === "planes") {
      output.present(undefined, plan.takePlanes());
      return "shown";
    }
    const buffer = output.acquire();
    if (!buffer) return "busy";
    this.#draw(frame, plan.layers, plan.takePicture(buffer.age), buffer.pixels);
    output.present({ buffer, damage: plan.damage }, plan.takePlanes());
    return "shown";
  }

  invalidate(): void {
    this.plan.invalidate();
  }

  close(): void {
    this.plan.invalidate();
  }
}

/** For a window that nobody sees. It is composited only when someone asks for its pixels. */
export const unseenPresenter: Presenter = {
  present: () => "shown",
  invalidate() {},
  close() {},
};
