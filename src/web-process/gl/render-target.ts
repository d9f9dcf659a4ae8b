// The seam between a context's drawing buffer and a buffer transport.
import type { Size } from "../../geometry.js";
import type { PixelFormat } from "../../pixel-format.js";
import type { PixelRows } from "../../system/pixels-addon.js";
import type { SharedMemory } from "../../system/shared-memory.js";
import type { GlContext } from "./context.js";

export interface TargetRequest extends Size {
  readonly alpha: boolean;
}

/** For each pixel of an antialiased drawing buffer. */
export const SAMPLES = 4;

/** A multisampled texture that can be resolved faster than GL does it. */
export interface SampleStorage {
  readonly texture: number;
  /** Waits for what is being drawn. */
  resolveInto(pixels: PixelRows): void;
  /** First detach the texture from every framebuffer. */
  close(): void;
}

/** A buffer that another process can show, as one context sees it: top row first, and premultiplied. */
export interface RenderTarget extends TargetRequest {
  /**
   * A 2D texture whose storage is the buffer, if GL can draw there: 8 bits a channel, with an alpha
   * channel only if `alpha`. Frames are then drawn, or resolved, straight into it.
   */
  readonly texture?: number;
  /** Sets every pixel of `texture`, which nothing may be drawing in, faster than GL can. Values are from 0 to 1. */
  readonly fill?: (color: Float32Array) => void;
  /** The memory of `texture`, and how to make storage that is resolved into it, or into any target like it. */
  readonly resolving?: { readonly pixels: PixelRows; createSamples(): SampleStorage } | undefined;
  /**
   * Puts the frame in the buffer, or waits until it is there. The context is current, and its read
   * framebuffer is the finished frame with the top row at y = 0. Leave GL's state as it was.
   */
  finishFrame(): void;
  /** Not while a drawing buffer holds the target. It may come after the context has closed. */
  close(): void;
}

/** Where a drawing buffer gets its targets. Neither method may disturb the context's GL state. */
export interface Swapchain<Target extends RenderTarget = RenderTarget> {
  /**
   * A target of `context` that matches the request and that nobody is reading, whatever it holds. It is
   * asked for at a frame's first draw at the earliest, and comes back through `present` or `release`.
   * The context changes when a lost one is restored, and the old one's targets are then of no use.
   */
  acquire(context: GlContext, request: TargetRequest): Target;
  /** Takes back a target that was never presented, as after a resize. */
  release(target: Target): void;
}

/** A target that can be a wl_shm buffer. It owns its memory. */
export interface ShmTarget extends RenderTarget {
  readonly memory: SharedMemory;
  readonly offset: number;
  readonly stride: number;
  readonly format: PixelFormat;
}

export type ShmTargetFactory = (context: GlContext, request: TargetRequest) => ShmTarget;
