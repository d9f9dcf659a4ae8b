import { enclose, type Rect, type Size } from "../../geometry.js";
import type { LayerOwner, Transform } from "./frame.js";
import type { PixelBuffer } from "./pixel-buffer.js";

/** Something that a view can show: a client's surface, or a drawing of the UI process. Its size is logical. */
export interface Picture extends LayerOwner, Size {
  /** The `serial` of its DamageHistory. */
  readonly serial: number;
  readonly buffer: PixelBuffer | null;
  /** The part of the buffer that it shows. */
  readonly source: Rect;
  readonly transform: Transform;
  /** Parts that are opaque although the buffer has alpha, in its own coordinates. */
  readonly opaque: readonly Rect[];
}

/**
 * "pixels" promises that nothing came, went, moved or changed its size, which is so for most commits. It
 * spares laying the pictures out again and finding what is under the pointer.
 */
export type Change = "pixels" | "shape";

const REMEMBERED_CHANGES = 8;
const MOST_RECTS = 64;

let latestSerial = 0;

/** Serials grow across all pictures, so any change from now on has a higher one than this. */
export function latestPictureSerial(): number {
  return latestSerial;
}

/** Adds to a list of damage, which collapses into its bounds instead of growing without limit. */
export function addDamage(damage: Rect[], rect: Rect): void {
  if (rect.width <= 0 || rect.height <= 0) return;
  damage.push(damage.length < MOST_RECTS ? rect : damage.splice(0).reduce(enclose, rect));
}

/** The last few changes of a picture. */
export class DamageHistory implements LayerOwner {
  serial = ++latestSerial;
  readonly #changes: { readonly after: number; readonly damage: readonly Rect[] }[] = [];

  /** Damage is in buffer pixels. Undefined means all of it. */
  record(damage: readonly Rect[] | undefined): void {
    if (!damage) this.#changes.length = 0;
    else if (this.#changes.push({ after: this.serial, damage }) > REMEMBERED_CHANGES) this.#changes.shift();
    this.serial = ++latestSerial;
  }

  /** Of the last change. Undefined means all of it. */
  get latest(): readonly Rect[] | undefined {
    return this.#changes.at(-1)?.damage;
  }

  damageSince(serial: number): readonly Rect[] | undefined {
    if (serial === this.serial) return [];
    const last = this.#changes.at(-1);
    if (last?.after === serial) return last.damage;
    const first = this.#changes.findIndex((change) => change.after === serial);
    return first < 0 ? undefined : this.#changes.slice(first).flatMap((change) => change.damage);
  }
}
