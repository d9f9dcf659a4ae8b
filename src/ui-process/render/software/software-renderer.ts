import { DriverError } from "../../../errors.js";
import type { RgbaPixels } from "../../../png.js";
import { captureWith, type PixelRows, pixelsAddon } from "../../../system/pixels-addon.js";
import type { Frame } from "../../buffers/frame.js";
import type { HostWindow } from "../../hosts/host.js";
import { wholeOf } from "../damage.js";
import { DrawList } from "../draw-list.js";
import type { GpuChoice, Presenter, Renderer } from "../renderer.js";
import { type Draw, ShmPresenter, unseenPresenter } from "../shm-presenter.js";
import { type VisibleLayer, visibleLayers } from "../visible-layers.js";
import type { MappedDmabufs } from "./mapped-dmabufs.js";

export interface SoftwareOptions {
  readonly passThrough: boolean;
  readonly gpu: GpuChoice;
  readonly dmabuf?: MappedDmabufs | undefined;
  /** An index into the addon's `instructionSets`. The default is the fastest. */
  readonly instructionSet?: number;
}

/** Composites on the processor, in one native call for each frame. */
export class SoftwareRenderer implements Renderer {
  readonly name = "software";
  readonly gpu: GpuChoice;
  readonly dmabuf: MappedDmabufs | undefined;
  readonly #options: SoftwareOptions;
  readonly #list = new DrawList();
  readonly #sources: PixelRows[] = [];
  readonly #dmabufFds: number[] = [];

  constructor(options: SoftwareOptions) {
    this.gpu = options.gpu;
    this.dmabuf = options.dmabuf;
    this.#options = options;
  }

  createPresenter({ shmOutput }: HostWindow): Presenter {
    return shmOutput ? new ShmPresenter(shmOutput, this.#draw, this.#options.passThrough) : unseenPresenter;
  }

  capture(frame: Frame): RgbaPixels {
    return captureWith(frame, (target) => this.paint(frame, target));
  }

  paint(frame: Frame, target: PixelRows): void {
    this.#draw(frame, visibleLayers(frame), [wholeOf(frame)], target);
  }

  close(): void {}

  readonly #draw: Draw = (frame, layers, damage, target) => {
    if (damage.length === 0) return;
    try {
      const list = this.#list.encode(frame, layers, damage, this.#sourceOf);
      pixelsAddon().compose(list, this.#sources, target, this.#options.instructionSet ?? 0, this.#dmabufFds);
    } finally {
      this.#sources.length = 0;
      this.#dmabufFds.length = 0;
    }
  };

  readonly #sourceOf = ({ layer: { buffer } }: VisibleLayer): number => {
    if (buffer.pixels.kind === "shm") return this.#sources.push(buffer.pixels) - 1;
    const mapped = this.dmabuf?.mappingOf(buffer);
    if (!mapped) throw new DriverError("A dma-buf was drawn before it was imported.");
    this.#dmabufFds.push(mapped.fd);
    return this.#sources.push(mapped) - 1;
  };
}
