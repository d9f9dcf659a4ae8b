import type { Rect } from "../../geometry.js";
import type { Frame } from "../buffers/frame.js";
import type { Plane, PlaneOutput, RelayOutput } from "../hosts/host.js";
import { subtract } from "./damage.js";
import { FrameTracker } from "./frame-tracker.js";
import { hasPlaneShape, Planes } from "./planes.js";
import type { VisibleLayer } from "./visible-layers.js";

/** Splits each frame of a window into planes, which the host shows itself, and a picture below them. */
export class FramePlan {
  readonly #output: PlaneOutput;
  readonly #passThrough: boolean;
  readonly #tracker = new FrameTracker();
  readonly #planes = new Planes();
  #passed: readonly VisibleLayer[] = [];
  #holes: readonly Rect[] = [];
  #damage: readonly Rect[] = [];
  /** The host needs a picture at each new size, even if planes cover all of it. */
  #needsPicture = true;
  #steady: "planes" | "copies" | undefined;

  constructor(output: PlaneOutput, passThrough: boolean) {
    this.#output = output;
    this.#passThrough = passThrough;
  }

  get layers(): readonly VisibleLayer[] {
    return this.#tracker.layers;
  }

  /** Defined if the last frame changed nothing but the pixels of `relayable`, and a relay could do the same. */
  get relayOutput(): RelayOutput | undefined {
    if (!this.#steady) return undefined;
    return this.#steady === "planes" ? this.#output.relay : this.#output.copyingRelay;
  }

  get relayable(): readonly VisibleLayer[] {
    return this.#steady === "planes" ? this.#passed : this.layers.filter(hasPlaneShape);
  }

  /** Where the picture differs from the last one, outside the planes. */
  get damage(): readonly Rect[] {
    return this.#damage;
  }

  /** Moves on to a frame, and says what the host must be sent. A picture goes with its planes. */
  update(frame: Frame): "picture" | "planes" | "nothing" {
    const tracker = this.#tracker;
    if (tracker.update(frame)) this.#needsPicture = true;
    const passed: VisibleLayer[] = [];
    let onlyCopies = this.#passThrough && tracker.damage.pending.length === 0;
    for (const visible of tracker.layers) {
      const { layer, area, seenSerial } = visible;
      const shaped = this.#passThrough && hasPlaneShape(visible);
      visible.isPlane = shaped && this.#output.acceptsPlane(layer.buffer, area);
      if (visible.isPlane || (!shaped && layer.serial !== seenSerial)) onlyCopies = false;
      if (visible.isPlane) passed.push(visible);
      else tracker.collect(visible);
    }
    // Nothing is painted below a plane, so the picture is stale wherever one leaves.
    for (const rect of this.#planes.vacated(passed)) tracker.damage.add(rect);

    this.#passed = passed;
    this.#holes = passed.map(({ area }) => area);
    this.#damage = subtract(tracker.damage.pending, this.#holes);
    if (this.#damage.length > 0 || this.#needsPicture) {
      this.#steady = onlyCopies ? "copies" : undefined;
      return "picture";
    }
    tracker.damage.discard();
    this.#steady = this.#planes.differFrom(passed) ? "planes" : undefined;
    return this.#steady ?? "nothing";
  }

  /** Starts the picture in a buffer of this age, and returns what must be painted there. */
  takePicture(age: number): readonly Rect[] {
    this.#needsPicture = false;
    return subtract(this.#tracker.damage.take(age), this.#holes);
  }

  /** The frame's planes, which count as shown from now on. */
  takePlanes(): Plane[] {
    return this.#planes.show(this.#passed);
  }

  /** The next frame starts afresh. */
  invalidate(): void {
    this.#tracker.invalidate();
  }
}
