// The seam between pages and the ways in which their pixels reach the UI process.
import type { WlBuffer } from "../../wayland/generated/client.js";
import type { Embedder } from "../embedder.js";
import type { GlContext } from "../gl/context.js";
import type { Device } from "../gl/device.js";
import type { RenderTarget, TargetRequest } from "../gl/render-target.js";

/** A render target that the compositor knows. Closing it destroys its wl_buffers too. */
export interface SharedTarget extends RenderTarget {
  /** The buffer to attach for the frame that was just finished. Call it once for each frame. */
  takeBuffer(): WlBuffer;
}

export interface Transport {
  /** Pages and kernels run on this device. */
  readonly device: Device;
  createTarget(context: GlContext, request: TargetRequest): SharedTarget;
}

export interface TransportOptions {
  readonly embedder: Embedder;
  /** The DRM node to render on. With none, llvmpipe renders. */
  readonly device: string | undefined;
  readonly wantsHostOrder: boolean;
}

/** Runs a transport's start-up check. If that fails it frees what it took, and throws the bare reason. */
export type TransportOpener = (options: TransportOptions) => Transport | Promise<Transport>;
