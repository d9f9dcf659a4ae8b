import type { Size } from "../../../geometry.js";
import { PIXEL_FORMATS } from "../../../pixel-format.js";
import type { WlBuffer, WlSubsurface, WlSurface, WpViewport } from "../../../wayland/generated/client.js";
import type { HostImage } from "../host-image.js";
import type { Globals } from "./globals.js";

/** Hosts clip a region to its surface, so this one fits any size. */
const EVERYWHERE = 1 << 20;

function createShmBuffer({ shm }: Globals, { fd, width, height, stride, format }: HostImage): WlBuffer {
  const pool = shm.createPool(fd, stride * height);
  const buffer = pool.createBuffer(0, width, height, stride, PIXEL_FORMATS[format].shm);
  pool.destroy();
  return buffer;
}

/** One of our surfaces on the host. */
export class HostSurface {
  readonly proxy: WlSurface;
  readonly #globals: Globals;
  readonly subsurface: WlSubsurface | undefined;
  #viewport: WpViewport | undefined;
  #bufferScale = 1;
  #picture: WlBuffer | undefined;

  /** With a parent it is a subsurface, whose commits show with the parent's next one. */
  constructor(globals: Globals, parent?: HostSurface) {
    this.#globals = globals;
    this.proxy = globals.compositor.createSurface();
    this.subsurface = parent && globals.subcompositor.getSubsurface(this.proxy, parent.proxy);
  }

  makeOpaque(): void {
    const region = this.#globals.compositor.createRegion();
    region.add(0, 0, EVERYWHERE, EVERYWHERE);
    this.proxy.setOpaqueRegion(region);
    region.destroy();
  }

  /** Shows a buffer of `pixels` at `size`. A buffer scale that does not divide the buffer would be fatal. */
  fit(pixels: Size, size: Size): void {
    const ratio = pixels.width / size.width;
    const divides = Number.isInteger(ratio) && pixels.height === size.height * ratio;
    const bufferScale = divides ? ratio : 1;
    if (bufferScale !== this.#bufferScale) this.proxy.setBufferScale(bufferScale);
    this.#bufferScale = bufferScale;
    if (divides) {
      this.#viewport?.destroy();
      this.#viewport = undefined;
    } else {
      this.#viewport ??= this.#globals.viewporter?.getViewport(this.proxy);
      this.#viewport?.setDestination(size.width, size.height);
    }
  }

  /** Commits a picture that will never change. The caller may close it at once. */
  show(image: HostImage, size: Size): void {
    const previous = this.#picture;
    this.#picture = createShmBuffer(this.#globals, image);
    this.fit(image, size);
    this.proxy.attach(this.#picture, 0, 0);
    this.proxy.damageBuffer(0, 0, image.width, image.height);
    this.proxy.commit();
    previous?.destroy();
  }

  destroy(): void {
    this.#viewport?.destroy();
    this.subsurface?.destroy();
    this.proxy.destroy();
    this.#picture?.destroy();
  }
}
