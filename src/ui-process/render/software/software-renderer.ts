import type { Shared } from "../../../system/addons.js";
import { pixelsAddon } from "../../../system/pixels-addon.js";
import type { GpuChoice, Renderer } from "../renderer.js";
import type { MappedDmabufs } from "./mapped-dmabufs.js";

export interface SoftwareOptions {
  readonly gpu: GpuChoice;
  readonly dmabuf?: MappedDmabufs | undefined;
  /** An index into the addon's `instructionSets`. The default is the fastest. */
  readonly instructionSet?: number;
}

/** Composites on the processor. */
export class SoftwareRenderer implements Renderer {
  readonly name = "software";
  readonly gpu: GpuChoice;
  readonly dmabuf: MappedDmabufs | undefined;
  readonly painter: Shared<"painter">;

  constructor({ gpu, dmabuf, instructionSet = 0 }: SoftwareOptions) {
    this.gpu = gpu;
    this.dmabuf = dmabuf;
    this.painter = pixelsAddon().createPainter(instructionSet);
  }

  openWindow(): undefined {}

  close(): void {}
}
