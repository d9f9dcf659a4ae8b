import { containsPoint, type Rect, sameRect, subtract } from "../../geometry.js";
import type { WlRegion, WlRegionRequests } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import { LIMITS } from "./limits.js";

/** Past this, `rects` leaves some out. Its result is only ever a hint. */
const MOST_RECTS = 64;

/** The value of a wl_region at one moment: its last operation, on top of the region before that. */
export class Region {
  static readonly EMPTY = new Region({ x: 0, y: 0, width: 0, height: 0 }, false, undefined);
  readonly operations: number;
  #rects: readonly Rect[] | undefined;

  private constructor(
    private readonly rect: Rect,
    private readonly added: boolean,
    private readonly before: Region | undefined,
  ) {
    this.operations = before ? before.operations + 1 : 0;
  }

  static of(resource: WlRegion): Region {
    return resource.handlers instanceof RegionBuilder ? resource.handlers.region : Region.EMPTY;
  }

  /** Whether two regions were made by the same operations. */
  static same(first: Region | null, second: Region | null): boolean {
    let [a, b] = [first ?? undefined, second ?? undefined];
    while (a && b && a !== b && a.added === b.added && sameRect(a.rect, b.rect))
      [a, b] = [a.before, b.before];
    return a === b;
  }

  with(rect: Rect, added: boolean): Region {
    return new Region(rect, added, this);
  }

  contains(x: number, y: number): boolean {
    for (let region: Region | undefined = this; region; region = region.before) {
      if (containsPoint(region.rect, x, y)) return region.added;
    }
    return false;
  }

  /** Rectangles that lie inside the region. They cover it unless it is very intricate. */
  get rects(): readonly Rect[] {
    this.#rects ??= this.#listRects();
    return this.#rects;
  }

  #listRects(): readonly Rect[] {
    const steps: Region[] = [];
    for (let region: Region = this; region.before && steps.length < MOST_RECTS; region = region.before) {
      steps.unshift(region);
    }
    let rects: readonly Rect[] = [];
    for (const { rect, added } of steps) {
      rects = added ? [...rects, rect] : subtract(rects, [rect]).slice(0, MOST_RECTS);
    }
    return rects;
  }
}

export class RegionBuilder implements WlRegionRequests {
  region = Region.EMPTY;

  add(x: number, y: number, width: number, height: number): void {
    this.#operate({ x, y, width, height }, true);
  }

  subtract(x: number, y: number, width: number, height: number): void {
    this.#operate({ x, y, width, height }, false);
  }

  #operate(rect: Rect, added: boolean): void {
    if (rect.width <= 0 || rect.height <= 0) return;
    if (this.region.operations >= LIMITS.regionOperations) {
      throw ProtocolError.exhausted(`a region may be made of at most ${LIMITS.regionOperations} rectangles`);
    }
    this.region = this.region.with(rect, added);
  }
}
