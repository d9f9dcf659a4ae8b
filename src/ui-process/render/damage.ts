import { containsRect, enclose, intersect, type Rect, type Size } from "../../geometry.js";

/** Past this many rectangles, damage is rounded up to the one rectangle around them all. */
const MAX_RECTS = 256;
/** Hosts and drivers keep at most four buffers. An older one is repainted whole. */
const MAX_AGE = 4;

export function wholeOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height };
}

export function overlaps(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** The same pixels or more, in at most `limit` rectangles. */
export function simplify(rects: readonly Rect[], limit: number): readonly Rect[] {
  return rects.length > limit ? [rects.reduce(enclose)] : rects;
}

/** What is left of `rects` outside every hole. */
export function subtract(rects: readonly Rect[], holes: readonly Rect[]): readonly Rect[] {
  let rest = rects;
  for (const hole of holes) {
    if (rest.length === 0) break;
    if (rest.some((rect) => overlaps(rect, hole))) rest = rest.flatMap((rect) => around(rect, hole));
  }
  return rest;
}

function around(rect: Rect, hole: Rect): Rect[] {
  const cut = intersect(rect, hole);
  if (!cut) return [rect];
  const right = cut.x + cut.width;
  const bottom = cut.y + cut.height;
  return [
    { x: rect.x, y: rect.y, width: rect.width, height: cut.y - rect.y },
    { x: rect.x, y: cut.y, width: cut.x - rect.x, height: cut.height },
    { x: right, y: cut.y, width: rect.x + rect.width - right, height: cut.height },
    { x: rect.x, y: bottom, width: rect.width, height: rect.y + rect.height - bottom },
  ].filter(({ width, height }) => width > 0 && height > 0);
}

/** What has changed in a window since its last picture, and what each recent picture changed. */
export class Damage {
  #window: Rect = { x: 0, y: 0, width: 0, height: 0 };
  #pending: Rect[] = [];
  /** Newest first. */
  readonly #history: (readonly Rect[])[] = [];

  /** Rectangles inside the window, which may overlap. */
  get pending(): readonly Rect[] {
    return this.#pending;
  }

  /** Damages everything, in every buffer. */
  reset(size: Size): void {
    this.#window = wholeOf(size);
    this.#pending = [this.#window];
    this.#history.length = 0;
  }

  add(rect: Rect): void {
    const pending = this.#pending;
    const inside = containsRect(this.#window, rect) ? rect : intersect(this.#window, rect);
    if (!inside) return;
    const first = pending[0];
    if (first && containsRect(first, inside)) return;
    pending.push(inside);
    if (pending.length > MAX_RECTS) this.#pending = [pending.reduce(enclose)];
  }

  /** Forgets the pending damage, which turned out to need no picture. */
  discard(): void {
    this.#pending.length = 0;
  }

  /** Starts a new picture in a buffer of this age, and returns what must be painted there. */
  take(age: number): readonly Rect[] {
    const history = this.#history;
    const pending = this.#pending;
    const stale = age < 1 || age > history.length + 1 ? [this.#window] : history.slice(0, age - 1).flat();
    if (history.unshift(pending) >= MAX_AGE) history.pop();
    this.#pending = [];
    return stale.length > 0 ? pending.concat(stale) : pending;
  }
}
