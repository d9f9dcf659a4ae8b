import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { PIXEL_FORMATS, type PixelFormat } from "../../pixel-format.js";
import type { Mapping } from "../../system/system.js";

/** Pixels in shared memory, top row first. Offset and stride are multiples of four. */
export interface ShmPixels {
  readonly kind: "shm";
  readonly format: PixelFormat;
  readonly memory: Mapping;
  readonly offset: number;
  readonly stride: number;
  /** The file behind `memory`. Kept only if it is sealed against shrinking. */
  readonly fd: number | undefined;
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

export type BufferPixels = ShmPixels | DmabufPixels | SolidPixels;

/**
 * A picture that someone else draws. Whoever may still read it holds a lock; at zero locks it goes back to
 * its owner. Its memory stays valid until the owner has dropped it and the last lock is gone.
 */
export class PixelBuffer implements Size {
  readonly width: number;
  readonly height: number;
  readonly pixels: BufferPixels;
  readonly hasAlpha: boolean;
  /** The last lock was given up, and the owner may draw again. */
  readonly onRelease = new Listeners();
  /** The host has given it back. This follows `onRelease`. */
  readonly onReturn = new Listeners();
  /** The memory is gone, or about to go. Free whatever was made from it: textures, a host's buffers. */
  readonly onDispose = new Listeners();
  /** Set while a relay counts its locks, and tells the owner of releases. It hears of each `unlock`. */
  keeper: (() => void) | undefined;
  #hostLocks = 0;
  #locks = 0;
  #dropped = false;

  constructor(size: Size, pixels: BufferPixels) {
    this.width = size.width;
    this.height = size.height;
    this.pixels = pixels;
    this.hasAlpha = pixels.kind === "solid" ? pixels.color[3] < 255 : PIXEL_FORMATS[pixels.format].hasAlpha;
  }

  get locks(): number {
    return this.#locks;
  }

  /** Whether its owner has no more use for it. */
  get dropped(): boolean {
    return this.#dropped;
  }

  lock(): void {
    this.#locks++;
  }

  unlock(): void {
    this.#locks--;
    this.keeper?.();
    if (this.#locks > 0 || this.keeper) return;
    if (this.#dropped) this.onDispose.emit();
    else this.onRelease.emit();
  }

  /** How many of its locks are a host's, to which it was passed through. */
  get hostLocks(): number {
    return this.#hostLocks;
  }

  lockForHost(): void {
    this.#hostLocks++;
    this.lock();
  }

  unlockForHost(): void {
    this.#hostLocks--;
    this.unlock();
    if (this.#hostLocks === 0) this.onReturn.emit();
  }

  /** The owner has no more use for it. */
  drop(): void {
    if (this.#dropped) return;
    this.#dropped = true;
    if (this.#locks === 0) this.onDispose.emit();
  }
}
