import { containsRect, sameRect } from "../../geometry.js";
import type { Frame, Group, Layer, LayerOwner } from "../buffers/frame.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { Damage, simplify } from "./damage.js";
import { affectedBy, isUpsideDown } from "./sampling.js";
import { MAX_OPAQUE_RECTS, type VisibleLayer, visibleLayers } from "./visible-layers.js";

/** Past this many rectangles, a layer's damage is rounded up to the one around them all. */
export const MAX_LAYER_DAMAGE = 32;

/** Finds a window's damage by comparing each frame with the one before. */
export class FrameTracker {
  readonly damage = new Damage();
  #frame: Frame | undefined;
  #layers: readonly VisibleLayer[] = [];

  /** Bottom first. It is the same array for as long as nothing but the layers' pixels changes. */
  get layers(): readonly VisibleLayer[] {
    return this.#layers;
  }

  /**
   * Moves on to a frame, and damages whatever came, went or moved. Returns whether the window starts
   * afresh, as it does at a new size. Call `collect` next, for each layer that is painted.
   */
  update(frame: Frame): boolean {
    const last = this.#frame;
    this.#frame = frame;
    if (!last || !sameCanvas(last, frame)) {
      this.#layers = visibleLayers(frame);
      this.damage.reset(frame);
      return true;
    }
    if (sameItems(last.groups, frame.groups, sameGroup)) {
      for (const visible of this.#layers) {
        visible.layer = frame.groups[visible.groupIndex]?.layers[visible.layerIndex] ?? visible.layer;
      }
    } else {
      this.#rearrange(visibleLayers(frame));
    }
    return false;
  }

  /** Damages what has changed in a layer's pixels. */
  collect(visible: VisibleLayer): void {
    const { layer, area, seenSerial } = visible;
    if (layer.serial === seenSerial) return;
    visible.seenSerial = layer.serial;
    const changes = layer.buffer.pixels.kind === "solid" ? undefined : layer.owner.damageSince(seenSerial);
    if (!changes) {
      this.damage.add(area);
      return;
    }
    for (const change of simplify(changes, MAX_LAYER_DAMAGE)) {
      const rect = affectedBy(change, visible.sampling, area);
      if (rect && !visible.hiddenBy.some((cover) => containsRect(cover, rect))) this.damage.add(rect);
    }
  }

  /** The next frame starts afresh. */
  invalidate(): void {
    this.#frame = undefined;
    this.#layers = [];
  }

  #rearrange(layers: readonly VisibleLayer[]): void {
    const before = this.#layers;
    const places = new Map<object, Map<LayerOwner, number>>();
    before.forEach(({ groupKey, layer }, index) => {
      places.set(groupKey, (places.get(groupKey) ?? new Map()).set(layer.owner, index));
    });
    const unchanged = new Set<VisibleLayer>();
    let highest = -1;
    for (const visible of layers) {
      const group = places.get(visible.groupKey);
      const index = group?.get(visible.layer.owner) ?? -1;
      group?.delete(visible.layer.owner);
      const old = before[index];
      if (old) visible.key = old.key;
      // Of two layers that changed places, the one that is now above is damaged.
      if (old && index > highest && samePlace(old, visible)) {
        highest = index;
        visible.seenSerial = old.seenSerial;
        unchanged.add(old);
      } else {
        this.damage.add(visible.area);
      }
    }
    for (const old of before) if (!unchanged.has(old)) this.damage.add(old.area);
    this.#layers = layers;
  }
}

function sameItems<Item>(
  a: readonly Item[],
  b: readonly Item[],
  same: (a: Item, b: Item) => boolean,
  limit = a.length,
): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < limit; index++) {
    const first = a[index];
    const second = b[index];
    if (first === undefined || second === undefined) break;
    if (first !== second && !same(first, second)) return false;
  }
  return true;
}

function sameCanvas(a: Frame, b: Frame): boolean {
  return a.width === b.width && a.height === b.height && sameItems(a.background, b.background, Object.is);
}

function sameGroup(a: Group, b: Group): boolean {
  return (
    a.key === b.key &&
    a.opacity === b.opacity &&
    sameRect(a.clip, b.clip) &&
    sameItems(a.layers, b.layers, sameLayout)
  );
}

function samePlace(a: VisibleLayer, b: VisibleLayer): boolean {
  return a.opacity === b.opacity && sameRect(a.area, b.area) && sameLayout(a.layer, b.layer);
}

function sameLayout(a: Layer, b: Layer): boolean {
  return (
    a.owner === b.owner &&
    a.transform === b.transform &&
    sameRect(a.target, b.target) &&
    sameRect(a.source, b.source) &&
    sameShape(a.buffer, b.buffer) &&
    sameItems(a.opaque, b.opaque, sameRect, MAX_OPAQUE_RECTS)
  );
}

/** Whether damage is enough to tell how one buffer's picture differs from the other's. */
export function sameShape(a: PixelBuffer, b: PixelBuffer): boolean {
  return (
    a.width === b.width &&
    a.height === b.height &&
    a.hasAlpha === b.hasAlpha &&
    isUpsideDown(a) === isUpsideDown(b) &&
    (a.pixels.kind === "solid") === (b.pixels.kind === "solid")
  );
}
