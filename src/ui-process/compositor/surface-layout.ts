// How a buffer maps to its surface: first the transform, then the scale, then the viewport.
import type { Rect, Size } from "../../geometry.js";
import type { BufferTransform } from "../buffers/picture.js";

export interface LayoutSettings {
  readonly scale: number;
  readonly transform: BufferTransform;
  /** The viewport's source rectangle. */
  readonly crop: Rect | undefined;
  /** The viewport's destination size. */
  readonly size: Size | undefined;
}

export class SurfaceLayout implements Size {
  static readonly DEFAULT_SETTINGS: LayoutSettings = {
    scale: 1,
    transform: 0,
    crop: undefined,
    size: undefined,
  };
  static readonly EMPTY = new SurfaceLayout({ width: 0, height: 0 }, SurfaceLayout.DEFAULT_SETTINGS);

  /** The surface's size. Zero without a buffer. */
  readonly width: number;
  readonly height: number;
  readonly bufferSize: Rect;
  /** The size that the surface would have with no viewport. */
  readonly uncropped: Size;
  /** The part of the buffer that is shown, in its own pixels. */
  readonly source: Rect;
  readonly #crop: Rect;

  constructor(
    buffer: Size,
    readonly settings: LayoutSettings,
  ) {
    const { scale, transform, crop, size } = settings;
    const turned = transform % 2 === 1;
    this.bufferSize = { x: 0, y: 0, width: buffer.width, height: buffer.height };
    this.uncropped = {
      width: (turned ? buffer.height : buffer.width) / scale,
      height: (turned ? buffer.width : buffer.height) / scale,
    };
    this.#crop = crop ?? { x: 0, y: 0, ...this.uncropped };
    const { width, height } = size ?? this.#crop;
    this.width = buffer.width && Math.ceil(width);
    this.height = buffer.height && Math.ceil(height);
    this.source = crop ? this.#uncroppedToBuffer(crop) : this.bufferSize;
  }

  /** This layout if it still holds, or else a new one. */
  update(buffer: Size, settings: LayoutSettings): SurfaceLayout {
    const { width, height } = this.bufferSize;
    const same = settings === this.settings && buffer.width === width && buffer.height === height;
    return same ? this : new SurfaceLayout(buffer, settings);
  }

  /** Takes a point of the surface to the buffer: the two rows of an affine matrix. */
  get toBuffer(): number[] {
    const crop = this.#crop;
    const at = (across: number, down: number): Rect =>
      this.#uncroppedToBuffer({
        x: crop.x + across * crop.width,
        y: crop.y + down * crop.height,
        width: 0,
        height: 0,
      });
    const [origin, right, below] = [at(0, 0), at(1, 0), at(0, 1)];
    const [width, height] = [this.width || 1, this.height || 1];
    const row = (axis: "x" | "y"): number[] => [
      (right[axis] - origin[axis]) / width,
      (below[axis] - origin[axis]) / height,
      origin[axis],
    ];
    return [...row("x"), ...row("y")];
  }

  #uncroppedToBuffer({ x, y, width, height }: Rect): Rect {
    const { scale, transform } = this.settings;
    const fromRight = this.uncropped.width - x - width;
    const fromBottom = this.uncropped.height - y - height;
    // The client flipped its picture left to right, if at all, and then turned it anticlockwise.
    const left = transform >= 4 ? fromRight : x;
    const right = transform >= 4 ? x : fromRight;
    const turns = transform % 4;
    const turned = turns % 2 === 1;
    return {
      x: scale * (turns === 0 ? left : turns === 1 ? y : turns === 2 ? right : fromBottom),
      y: scale * (turns === 0 ? y : turns === 1 ? right : turns === 2 ? fromBottom : left),
      width: scale * (turned ? height : width),
      height: scale * (turned ? width : height),
    };
  }
}
