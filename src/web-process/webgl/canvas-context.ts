// The seam between a canvas and its WebGL context.
import type { Size } from "../../geometry.js";
import type { Device } from "../gl/device.js";
import type { RenderTarget, Swapchain } from "../gl/render-target.js";

export type ContextKind = "webgl" | "webgl2" | "webgl2-compute";

/** What texImage2D and its kin take as an image: ImageData is one. RGBA bytes, top row first. */
export interface PixelSource extends Size {
  readonly data: Uint8Array | Uint8ClampedArray;
  /** Whether the colours are multiplied by alpha. The default is false. */
  readonly premultiplied?: boolean;
  /** Whether every pixel is known to be opaque, so that multiplying by alpha would change nothing. */
  readonly opaque?: boolean;
  /** Whether UNPACK_FLIP_Y_WEBGL and UNPACK_PREMULTIPLY_ALPHA_WEBGL are ignored, as for an ImageBitmap. */
  readonly bitmap?: boolean;
}

/** An object with a method of this name, such as a canvas, can be a texture's source too. */
export const PIXEL_SOURCE: unique symbol = Symbol.for("mullion.pixelSource");

export interface HasPixelSource {
  [PIXEL_SOURCE](): PixelSource;
}

export interface CanvasContextOptions<Target extends RenderTarget> {
  readonly device: Device;
  /** It is `gl.canvas`, gives the first size, and gets the webglcontextlost and -restored events. */
  readonly canvas: Size & Pick<EventTarget, "dispatchEvent">;
  readonly swapchain: Swapchain<Target>;
  /** The second argument of `getContext`, as the scene passed it. */
  readonly attributes?: unknown;
  /** Whether a shader that breaks a rule of WebGL fails to compile even if the driver accepts it. */
  readonly strict?: boolean;
  /** Called inside the first GL call of each frame that changes the drawing buffer. */
  onDraw(): void;
  /** Gets the reason for each of the first GL errors, which a browser prints in its console. */
  onWarning?(message: string): void;
  /** Gets the logs when a page uses a program that did not link, and has never asked whether it did. */
  onShaderError?(message: string): void;
  /** Called when the context is lost, and with false when it is restored. */
  onLoss?(lost: boolean): void;
}

/** A canvas's handle on its context. */
export interface CanvasContext<Target extends RenderTarget> {
  /** What `getContext` returns. */
  readonly gl: WebGLRenderingContext | WebGL2RenderingContext;
  /**
   * Ends the frame, even a blank one, and returns the target that holds it, which the swapchain owns
   * again. Undefined while the context is lost.
   */
  present(): Target | undefined;
  /** A new size clears the drawing buffer, and the same size does nothing. It does not call `onDraw`. */
  resize(size: Size): void;
  /** The drawing buffer as it is now. */
  snapshot(): PixelSource;
  /** Clears the drawing buffer. */
  erase(): void;
  /** Unlike `isContextLost`, it does not ask the driver. */
  readonly lost: boolean;
  /** Higher for the context that was used later. */
  readonly lastUse: number;
  /** Loses the context, as WEBGL_lose_context does. */
  lose(): void;
  /** Frees everything. From then on the context behaves as a lost one. */
  destroy(): void;
}
