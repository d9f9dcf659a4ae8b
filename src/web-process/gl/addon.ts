import type { DmabufLayout } from "../../gpu/dmabuf.js";
import { lazyAddon } from "../../system/addons.js";
import type { GlCommands } from "./generated/commands.js";

export interface NativeDisplay {
  /** eglQueryString. */
  query(name: number): string;
  /** The display stays open until its last context is closed too. */
  close(): void;
}

export interface NativeContext {
  readonly robust: boolean;
  makeCurrent(): void;
  /** The context must be current. */
  wasReset(): boolean;
  close(): void;
}

/** A thread that links the programs of one context, in the order in which they are added. */
export interface NativeLinker {
  add(program: number): void;
  /** Returns how many links have ended, once at least `count` have. It is -1 if the thread cannot link. */
  waitFor(count: number): number;
  close(): void;
}

/** It owns the descriptors of its planes. */
export interface GbmBuffer extends DmabufLayout {
  close(): void;
}

/** An image in one of GL's client formats. `stride` is in bytes. */
export interface TexelRows {
  readonly data: Uint8Array;
  readonly stride: number;
  readonly format: number;
  readonly type: number;
}

export const KEEP_ALPHA = 0;
export const PREMULTIPLY = 1;
export const UNPREMULTIPLY = 2;

export interface PixelConversion {
  readonly width: number;
  readonly height: number;
  /** The bytes in a texel of the destination. */
  readonly texelSize: number;
  readonly flip: boolean;
  readonly alpha: typeof KEEP_ALPHA | typeof PREMULTIPLY | typeof UNPREMULTIPLY;
}

/**
 * GLES 3.2 as C has it, less the `gl` prefix, acting on the current context. A typed array that is
 * shorter than the other arguments demand throws. Where GL state decides the length instead (images,
 * queries), or a number stands for an offset into a bound buffer, the caller must make sure of it.
 */
export interface Gl extends GlCommands {
  /** Fills `into` from the buffer bound to `target`. False, with a GL error, if it cannot be mapped. */
  getBufferSubData(target: number, offset: number, into: NodeJS.TypedArray): boolean;
}

interface GlAddon extends Gl {
  /** On a DRM node through GBM, or with no path on the software driver. */
  Display: new (
    node?: string,
  ) => NativeDisplay;
  Context: new (display: NativeDisplay, shareWith?: NativeContext) => NativeContext;
  Linker: new (context: NativeContext) => NativeLinker;
  /** The driver picks one of `modifiers`. */
  GbmBuffer: new (
    display: NativeDisplay,
    width: number,
    height: number,
    fourcc: number,
    modifiers: readonly bigint[],
  ) => GbmBuffer;
  /** Makes a dma-buf the storage of the current context's bound 2D texture. */
  attachDmabuf(display: NativeDisplay, layout: DmabufLayout): void;
  /** Empty if the display cannot import the format. */
  importableModifiers(display: NativeDisplay, fourcc: number): bigint[];
  /** A copy of a dma-buf's first bytes, read through mmap once the GPU has finished with it. */
  readDmabuf(fd: number, length: number): Uint8Array;
  convertPixels(from: TexelRows, to: TexelRows, conversion: PixelConversion): void;
}

export const glAddon: () => GlAddon = lazyAddon<GlAddon>("gl");
