// Tells a blinking caret from other changes by its pixels alone, since no setting stops it in every toolkit.
import { changedArea } from "../changed-area.js";
import { containsRect, enclose } from "../geometry.js";
import type { Image, Rect } from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";

/** In logical pixels. A terminal's caret may be a block or an underline, and is then a character wide. */
const CARET = { thickest: 3, shortest: 5, tallest: 96, widest: 24 };
/** Anything that comes back sooner flickers. */
const SHORTEST_BLINK_MS = 300;
/** GTK 4 fades its caret in and out. */
const MOST_SHADES = 64;

/** The looks at a picture since anything last changed outside one small area. */
export class Caret {
  #area: Rect | undefined;
  /** Each look of the area that there has been, by its pixels. */
  readonly #shades = new Map<string, { readonly contrast: number; readonly since: number }>();
  #current = "";
  #hasBlinked = false;
  #hasJustChanged = false;

  constructor(private readonly scale: number) {}

  /** Whether it has come on with the last look, so that a screenshot taken next has it too. */
  get hasComeOn(): boolean {
    const brightest = Math.max(...[...this.#shades.values()].map(({ contrast }) => contrast));
    return (
      this.#hasBlinked && this.#hasJustChanged && this.#shades.get(this.#current)?.contrast === brightest
    );
  }

  /** Takes the next look, which differs from the last in `change`. False if that is no caret's doing. */
  follow(before: Image, after: Image, change: Rect | undefined): boolean {
    this.#hasJustChanged = change !== undefined;
    if (!change) return true;
    const area = this.#area ? enclose(this.#area, change) : change;
    if (!this.#area || !containsRect(this.#area, area)) {
      this.#area = area;
      this.#shades.clear();
      this.#hasBlinked = false;
      if (!this.#hasShape(area)) return false;
      this.#note(before, area, -Infinity);
    }
    const seen = this.#note(after, area, performance.now());
    // The first shade was there before we looked, so its return proves nothing about the pace.
    if (seen && seen.since > -Infinity) {
      if (performance.now() - seen.since >= SHORTEST_BLINK_MS) this.#hasBlinked = true;
      else if (this.#shades.size === 2) return false;
    }
    if (seen) this.#shades.set(this.#current, { ...seen, since: performance.now() });
    return this.#isThin(area)
      ? this.#shades.size <= MOST_SHADES
      : this.#shades.size === 2 && isBlock(before, after, area);
  }

  #note(image: Image, area: Rect, since: number): { contrast: number; since: number } | undefined {
    this.#current = Buffer.from(image.crop(area).data).toString("latin1");
    const seen = this.#shades.get(this.#current);
    if (!seen) this.#shades.set(this.#current, { contrast: contrastOf(image, area), since });
    return seen;
  }

  #isThin({ width }: Rect): boolean {
    return width <= CARET.thickest * this.scale;
  }

  #hasShape({ width, height }: Rect): boolean {
    const [across, tall] = [width / this.scale, height / this.scale];
    if (across > CARET.widest || tall > CARET.tallest) return false;
    return tall >= CARET.shortest ? across < tall : tall <= CARET.thickest && across >= CARET.shortest;
  }
}

/** A block or an underline changes its whole area, where a digit or a spinner leaves corners alone. */
function isBlock(before: Image, after: Image, { x, y, width, height }: Rect): boolean {
  const corners = [x, x + width - 1].flatMap((left) =>
    [y, y + height - 1].map((top) => ({ x: left, y: top })),
  );
  return corners.every((corner) => changedArea(before, after, [{ ...corner, width: 1, height: 1 }]));
}

/** How far the area stands out from the pixels on its left and right. */
function contrastOf({ data, width: stride }: Image, { x, y, width, height }: Rect): number {
  const sides = [x - 1, x + width].filter((side) => side >= 0 && side < stride);
  let contrast = 0;
  for (let row = y * stride; row < (y + height) * stride; row += stride) {
    for (let column = x; column < x + width; column++) {
      for (const side of sides) {
        for (let channel = 0; channel < BYTES_PER_PIXEL; channel++) {
          const [own, beside] = [column, side].map((at) => data[(row + at) * BYTES_PER_PIXEL + channel] ?? 0);
          contrast += Math.abs((own ?? 0) - (beside ?? 0));
        }
      }
    }
  }
  return contrast;
}
