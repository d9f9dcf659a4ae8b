import { DriverError, messageOf } from "../../../errors.js";
import { sameGpu } from "../../../gpu/drm-nodes.js";
import { PIXEL_FORMAT_NAMES, PIXEL_FORMATS } from "../../../pixel-format.js";
import type { RgbaPixels } from "../../../png.js";
import { captureWith, type PixelRows } from "../../../system/pixels-addon.js";
import type { DmabufImport } from "../../buffers/dmabuf-import.js";
import type { Frame } from "../../buffers/frame.js";
import type { Host, HostWindow } from "../../hosts/host.js";
import { wholeOf } from "../damage.js";
import { DrawList } from "../draw-list.js";
import type { GpuChoice, Presenter, Renderer } from "../renderer.js";
import { type Draw, ShmPresenter, unseenPresenter } from "../shm-presenter.js";
import { visibleLayers } from "../visible-layers.js";
import { type Gles, glesAddon } from "./addon.js";
import { EglPresenter, type Encode } from "./egl-presenter.js";
import { Textures } from "./textures.js";

/** Composites with OpenGL ES, on the device on which web processes render. */
export class GlesRenderer implements Renderer {
  readonly name = "gles";
  readonly gpu: GpuChoice;
  readonly dmabuf: DmabufImport | undefined;
  readonly #gles: Gles;
  /** Otherwise the host draws with another device, or none, and frames are read back for it. */
  readonly #drawsOnHost: boolean;
  readonly #passThrough: boolean;
  readonly #textures: Textures;
  readonly #list = new DrawList();
  readonly #presenters = new Set<EglPresenter | ShmPresenter>();

  constructor(gpu: GpuChoice, host: Host, passThrough: boolean) {
    const onHost = openOnHost(host, gpu.node);
    const gles = onHost ?? new (glesAddon().Gles)(gpu.node);
    const textures = new Textures(gles);
    this.#gles = gles;
    this.#drawsOnHost = onHost !== undefined;
    this.#passThrough = passThrough;
    this.#textures = textures;

    const formats = (gpu.obstacle ? [] : PIXEL_FORMAT_NAMES).flatMap((format) =>
      gles.importableModifiers(PIXEL_FORMATS[format].fourcc).map((modifier) => ({ format, modifier })),
    );
    const device = formats.length > 0 ? gpu.node : undefined;
    this.dmabuf = device ? { device, formats, import: (buffer) => textures.import(buffer) } : undefined;
    this.gpu = device
      ? gpu
      : { ...gpu, obstacle: gpu.obstacle ?? "the GLES renderer cannot import dma-bufs" };
  }

  createPresenter({ eglOutput, shmOutput }: HostWindow): Presenter {
    if (eglOutput && this.#drawsOnHost)
      return this.#watch(new EglPresenter(this.#gles, eglOutput, this.#encode, this.#passThrough));
    return shmOutput
      ? this.#watch(new ShmPresenter(shmOutput, this.#draw, this.#passThrough))
      : unseenPresenter;
  }

  capture(frame: Frame): RgbaPixels {
    return captureWith(frame, (target) => this.paint(frame, target));
  }

  paint(frame: Frame, target: PixelRows): void {
    try {
      this.#draw(frame, visibleLayers(frame), [wholeOf(frame)], target);
    } catch (cause) {
      throw new DriverError(`The GLES renderer cannot draw the picture: ${messageOf(cause)}.`, { cause });
    } finally {
      this.#freeUnusedTextures();
    }
  }

  close(): void {
    this.#presenters.clear();
    this.#textures.forget();
    this.#gles.close();
  }

  readonly #encode: Encode = (frame, layers, damage) =>
    this.#list.encode(frame, layers, damage, this.#textures.of);

  readonly #draw: Draw = (frame, layers, damage, target) => {
    if (damage.length > 0) this.#gles.paint(this.#encode(frame, layers, damage), target);
  };

  /** Keeps the textures of what a presenter shows, and keeps a driver's failure from ending the process. */
  #watch(presenter: EglPresenter | ShmPresenter): Presenter {
    this.#presenters.add(presenter);
    let warned = false;
    return {
      plan: presenter.plan,
      present: (frame) => {
        const before = presenter.layers;
        try {
          return presenter.present(frame);
        } catch (error) {
          if (!warned) process.emitWarning(`The GLES renderer dropped a frame: ${messageOf(error)}.`);
          warned = true;
          presenter.invalidate();
          return "unchanged";
        } finally {
          if (presenter.layers !== before) this.#freeUnusedTextures();
        }
      },
      invalidate: () => presenter.invalidate(),
      close: () => {
        if (!this.#presenters.delete(presenter)) return;
        presenter.close();
        this.#freeUnusedTextures();
      },
    };
  }

  #freeUnusedTextures(): void {
    this.#textures.keepOnly([...this.#presenters].flatMap(({ layers }) => layers));
  }
}

/** EGL on the host's own display, if that works and is on the same device as `node`. */
function openOnHost({ eglDisplay }: Host, node: string | undefined): Gles | undefined {
  if (!eglDisplay) return undefined;
  let gles: Gles;
  try {
    gles = new (glesAddon().Gles)(eglDisplay);
  } catch {
    return undefined;
  }
  if (gles.node && node ? sameGpu(gles.node, node) : gles.node === node) return gles;
  gles.close();
  return undefined;
}
