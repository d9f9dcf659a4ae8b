import { containsPoint, type Rect, sameRect, subtract } from "../../geometry.js";
import type { WlRegion, WlRegionRequests } from "../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import { LIMITS } from "./limits.js";

/** Past this, `listRects` leaves some out. Its result is only ever a hint. */
const MOST_RECTS = 64;
const OPERATION_BYTES = 128;
/** Whoever is given a region may keep the pending, the cached and the current one of two kinds. */
const MOST_KEPT = 6;

/** The value of a wl_region at one moment: its last operation, on top of the region before that. */
export class Region {
  static readonly EMPTY = new Region({ x: 0, y: 0, width: 0, height: 0 }, false, undefined);
  readonly operations: number;

  private constructor(
    private readonly rect: Rect,
    private readonly added: boolean,
    private readonly before: Region | undefined,
  ) {
    this.operations = before ? before.operations + 1 : 0;
  }

  /** A region outlives its wl_region, so the object that it is given to is charged for it too. */
  static of(resource: WlRegion, keeper: Resource): Region {
    const region = resource.handlers instanceof RegionBuilder ? resource.handlers.region : Region.EMPTY;
    keeper.holdAtLeast(MOST_KEPT * region.bytes);
    return region;
  }

  get bytes(): number {
    return this.operations * OPERATION_BYTES;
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
  listRects(): readonly Rect[] {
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

  constructor(private readonly resource: WlRegion) {}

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
    this.resource.hold(OPERATION_BYTES);
    this.region = this.region.with(rect, added);
  }
}
