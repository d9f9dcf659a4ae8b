// The values on the way from one pose to another. An easing may overshoot, so each is kept in its range.
import { parseColor } from "../../color.js";
import type { Rect } from "../../geometry.js";
import { LIMITS } from "../compositor/limits.js";
import { type Look, originOf, SHADOW_COLOR, type Shadow, type Transform } from "./look.js";

/** All that can be animated. */
export interface Pose extends Look {
  readonly bounds: Rect;
}

/** Each number's least and greatest value. */
export const RANGES = {
  position: [-4 * LIMITS.size, 4 * LIMITS.size],
  size: [1, LIMITS.size],
  opacity: [0, 1],
  cornerRadius: [0, 1e6],
  offset: [-1e6, 1e6],
  scale: [-1000, 1000],
  angle: [-1e9, 1e9],
  perspective: [1, Infinity],
  blur: [0, 1000],
} as const;

type Mix = (from: number, to: number, range: readonly [least: number, most: number]) => number;

/** Has the properties that `to` has. */
export function poseBetween(from: Pose, to: Partial<Pose>, part: number): Partial<Pose> {
  const mix: Mix = (a, b, [least, most]) => Math.min(Math.max(a + (b - a) * part, least), most);
  const { bounds, opacity, cornerRadius, transform, shadow } = to;
  return {
    ...(bounds && { bounds: boundsBetween(from.bounds, bounds, mix) }),
    ...(opacity !== undefined && { opacity: mix(from.opacity, opacity, RANGES.opacity) }),
    ...(cornerRadius !== undefined && {
      cornerRadius: mix(from.cornerRadius, cornerRadius, RANGES.cornerRadius),
    }),
    ...(transform !== undefined && {
      transform: transformBetween(from.transform ?? {}, transform ?? {}, mix, from.bounds, bounds),
    }),
    ...(shadow !== undefined && { shadow: shadowBetween(from.shadow, shadow, mix) }),
  };
}

function boundsBetween(from: Rect, to: Rect, mix: Mix): Rect {
  return {
    x: Math.round(mix(from.x, to.x, RANGES.position)),
    y: Math.round(mix(from.y, to.y, RANGES.position)),
    width: Math.round(mix(from.width, to.width, RANGES.size)),
    height: Math.round(mix(from.height, to.height, RANGES.size)),
  };
}

/** Each with the value that changes nothing, and its range. */
export const TRANSFORM_NUMBERS = [
  ["x", 0, RANGES.offset],
  ["y", 0, RANGES.offset],
  ["scale", 1, RANGES.scale],
  ["scaleX", 1, RANGES.scale],
  ["scaleY", 1, RANGES.scale],
  ["rotate", 0, RANGES.angle],
  ["rotateX", 0, RANGES.angle],
  ["rotateY", 0, RANGES.angle],
] as const;

/** Each number moves by itself, so a turn by 360 degrees goes all the way round. */
function transformBetween(from: Transform, to: Transform, mix: Mix, before: Rect, after = before): Transform {
  const between: { -readonly [Key in keyof Transform]: Transform[Key] } = {};
  for (const [key, neutral, range] of TRANSFORM_NUMBERS) {
    if ((from[key] ?? to[key]) !== undefined)
      between[key] = mix(from[key] ?? neutral, to[key] ?? neutral, range);
  }
  // An end that names no perspective takes the other's, or else a tilt would flatten on the way.
  const [first, last] = [from.perspective ?? to.perspective, to.perspective ?? from.perspective];
  const isTilted = ({ rotateX, rotateY, perspective }: Transform): boolean =>
    !perspective && !!(rotateX || rotateY);
  if (first && last) {
    const nearness = [isTilted(from) ? 0 : 1 / first, isTilted(to) ? 0 : 1 / last] as const;
    between.perspective = nearness[0] === nearness[1] ? first : 1 / mix(...nearness, [0, 1]);
  }
  if (from.origin ?? to.origin) {
    const [a, b] = [originOf(from, before), originOf(to, after)];
    between.origin = { x: mix(a.x, b.x, RANGES.offset), y: mix(a.y, b.y, RANGES.offset) };
  }
  return between;
}

/** No shadow is a transparent one with no blur and no offset, as in CSS. */
function shadowBetween(from: Shadow | null, to: Shadow | null, mix: Mix): Shadow {
  const colorOf = (shadow: Shadow | null) =>
    parseColor("color", shadow ? (shadow.color ?? SHADOW_COLOR) : "#0000");
  const [first, last] = [colorOf(from), colorOf(to)];
  const alpha = mix(first[3], last[3], [0, 255]);
  const channel = (index: 0 | 1 | 2): number =>
    alpha && mix(first[index] * first[3], last[index] * last[3], [0, 255 * alpha]) / alpha;
  const digits = [channel(0), channel(1), channel(2), alpha].map((value) =>
    Math.round(value).toString(16).padStart(2, "0"),
  );
  return {
    blur: mix(from?.blur ?? 0, to?.blur ?? 0, RANGES.blur),
    x: mix(from?.x ?? 0, to?.x ?? 0, RANGES.offset),
    y: mix(from?.y ?? 0, to?.y ?? 0, RANGES.offset),
    color: `#${digits.join("")}`,
  };
}
