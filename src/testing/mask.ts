import { invalid } from "../check.js";
import { enclose, intersect, outwards, scaleRect } from "../geometry.js";
import {
  Image,
  Locator,
  type Point,
  type Rect,
  View,
  type WaitOptions,
  Window,
  WindowHandle,
} from "../index.js";
import { BYTES_PER_PIXEL } from "../pixel-format.js";
import { holderOf, type Subject } from "./subject.js";

/** What to leave out: a rectangle of the screenshot's pixels, a view, a program's window, or a locator's widgets. */
export type Mask = Rect | View | WindowHandle | Locator;

/** Which parts of a picture a comparison leaves out. */
export interface MaskOptions extends WaitOptions {
  /** Parts that may go on changing, such as a clock. */
  mask?: readonly Mask[] | undefined;
}

const MASK_COLOR = Uint8Array.of(255, 0, 255, 255);

/** The pixels of `image` that the masks cover now. */
export async function maskedAreas(subject: Subject, image: Image, options: MaskOptions): Promise<Rect[]> {
  const { mask: masks = [], timeout, signal } = options;
  if (!Array.isArray(masks)) throw invalid("mask", "an array of rectangles, views and locators", masks);
  const whole = { x: 0, y: 0, width: image.width, height: image.height };
  const areas = await Promise.all(masks.map((mask) => areasOf(subject, mask, { timeout, signal })));
  return areas.flat().flatMap((area) => intersect(outwards(area), whole) ?? []);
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

async function areasOf(subject: Subject, mask: Mask, options: WaitOptions): Promise<Rect[]> {
  if (!(mask instanceof View || mask instanceof Locator || mask instanceof WindowHandle)) {
    if ([mask?.x, mask?.y, mask?.width, mask?.height].every(Number.isFinite)) return [mask];
    throw invalid("A mask", "a view, a locator, or an object with x, y, width and height", mask);
  }
  const view = mask instanceof View ? mask : mask.view;
  const holder = subject instanceof Image ? undefined : holderOf(subject);
  if (holder !== view.window && (holder !== view || mask === view)) {
    if (mask instanceof View)
      throw invalid("A view that is a mask", "in the window that is looked at", mask.name);
    throw invalid("A mask", "in the view or the window that is looked at", String(mask));
  }
  const corner = await cornerOf(subject, options);
  const areas = mask instanceof View ? [{ ...mask.bounds, x: 0, y: 0 }] : await boundsOf(mask, options);
  return areas
    .map((area) => (subject instanceof Window ? drawnIn(view, area) : area))
    .map((area) => scaleRect({ ...area, x: area.x - corner.x, y: area.y - corner.y }, view.window.scale));
}

/** The rectangle of the window around a part of a view, however that is turned. */
function drawnIn(view: View, { x, y, width, height }: Rect): Rect {
  return [x, x + width]
    .flatMap((across) => [y, y + height].map((down) => view.toWindow({ x: across, y: down })))
    .map((corner) => ({ ...corner, width: 0, height: 0 }))
    .reduce(enclose);
}

/** Where the subject's picture starts, in the view's coordinates or else the window's. */
async function cornerOf(subject: Subject, options: WaitOptions): Promise<Point> {
  if (subject instanceof Window) return { x: 0, y: 0 };
  const [bounds] =
    subject instanceof View || subject instanceof Image ? [] : await boundsOf(subject, options);
  return { x: Math.max(0, bounds?.x ?? 0), y: Math.max(0, bounds?.y ?? 0) };
}

async function boundsOf(part: Locator | WindowHandle, options: WaitOptions): Promise<Rect[]> {
  if (part instanceof WindowHandle) return part.closed ? [] : [part.bounds];
  return (await part.search(options)).bounds;
}
