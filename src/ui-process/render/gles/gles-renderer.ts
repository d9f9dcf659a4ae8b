import { DriverError, messageOf } from "../../../errors.js";
import { sameGpu } from "../../../gpu/drm-nodes.js";
import { PIXEL_FORMAT_NAMES, PIXEL_FORMATS } from "../../../pixel-format.js";
import type { Shared } from "../../../system/addons.js";
import type { DmabufImport } from "../../buffers/dmabuf-import.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { Host, HostWindow } from "../../hosts/host.js";
import type { GpuChoice, Renderer, WindowPainter } from "../renderer.js";
import { type Gles, glesAddon } from "./addon.js";

/** Composites with OpenGL ES, on the device on which web processes render. */
export class GlesRenderer implements Renderer {
  readonly name = "gles";
  readonly gpu: GpuChoice;
  readonly dmabuf: DmabufImport | undefined;
  readonly painter: Shared<"painter">;
  readonly #gles: Gles;
  /** Otherwise the host draws with another device, or none, and frames are read back for it. */
  #drawsOnHost: boolean;
  #closed = false;

  constructor(gpu: GpuChoice, host: Host) {
    const onHost = openOnHost(host, gpu.node);
    const gles = onHost ?? new (glesAddon().Gles)(gpu.node);
    this.#gles = gles;
    this.#drawsOnHost = onHost !== undefined;
    this.painter = gles.painter;

    const formats = (gpu.obstacle ? [] : PIXEL_FORMAT_NAMES).flatMap((format) =>
      gles.importableModifiers(PIXEL_FORMATS[format].fourcc).map((modifier) => ({ format, modifier })),
    );
    const device = formats.length > 0 ? gpu.node : undefined;
    this.dmabuf = device ? { device, formats, import: (buffer) => this.#import(buffer) } : undefined;
    this.gpu = device
      ? gpu
      : { ...gpu, obstacle: gpu.obstacle ?? "the GLES renderer cannot import dma-bufs" };
  }

  openWindow({ eglWindow, pixelSize }: HostWindow): WindowPainter | undefined {
    if (!eglWindow || !this.#drawsOnHost) return undefined;
    try {
      const native = this.#gles.openWindow(eglWindow, pixelSize.width, pixelSize.height);
      return { native, close: () => this.#closed || this.#gles.closeWindow(native) };
    } catch (cause) {
      this.#drawsOnHost = false;
      process.emitWarning(
        `The GLES renderer cannot draw on the host's windows, so it reads frames back: ${messageOf(cause)}.`,
      );
      return undefined;
    }
  }

  close(): void {
    this.#closed = true;
    this.#gles.close();
  }

  #import(buffer: PixelBuffer): void {
    const { id, pixels, width, height } = buffer;
    if (pixels.kind !== "dmabuf") throw new DriverError("the buffer is not a dma-buf");
    this.#gles.importDmabuf(id, { ...pixels, width, height, fourcc: PIXEL_FORMATS[pixels.format].fourcc });
    buffer.onDispose.add(() => this.#closed || this.#gles.forgetDmabuf(id));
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
