import type { Rect } from "../../geometry.js";
import type { Plane, PlaneOutput, RelayOutput } from "../hosts/host.js";
import type { Frame } from "../scene/frame.js";
import { subtract } from "./damage.js";
import { FrameTracker } from "./frame-tracker.js";
import { canBePlane, Planes } from "./planes.js";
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
  #onlyPlanes = false;

  constructor(output: PlaneOutput, passThrough: boolean) {
    this.#output = output;
    this.#passThrough = passThrough;
  }

  get layers(): readonly VisibleLayer[] {
    return this.#tracker.layers;
  }

  get planes(): readonly VisibleLayer[] {
    return this.#passed;
  }

  /** Defined if the last frame changed planes alone, and more such frames could go by way of a relay. */
  get relayOutput(): RelayOutput | undefined {
    return this.#onlyPlanes ? this.#output.relay : undefined;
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
    for (const visible of tracker.layers) {
      visible.isPlane = this.#passThrough && canBePlane(visible, this.#output);
      if (visible.isPlane) passed.push(visible);
      else tracker.collect(visible);
    }
    // Nothing is painted below a plane, so the picture is stale wherever one leaves.
    for (const rect of this.#planes.vacated(passed)) tracker.damage.add(rect);

    this.#passed = passed;
    this.#holes = passed.map(({ area }) => area);
    this.#damage = subtract(tracker.damage.pending, this.#holes);
    this.#onlyPlanes = false;
    if (this.#damage.length > 0 || this.#needsPicture) return "picture";
    tracker.damage.discard();
    this.#onlyPlanes = this.#planes.differFrom(passed);
    return this.#onlyPlanes ? "planes" : "nothing";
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
