import { checkInteger, checkNumber, checkObject, checkOptions, invalid } from "../check.js";
import { parseColor } from "../color.js";
import { containsRect, describeRect } from "../geometry.js";
import { Image, InvalidArgumentError, type Rect, type Rgba } from "../index.js";
import { warnOfUnknown } from "../unknown-options.js";
import { WAIT_NAMES } from "../wait.js";
import { differenceOf, formatColor } from "./difference.js";
import { enforce, type RetryOptions, retry, type Verdict } from "./retry.js";
import { checkSubject, nameOf, type Subject } from "./subject.js";

/** "#rrggbb", "#rrggbbaa", a basic CSS name, or three or four numbers from 0 to 255. Alpha is straight. */
export type Color = string | readonly number[];

/** Options for checking the colour of one pixel. */
export interface PixelOptions extends RetryOptions {
  /** How far each channel may be off, from 0, the default, to 255. */
  tolerance?: number | undefined;
}

/** Options for checking that an image is all of one colour. */
export interface ColorOptions extends PixelOptions {
  /** In the screenshot's pixels. By default all of it. */
  region?: Rect | undefined;
}

/** Waits until a pixel of the subject's screenshot has a colour. */
export async function assertPixel(
  subject: Subject,
  x: number,
  y: number,
  color: Color,
  options: PixelOptions = {},
): Promise<void> {
  checkOptions(options);
  enforce(await judgeColor(subject, color, { ...options, region: { x, y, width: 1, height: 1 } }), options);
}

/** Waits until every pixel of the subject, or of a region of it, has a colour. */
export async function assertColor(subject: Subject, color: Color, options: ColorOptions = {}): Promise<void> {
  enforce(await judgeColor(subject, color, options), options);
}

export function judgeColor(received: unknown, color: Color, options: ColorOptions): Promise<Verdict> {
  warnOfUnknown(options, { tolerance: true, region: true, not: true, ...WAIT_NAMES });
  const subject = checkSubject(received);
  checkOptions(options);
  const wanted = checkColor(color);
  const tolerance = checkNumber("tolerance", options.tolerance ?? 0, 0, 255);
  const region = options.region && checkRegion(options.region);
  const isPixel = region?.width === 1 && region.height === 1;
  const part = !region ? "all" : isPixel ? `pixel (${region.x}, ${region.y})` : describeRect(region);
  const within = tolerance > 0 ? ` within ${tolerance}` : "";
  const expected = `Expected ${part} of ${nameOf(subject)} ${options.not ? "not " : ""}to be ${formatColor(wanted)}${within}`;

  return retry(subject, options, (image) => {
    const whole = { x: 0, y: 0, width: image.width, height: image.height };
    const area = region ?? whole;
    if (!containsRect(whole, area)) {
      const message = `${expected}, but that lies outside its ${image.width}x${image.height} pixels.`;
      if (subject instanceof Image) throw new InvalidArgumentError(message);
      // It may yet grow. Until then neither the expectation nor its opposite holds.
      return { pass: Boolean(options.not), message };
    }
    const actual = image.crop(area);
    const data = Buffer.alloc(actual.data.length, Uint8Array.from(wanted));
    const { count, first } = differenceOf(actual, new Image({ ...area, data }), tolerance);
    if (!first) return { pass: true, message: `${expected}, but it is.` };
    const found = formatColor(actual.pixel(first.x, first.y));
    const where = `(${area.x + first.x}, ${area.y + first.y})`;
    const fault = isPixel
      ? `it is ${found}`
      : `${count} of ${area.width * area.height} pixels are not. The first, at ${where}, is ${found}`;
    return { pass: false, message: `${expected}, but ${fault}.` };
  });
}

function checkColor(color: Color): Rgba {
  if (typeof color === "string") return parseColor("The colour", color);
  const isChannel = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 255;
  if (!Array.isArray(color) || color.length < 3 || color.length > 4 || !color.every(isChannel)) {
    throw invalid(
      "The colour",
      'a string such as "#ff8000", or three or four whole numbers up to 255',
      color,
    );
  }
  const [red, green, blue, alpha = 255] = color;
  return [red, green, blue, alpha];
}

function checkRegion(region: Rect): Rect {
  checkObject("region", region, "an object with x, y, width and height");
  const { x, y, width, height } = region;
  const most = 2 ** 16;
  return {
    x: checkInteger("x", x, 0, most),
    y: checkInteger("y", y, 0, most),
    width: checkInteger("width", width, 1, most),
    height: checkInteger("height", height, 1, most),
  };
}
