import type { Point, Rect, Size } from "../../geometry.js";
import {
  XdgPositionerConstraintAdjustment as Adjustment,
  XdgPositionerError,
} from "../../wayland/generated/enums.js";
import type { XdgPositioner } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";

/** Where a popup goes, relative to its parent's window geometry. */
export interface PopupRules {
  readonly size: Size;
  readonly anchorRect: Rect;
  /** Both are -1 for the left or top, 0 for the centre and 1 for the right or bottom. */
  readonly anchor: Point;
  readonly gravity: Point;
  readonly offset: Point;
  readonly adjustment: number;
  readonly reactive: boolean;
}

const CENTRE: Point = { x: 0, y: 0 };

/** By the value of xdg_positioner's anchor and gravity enums. */
const DIRECTIONS: readonly Point[] = [
  CENTRE,
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: -1, y: 0 },
  { x: 1, y: 0 },
  { x: -1, y: -1 },
  { x: -1, y: 1 },
  { x: 1, y: -1 },
  { x: 1, y: 1 },
];

const DEFAULTS = { anchor: CENTRE, gravity: CENTRE, offset: CENTRE, adjustment: 0, reactive: false };

const rulesSoFar = new WeakMap<XdgPositioner, Partial<PopupRules>>();

export function implementPositioner(resource: XdgPositioner): void {
  const set = (rules: Partial<PopupRules>): void => {
    rulesSoFar.set(resource, { ...rulesSoFar.get(resource), ...rules });
  };
  const refuse = (message: string): never => {
    throw new ProtocolError(resource, XdgPositionerError.invalidInput, message);
  };
  resource.implement({
    setSize(width, height) {
      if (width <= 0 || height <= 0) refuse(`a popup cannot be ${width}x${height}`);
      set({ size: { width, height } });
    },
    setAnchorRect(x, y, width, height) {
      if (width < 0 || height < 0) refuse(`an anchor rectangle cannot be ${width}x${height}`);
      set({ anchorRect: { x, y, width, height } });
    },
    setAnchor: (anchor) => set({ anchor: DIRECTIONS[anchor] ?? refuse(`${anchor} is not an anchor`) }),
    setGravity: (gravity) => set({ gravity: DIRECTIONS[gravity] ?? refuse(`${gravity} is not a gravity`) }),
    setConstraintAdjustment: (adjustment) => set({ adjustment }),
    setOffset: (x, y) => set({ offset: { x, y } }),
    setReactive: () => set({ reactive: true }),
    // Hints of the parent's future, which a compositor may pass over. Popups are placed against its present.
    setParentSize() {},
    setParentConfigure() {},
  });
}

/** A copy of the positioner's rules, or undefined if it lacks a size or an anchor rectangle. */
export function rulesOf(resource: XdgPositioner): PopupRules | undefined {
  const { size, anchorRect, ...rest } = rulesSoFar.get(resource) ?? {};
  return size && anchorRect && { ...DEFAULTS, ...rest, size, anchorRect };
}

/** Applies the rules. `area` is where the popup should stay, also relative to the parent. */
export function placePopup(rules: PopupRules, area: Rect): Rect {
  const [x, width] = placeOnAxis(rules, area, HORIZONTAL);
  const [y, height] = placeOnAxis(rules, area, VERTICAL);
  return { x, y, width, height };
}

interface PositionerAxis {
  readonly start: keyof Point;
  readonly length: keyof Size;
  readonly flip: number;
  readonly slide: number;
  readonly resize: number;
}

const { flipX, slideX, resizeX, flipY, slideY, resizeY } = Adjustment;
const HORIZONTAL: PositionerAxis = {
  start: "x",
  length: "width",
  flip: flipX,
  slide: slideX,
  resize: resizeX,
};
const VERTICAL: PositionerAxis = {
  start: "y",
  length: "height",
  flip: flipY,
  slide: slideY,
  resize: resizeY,
};

function placeOnAxis(rules: PopupRules, area: Rect, axis: PositionerAxis): [start: number, length: number] {
  const length = rules.size[axis.length];
  const low = area[axis.start];
  const high = low + area[axis.length];
  const fits = (start: number): boolean => start >= low && start + length <= high;
  const startWhen = (flip: 1 | -1): number => {
    const along = (1 + flip * rules.anchor[axis.start]) / 2;
    const behind = (1 - flip * rules.gravity[axis.start]) / 2;
    const anchor = rules.anchorRect[axis.start] + Math.floor(along * rules.anchorRect[axis.length]);
    return anchor - Math.floor(behind * length) + rules.offset[axis.start];
  };

  let start = startWhen(1);
  if (fits(start)) return [start, length];
  if (rules.adjustment & axis.flip && fits(startWhen(-1))) return [startWhen(-1), length];
  if (rules.adjustment & axis.slide) {
    // It slides until the edge that is outside comes in, or the other edge would go out.
    const flushWithEnd = high - length;
    start = Math.max(Math.min(low, flushWithEnd), Math.min(start, Math.max(low, flushWithEnd)));
  }
  if (rules.adjustment & axis.resize) {
    const first = Math.max(start, low);
    const end = Math.min(start + length, high);
    if (end > first) return [first, end - first];
  }
  return [start, length];
}

/** Moves a rectangle into an area. Where it is too large, its top or left edge shows. */
export function keepInside({ x, y, width, height }: Rect, area: Rect): Rect {
  return {
    x: Math.max(area.x, Math.min(x, area.x + area.width - width)),
    y: Math.max(area.y, Math.min(y, area.y + area.height - height)),
    width,
    height,
  };
}
