// Flattens a view's content into the pictures that it shows, for drawing and for finding what is at a point.
import { intersect, type Point, type Rect } from "../../geometry.js";
import type { Layer } from "../buffers/frame.js";
import type { Picture } from "../buffers/picture.js";
import { Surface } from "../compositor/surface.js";
import type { Placement } from "./view-content.js";

/** A point of a surface, in that surface's coordinates. */
export interface SurfacePoint extends Point {
  readonly surface: Surface;
}

/** Where a picture's top left corner is in the view, and how much it is stretched. */
interface Shown extends Point {
  readonly picture: Picture;
  readonly stretchX: number;
  readonly stretchY: number;
  /** Whether its edges must meet those of the rectangle that it was stretched to. */
  readonly fitted: boolean;
}

export interface PictureLayer extends Layer {
  readonly owner: Picture;
}

/** The same layer with the pixels that its picture has now. */
export function refreshed(layer: PictureLayer): PictureLayer {
  const { owner, source, transform, target, opaque } = layer;
  const { serial, buffer } = owner;
  return serial === layer.serial || !buffer
    ? layer
    : { owner, serial, buffer, source, transform, target, opaque };
}

const NO_RECTS: readonly Rect[] = [];

export class ViewScene {
  static readonly EMPTY = new ViewScene([]);
  /** Those that have no pixels too. */
  readonly surfaces: Surface[] = [];
  /** The surfaces that are drawn, bottom first. */
  readonly mapped: Surface[] = [];
  readonly #shown: Shown[] = [];

  constructor(placements: readonly Placement[]) {
    for (const { picture, x, y, size } of placements) {
      const stretchX = size ? size.width / picture.width : 1;
      const stretchY = size ? size.height / picture.height : 1;
      const shown = { picture, x, y, stretchX, stretchY, fitted: size !== undefined };
      if (picture instanceof Surface) this.#addTree(picture, shown, true);
      else if (picture.buffer) this.#shown.push(shown);
    }
  }

  get isEmpty(): boolean {
    return this.#shown.length === 0;
  }

  /** Of the picture that changed last. */
  get newestSerial(): number {
    let newest = 0;
    for (const { picture } of this.#shown) newest = Math.max(newest, picture.serial);
    return newest;
  }

  /** The topmost surface whose input region holds a point of the view. */
  surfaceAt(x: number, y: number): SurfacePoint | undefined {
    for (let index = this.#shown.length - 1; index >= 0; index--) {
      const point = pointIn(this.#shown[index], x, y);
      if (point?.surface.acceptsInput(point.x, point.y)) return point;
    }
    return undefined;
  }

  /** A point of the view in a surface's coordinates, inside it or not. Undefined if it is not drawn. */
  toSurface(surface: Surface, x: number, y: number): SurfacePoint | undefined {
    return pointIn(this.#find(surface), x, y);
  }

  /** A point of a surface in the view's coordinates. Undefined if it is not drawn. */
  fromSurface(surface: Surface, x: number, y: number): Point | undefined {
    const shown = this.#find(surface);
    return shown && { x: shown.x + x * shown.stretchX, y: shown.y + y * shown.stretchY };
  }

  /**
   * @param origin The view's top left corner, in device pixels before rounding.
   * @param clip The device pixels that the view covers.
   */
  layers(origin: Point, scale: number, clip: Rect): PictureLayer[] {
    const layers: PictureLayer[] = [];
    for (const shown of this.#shown) {
      const { picture } = shown;
      const { buffer, serial, source, transform } = picture;
      const target = targetOf(shown, origin, scale);
      if (!buffer || !intersect(target, clip)) continue;
      const opaque = buffer.hasAlpha ? opaqueParts(picture, target) : NO_RECTS;
      layers.push({ owner: picture, serial, buffer, source, transform, target, opaque });
    }
    return layers;
  }

  #find(surface: Surface): Shown | undefined {
    return this.#shown.find(({ picture }) => picture === surface);
  }

  #addTree(parent: Surface, shown: Shown, ancestorsMapped: boolean): void {
    const mapped = ancestorsMapped && parent.buffer !== null;
    this.surfaces.push(parent);
    for (const { surface, x, y } of parent.stack) {
      if (surface !== parent) {
        const position = { x: shown.x + x * shown.stretchX, y: shown.y + y * shown.stretchY };
        this.#addTree(surface, { ...shown, ...position, picture: surface }, mapped);
      } else if (mapped) {
        this.mapped.push(parent);
        this.#shown.push(shown);
      }
    }
  }
}

function pointIn(shown: Shown | undefined, x: number, y: number): SurfacePoint | undefined {
  if (!(shown?.picture instanceof Surface)) return undefined;
  return { surface: shown.picture, x: (x - shown.x) / shown.stretchX, y: (y - shown.y) / shown.stretchY };
}

function targetOf({ picture, x, y, stretchX, stretchY, fitted }: Shown, origin: Point, scale: number): Rect {
  const left = origin.x + x * scale;
  const top = origin.y + y * scale;
  const width = picture.width * stretchX * scale;
  const height = picture.height * stretchY * scale;
  if (fitted) return snapToPixels(left, top, width, height);
  // A client rounds its buffer's size with no regard to position, and stays sharp only if we do too.
  return { x: Math.round(left), y: Math.round(top), width: Math.round(width), height: Math.round(height) };
}

/** Rounds each edge, so that rectangles that touch still touch. */
export function snapToPixels(left: number, top: number, width: number, height: number): Rect {
  const x = roundEdge(left);
  const y = roundEdge(top);
  return { x, y, width: roundEdge(left + width) - x, height: roundEdge(top + height) - y };
}

/** Scales such as 1.5 put edges exactly on halves, where the last bit of a product must not decide. */
function roundEdge(position: number): number {
  return Math.round(position + 1e-6);
}

function opaqueParts(picture: Picture, target: Rect): readonly Rect[] {
  const { opaque, width, height } = picture;
  if (opaque.length === 0) return NO_RECTS;
  const across = target.width / width;
  const down = target.height / height;
  // Filtering mixes a scaled pixel with its neighbours, which may not be opaque.
  const sharp =
    picture.transform === 0 &&
    target.width === picture.source.width &&
    target.height === picture.source.height;
  const margin = sharp
    ? 0
    : Math.ceil(
        Math.max(target.width, target.height) / Math.min(picture.source.width, picture.source.height),
      );
  return opaque.flatMap((rect) => {
    const left = rect.x <= 0 ? 0 : Math.ceil(rect.x * across) + margin;
    const top = rect.y <= 0 ? 0 : Math.ceil(rect.y * down) + margin;
    const right =
      rect.x + rect.width >= width ? target.width : Math.floor((rect.x + rect.width) * across) - margin;
    const bottom =
      rect.y + rect.height >= height ? target.height : Math.floor((rect.y + rect.height) * down) - margin;
    if (right <= left || bottom <= top) return [];
    return { x: target.x + left, y: target.y + top, width: right - left, height: bottom - top };
  });
}
