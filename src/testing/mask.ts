import { invalid } from "../check.js";
import { intersect } from "../geometry.js";
import { Image, type Rect, View, Window } from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";
import type { Subject } from "./subject.js";

/** What to leave out: a rectangle of the screenshot's pixels, or one of the views of a window. */
export type Mask = Rect | View;

const MASK_COLOR = Uint8Array.of(255, 0, 255, 255);

/** The pixels of `image` that the masks cover now. */
export function maskedAreas(subject: Subject, image: Image, masks: readonly Mask[] = []): Rect[] {
  if (!Array.isArray(masks)) throw invalid("mask", "an array of rectangles and views", masks);
  const whole = { x: 0, y: 0, width: image.width, height: image.height };
  return masks.flatMap((mask) => intersect(outwards(areaOf(subject, mask)), whole) ?? []);
}

/** A copy with the areas painted over, so that what they hold never reaches a reference. */
export function paintOver(image: Image, areas: readonly Rect[]): Image {
  if (areas.length === 0) return image;
  const data = Buffer.from(image.data);
  for (const { x, y, width, height } of areas) {
    for (let row = y; row < y + height; row++) {
      const start = (row * image.width + x) * BYTES_PER_PIXEL;
      data.fill(MASK_COLOR, start, start + width * BYTES_PER_PIXEL);
    }
  }
  return new Image({ width: image.width, height: image.height, data });
}

function areaOf(subject: Subject, mask: Mask): Rect {
  if (!(mask instanceof View)) {
    if ([mask?.x, mask?.y, mask?.width, mask?.height].every(Number.isFinite)) return mask;
    throw invalid("A mask", "a view, or an object with x, y, width and height", mask);
  }
  if (!(subject instanceof Window) || mask.window !== subject) {
    throw invalid("A view that is a mask", "in the window that is looked at", mask.name);
  }
  const { x, y, width, height } = mask.bounds;
  const { scale } = subject;
  return { x: x * scale, y: y * scale, width: width * scale, height: height * scale };
}

function outwards({ x, y, width, height }: Rect): Rect {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  return { x: left, y: top, width: Math.ceil(x + width) - left, height: Math.ceil(y + height) - top };
}
