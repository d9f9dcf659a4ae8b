import type { Rect } from "../../../geometry.js";
import type { DmabufLayout } from "../../../gpu/dmabuf.js";
import { lazyAddon } from "../../../system/addons.js";
import type { PixelRows } from "../../../system/pixels-addon.js";
import type { EglOutput, Host } from "../../hosts/host.js";

/** A GLES context. In its draw lists, a layer's source is a texture. Every member throws after `close`. */
export interface Gles {
  /** The DRM node that the driver says it uses. */
  readonly node: string | undefined;
  /** Empty if the format cannot be imported. */
  importableModifiers(fourcc: number): bigint[];
  createTexture(width: number, height: number): number;
  /** Copies the parts of `rects` that lie inside the pixels. */
  upload(texture: number, pixels: PixelRows, width: number, height: number, rects: readonly Rect[]): void;
  /** Returns a texture. */
  importDmabuf(layout: DmabufLayout): number;
  deleteTexture(texture: number): void;
  /** Draws a draw list, and reads its damage back as "argb8888". */
  paint(list: Float64Array, target: PixelRows): void;
  openWindow(native: EglOutput["native"]): number;
  /** Returns the age of the buffer that will be drawn in. */
  beginFrame(window: number, width: number, height: number): number;
  /** Draws a draw list and swaps. `damage` is what differs from the frame before. */
  finishFrame(window: number, list: Float64Array, damage: readonly Rect[]): void;
  closeWindow(window: number): void;
  close(): void;
}

interface GlesAddon {
  /** On a host's display, on a DRM node, or with neither on the software driver. */
  Gles: new (
    place: Host["eglDisplay"] | string,
  ) => Gles;
}

export const glesAddon: () => GlesAddon = lazyAddon<GlesAddon>("gles");
