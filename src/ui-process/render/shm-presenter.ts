import type { Rect } from "../../geometry.js";
import type { ShmOutput } from "../hosts/host.js";
import type { Frame } from "../scene/frame.js";
import { subtract } from "./damage.js";
import { FrameTracker } from "./frame-tracker.js";
import type { PixelRows } from "./pixels-addon.js";
import { canBePlane, Planes } from "./planes.js";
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
  readonly #output: ShmOutput;
  readonly #draw: Draw;
  readonly #passThrough: boolean;
  readonly #tracker = new FrameTracker();
  readonly #planes = new Planes();
  /** The host needs a picture at each new size, even if planes cover all of it. */
  #needsPicture = true;

  constructor(output: ShmOutput, draw: Draw, passThrough: boolean) {
    this.#output = output;
    this.#draw = draw;
    this.#passThrough = passThrough;
  }

  get layers(): readonly VisibleLayer[] {
    return this.#tracker.layers;
  }

  present(frame: Frame): "shown" | "unchanged" | "busy" {
    const output = this.#output;
    const tracker = this.#tracker;
    if (tracker.update(frame)) this.#needsPicture = true;
    const passed: VisibleLayer[] = [];
    for (const visible of tracker.layers) {
      if (this.#passThrough && canBePlane(visible, output)) passed.push(visible);
      else tracker.collect(visible);
    }
    // Nothing is painted below a plane, so the picture is stale wherever one leaves.
    for (const rect of this.#planes.vacated(passed)) tracker.damage.add(rect);

    const holes = passed.map(({ area }) => area);
    const damage = subtract(tracker.damage.pending, holes);
    if (damage.length === 0 && !this.#needsPicture) {
      const changed = this.#planes.differFrom(passed);
      tracker.damage.discard();
      if (changed) output.present(undefined, this.#planes.show(passed));
      return changed ? "shown" : "unchanged";
    }
    const buffer = output.acquire();
    if (!buffer) return "busy";
    this.#draw(frame, tracker.layers, subtract(tracker.damage.take(buffer.age), holes), buffer.pixels);
    this.#needsPicture = false;
    output.present({ buffer, damage }, this.#planes.show(passed));
    return "shown";
  }

  invalidate(): void {
    this.#tracker.invalidate();
  }

  close(): void {
    this.#tracker.invalidate();
  }
}

/** For a window that nobody sees. It is composited only when someone asks for its pixels. */
export const unseenPresenter: Presenter = {
  present: () => "shown",
  invalidate() {},
  close() {},
};
