import type { Rect, Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { PIXEL_FORMATS, type PixelFormat } from "../../pixel-format.js";
import type { Shared } from "../../system/addons.js";
import type { Mapping } from "../../system/system.js";
import { ENCODED_FORMATS, type EncodedFormat, type MemoryPlane } from "./encoded-formats.js";
import {
  addSubject,
  deliverNotices,
  forgetSubject,
  frameLoop,
  frames,
  type Notice,
  subjectWithId,
} from "./frame-loop.js";

/** Pixels in shared memory, top row first. Offset and stride are multiples of four. */
export interface ShmPixels {
  readonly kind: "shm";
  readonly format: PixelFormat;
  readonly memory: Mapping;
  readonly offset: number;
  readonly stride: number;
  /** The file behind `memory`. Kept only if it is sealed against shrinking, or can be. */
  readonly fd: number | undefined;
}

/** Pixels in shared memory that are decoded before they are painted, so they never go to a host. */
export interface EncodedPixels {
  readonly kind: "encoded";
  readonly format: EncodedFormat;
  readonly memory: Mapping;
  readonly planes: readonly MemoryPlane[];
}

export interface DmabufPlane {
  readonly fd: number;
  readonly offset: number;
  readonly stride: number;
}

export interface DmabufPixels {
  readonly kind: "dmabuf";
  readonly format: PixelFormat;
  readonly modifier: bigint;
  readonly planes: readonly DmabufPlane[];
  /** The bottom row comes first. Positions in the buffer, such as damage, still count from the picture's top. */
  readonly upsideDown: boolean;
}

/** Red, green, blue and alpha from 0 to 255, premultiplied. */
export type PremultipliedColor = readonly [red: number, green: number, blue: number, alpha: number];

export interface SolidPixels {
  readonly kind: "solid";
  readonly color: PremultipliedColor;
}

export type BufferPixels = ShmPixels | EncodedPixels | DmabufPixels | SolidPixels;

const KINDS = { shm: 0, encoded: 0, dmabuf: 1, solid: 2 } as const;

/** A premultiplied colour as one word, with alpha in its high byte. */
export function argb([red, green, blue, alpha]: PremultipliedColor): number {
  return ((alpha << 24) | (red << 16) | (green << 8) | blue) >>> 0;
}

function factsOf(pixels: BufferPixels): {
  fourcc: number;
  hasAlpha: boolean;
  planes: readonly DmabufPlane[];
} {
  switch (pixels.kind) {
    case "solid":
      return { fourcc: 0, hasAlpha: pixels.color[3] < 255, planes: [] };
    case "encoded": {
      const planes = pixels.planes.map((plane) => ({ ...plane, fd: -1 }));
      return { fourcc: ENCODED_FORMATS[pixels.format].fourcc, hasAlpha: false, planes };
    }
    case "shm":
      return { ...PIXEL_FORMATS[pixels.format], planes: [{ ...pixels, fd: pixels.fd ?? -1 }] };
    case "dmabuf":
      return { ...PIXEL_FORMATS[pixels.format], planes: pixels.planes };
  }
}

/**
 * Pixels that someone else draws. Whoever may still read them holds a lock; at zero locks they go back to
 * their owner. The memory stays valid until the owner has dropped the buffer and the last lock is gone.
 */
export class PixelBuffer implements Size {
  readonly id = addSubject(this);
  readonly native: Shared<"buffer">;
  readonly width: number;
  readonly height: number;
  readonly pixels: BufferPixels;
  readonly hasAlpha: boolean;
  /** The last lock was given up. The owner has yet to hear of it. */
  readonly onRelease = new Listeners(() => {
    frames().reportReleases(this.native, true);
    return () => frames().reportReleases(this.native, false);
  });
  /** Nothing reads it any more. Free the memory, and whatever was made from it. */
  readonly onDispose = new Listeners();
  #dropped = false;

  /** Null for zero, and for one that has been disposed of. */
  static withId(id: number): PixelBuffer | null {
    const subject = subjectWithId(id);
    return subject instanceof PixelBuffer ? subject : null;
  }

  constructor({ width, height }: Size, pixels: BufferPixels) {
    this.width = width;
    this.height = height;
    this.pixels = pixels;
    const solid = pixels.kind === "solid";
    const { fourcc, hasAlpha, planes } = factsOf(pixels);
    this.hasAlpha = hasAlpha;
    this.native = frames().createBuffer(frameLoop(), {
      id: this.id,
      kind: KINDS[pixels.kind],
      width,
      height,
      fourcc,
      color: solid ? argb(pixels.color) : 0,
      hasAlpha,
      redFirst: !solid && pixels.format.endsWith("bgr8888"),
      upsideDown: this.upsideDown,
      modifier: pixels.kind === "dmabuf" ? pixels.modifier : 0n,
      planes,
    });
    if ("memory" in pixels) this.map(pixels.memory);
  }

  get bounds(): Rect {
    return { x: 0, y: 0, width: this.width, height: this.height };
  }

  get upsideDown(): boolean {
    return this.pixels.kind === "dmabuf" && this.pixels.upsideDown;
  }

  get encoding(): EncodedFormat | undefined {
    return this.pixels.kind === "encoded" ? this.pixels.format : undefined;
  }

  get locks(): number {
    return frames().locks(this.native);
  }

  /** How many of its locks are a host's, to which it was passed through. */
  get hostLocks(): number {
    return frames().hostLocks(this.native);
  }

  /** Whether its owner has no more use for it. */
  get dropped(): boolean {
    return this.#dropped;
  }

  /** Whether damage is enough to tell how its picture differs from the other's. */
  hasShapeOf(other: PixelBuffer): boolean {
    return (
      this.width === other.width &&
      this.height === other.height &&
      this.hasAlpha === other.hasAlpha &&
      this.upsideDown === other.upsideDown &&
      (this.pixels.kind === "solid") === (other.pixels.kind === "solid") &&
      this.encoding === other.encoding
    );
  }

  /** Gives the software renderer a dma-buf's rows. Keep the mapping until the buffer is disposed of. */
  map(memory: Mapping): void {
    frames().mapBuffer(this.native, memory);
  }

  lock(): void {
    frames().lock(this.native);
  }

  unlock(): void {
    frames().unlock(this.native);
    deliverNotices();
  }

  /** The owner has no more use for it. */
  drop(): void {
    this.#dropped = true;
    frames().drop(this.native);
    deliverNotices();
  }

  hear(notice: Notice): void {
    if (notice === "disposed") forgetSubject(this.id);
    (notice === "disposed" ? this.onDispose : this.onRelease).emit();
  }
}
