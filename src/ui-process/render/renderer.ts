import type { RgbaPixels } from "../../png.js";
import type { DmabufImport } from "../buffers/dmabuf-import.js";
import type { Frame } from "../buffers/frame.js";
import type { ShmPixels } from "../buffers/pixel-buffer.js";
import type { HostWindow } from "../hosts/host.js";
import type { FramePlan } from "./frame-plan.js";

export type RendererName = "software" | "gles";

export interface RendererOptions {
  /** "auto" is GLES on a hardware driver and software otherwise. */
  readonly renderer: RendererName | "auto";
  /** A DRM node, "software", or undefined to choose. */
  readonly device: string | undefined;
  /** Whether buffers may be handed to the host instead of being copied. */
  readonly passThrough: boolean;
  /** The environment of children. `process.env` by default. */
  readonly env?: NodeJS.ProcessEnv | undefined;
}

/** Keeps one host window up to date. */
export interface Presenter {
  /** Undefined if it shows nothing. */
  readonly plan?: FramePlan | undefined;
  /**
   * Shows a frame, redrawing only what differs from the last one. "busy" means that the host holds every
   * buffer: nothing was done, and the host window will report when it is ready.
   */
  present(frame: Frame): "shown" | "unchanged" | "busy";
  /** The host lost the window's pixels, so the next frame must be sent whole. */
  invalidate(): void;
  close(): void;
}

/** Where web processes render. Plain data. */
export interface GpuChoice {
  /** A DRM node, or undefined for the software driver. */
  readonly node: string | undefined;
  /** Why the renderer takes no dma-bufs, if it does not. */
  readonly obstacle: string | undefined;
  /** Whether the node's driver has robust buffer access. */
  readonly robust?: boolean | undefined;
}

export interface Renderer {
  readonly name: RendererName;
  readonly gpu: GpuChoice;
  /** Undefined where dma-bufs cannot be read. */
  readonly dmabuf: DmabufImport | undefined;
  /** For a window that has no output, as a headless one, the presenter draws nothing. */
  createPresenter(window: HostWindow): Presenter;
  /** Draws a whole frame and reads it back. */
  capture(frame: Frame): RgbaPixels;
  /** Draws a whole frame into writable memory of the frame's size, in "argb8888". */
  paint(frame: Frame, target: ShmPixels): void;
  close(): void;
}
