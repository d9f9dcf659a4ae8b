import type { Point } from "../../../geometry.js";
import { stopAll } from "../../../listeners.js";
import type { Surface } from "../surface.js";
import { offsetFrom } from "./area.js";

/** A surface that follows the pointer: a cursor, or the icon of a drag. */
export class Sprite {
  readonly close: () => void;

  /** @param hotspot The point of the surface that lies under the pointer. */
  constructor(
    readonly surface: Surface,
    public hotspot: Point,
    onChange: () => void,
  ) {
    this.close = stopAll([
      surface.onTreeChange.add(onChange),
      surface.picture.onUpdate.add(onChange),
      surface.onApplied.add(({ offset }) => {
        if (offset) this.hotspot = offsetFrom(offset, this.hotspot);
      }),
    ]);
  }
}
