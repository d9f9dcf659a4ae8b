import type { DmabufLayout } from "../../../gpu/dmabuf.js";
import { lazyAddon, type Shared } from "../../../system/addons.js";
import type { EglWindow, Host } from "../../hosts/host.js";

/** A GLES context. Every member throws after `close`. */
export interface Gles {
  readonly painter: Shared<"painter">;
  /** The DRM node that the driver says it uses. */
  readonly node: string | undefined;
  /** Empty if the format cannot be imported. */
  importableModifiers(fourcc: number): bigint[];
  /** Makes the buffer with this id drawable, until it is forgotten. */
  importDmabuf(buffer: number, layout: DmabufLayout): void;
  forgetDmabuf(buffer: number): void;
  /** Throws if the driver can make no surface for it. */
  openWindow(window: EglWindow, width: number, height: number): Shared<"window painter">;
  closeWindow(window: Shared<"window painter">): void;
  close(): void;
}

interface GlesAddon {
  /** On a host's display, on a DRM node, or with neither on the software driver. */
  Gles: new (
    place: Host["eglDisplay"] | string,
  ) => Gles;
}

export const glesAddon: () => GlesAddon = lazyAddon<GlesAddon>("gles");
