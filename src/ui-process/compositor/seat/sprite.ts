import type { Point } from "../../../geometry.js";
import type { Surface } from "../surface.js";
import { offsetFrom } from "./area.js";

/** A surface that follows the pointer: a cursor, or the icon of a drag. */
export class Sprite {
  readonly #stopListening: (() => void)[];

  /** @param hotspot The point of the surface that lies under the pointer. */
  constructor(
    readonly surface: Surface,
    public hotspot: Point,
    onChange: () => void,
  ) {
    this.#stopListening = [
      surface.onTreeChange.add(onChange),
      surface.picture.onUpdate.add(onChange),
      surface.onApplied.add(({ offset }) => {
        if (offset) this.hotspot = offsetFrom(offset, this.hotspot);
      }),
    ];
  }

  close(): void {
    for (const stop of this.#stopListening) stop();
  }
}
