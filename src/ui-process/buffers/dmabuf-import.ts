import type { PixelFormat } from "../../pixel-format.js";
import type { PixelBuffer } from "./pixel-buffer.js";

/** What a renderer tells the compositor about the dma-bufs that it can read. */
export interface DmabufImport {
  /** The DRM node on which clients should allocate. */
  readonly device: string;
  readonly formats: readonly { readonly format: PixelFormat; readonly modifier: bigint }[];
  /** Makes the buffer drawable until it is disposed. Throws, with the reason, if it cannot. */
  import(buffer: PixelBuffer): void;
}
