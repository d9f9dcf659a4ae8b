import type { Shared } from "../../system/addons.js";
import type { DmabufImport } from "../buffers/dmabuf-import.js";
import type { HostWindow } from "../hosts/host.js";

/** What composites the windows: the processor, or OpenGL ES. */
export type RendererName = "software" | "gles";

export interface RendererOptions {
  /** "auto" is GLES on a hardware driver and software otherwise. */
  readonly renderer: RendererName | "auto";
  /** A DRM node, "software", or undefined to choose. */
  readonly device: string | undefined;
  /** The environment of children. `process.env` by default. */
  readonly env?: NodeJS.ProcessEnv | undefined;
}

/** Draws straight on one host window. */
export interface WindowPainter {
  readonly native: Shared<"window painter">;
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
  /** Draws layers into memory. See native/frames/draw-list.h. */
  readonly painter: Shared<"painter">;
  /** Undefined if the window's frames must be painted into the host's shared memory. */
  openWindow(window: HostWindow): WindowPainter | undefined;
  close(): void;
}
