import { containsRect, intersect, type Rect, sameRect } from "../../geometry.js";
import type { Layer } from "../buffers/frame.js";
import type { Plane } from "../hosts/host.js";
import { simplify, wholeOf } from "./damage.js";
import { MAX_LAYER_DAMAGE, sameShape } from "./frame-tracker.js";
import { isUpsideDown } from "./sampling.js";
import type { VisibleLayer } from "./visible-layers.js";

const NO_DAMAGE: readonly Rect[] = [];

/** Whether showing the layer's buffer as it is, above everything else, would give the same result. */
export function hasPlaneShape({ layer, opaque, covered }: VisibleLayer): boolean {
  const { buffer, source, target } = layer;
  const [firstOpaque] = opaque;
  return (
    !covered &&
    firstOpaque !== undefined &&
    containsRect(firstOpaque, target) &&
    buffer.pixels.kind !== "solid" &&
    layer.transform === 0 &&
    !isUpsideDown(buffer) &&
    source.x === 0 &&
    source.y === 0 &&
    source.width === buffer.width &&
    source.height === buffer.height &&
    target.width === buffer.width &&
    target.height === buffer.height
  );
}

/** The layers that the host shows itself. */
export class Planes {
  #shown = new Map<object, Layer>();

  /** Where the host shows a plane that is not among `next`, or not in the same place. */
  vacated(next: readonly VisibleLayer[]): readonly Rect[] {
    let staying = 0;
    for (const visible of next) if (this.#inPlace(visible)) staying++;
    if (staying === this.#shown.size) return NO_DAMAGE;
    const gone = new Map(this.#shown);
    for (const visible of next) if (this.#inPlace(visible)) gone.delete(visible.key);
    return Array.from(gone.values(), ({ target }) => target);
  }

  differFrom(next: readonly VisibleLayer[]): boolean {
    if (next.length !== this.#shown.size) return true;
    return next.some((visible) => {
      const shown = this.#inPlace(visible);
      return shown?.serial !== visible.layer.serial || shown.buffer !== visible.layer.buffer;
    });
  }

  /** Takes `next` to be shown from now on, and describes it for the host. */
  show(next: readonly VisibleLayer[]): Plane[] {
    const planes = next.map((visible) => {
      const { key, layer, area } = visible;
      const damage = changes(this.#inPlace(visible), layer);
      this.#shown.set(key, layer);
      return { key, buffer: layer.buffer, position: area, damage };
    });
    if (this.#shown.size > next.length) this.#shown = new Map(next.map(({ key, layer }) => [key, layer]));
    return planes;
  }

  #inPlace({ key, area }: VisibleLayer): Layer | undefined {
    const shown = this.#shown.get(key);
    return shown && sameRect(shown.target, area) ? shown : undefined;
  }
}

function changes(shown: Layer | undefined, layer: Layer): readonly Rect[] {
  if (shown?.serial === layer.serial) return NO_DAMAGE;
  const whole = wholeOf(layer.buffer);
  const damage = shown && sameShape(shown.buffer, layer.buffer) && layer.owner.damageSince(shown.serial);
  if (!damage) return [whole];
  const few = simplify(damage, MAX_LAYER_DAMAGE);
  return few.every((rect) => containsRect(whole, rect))
    ? few
    : few.flatMap((rect) => intersect(whole, rect) ?? []);
}
