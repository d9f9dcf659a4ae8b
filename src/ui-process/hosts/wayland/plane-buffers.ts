import { PIXEL_FORMATS } from "../../../pixel-format.js";
import type { WlBuffer } from "../../../wayland/generated/client.js";
import type { PixelBuffer, ShmPixels } from "../../buffers/pixel-buffer.js";
import { type Import, ImportCache } from "../import-cache.js";
import { isSafeToShare, withoutAlpha } from "../plane-rules.js";
import type { Globals } from "./globals.js";
import { createShmBuffer } from "./surface.js";

/** How many imports the host may have yet to confirm. Each carries up to four descriptors. */
const MAX_UNCONFIRMED = 128;

/** A client's buffer as the host knows it. It is locked from being attached until the host releases it. */
class LentBuffer implements Import {
  inUse = false;
  /** Undefined for a dma-buf that the host has not accepted, yet or at all. */
  proxy: WlBuffer | undefined;
  readonly #buffer: PixelBuffer;
  #destroyed = false;

  constructor(buffer: PixelBuffer) {
    this.#buffer = buffer;
  }

  adopt(proxy: WlBuffer): void {
    if (this.#destroyed) proxy.destroy();
    else this.proxy = proxy.listen({ release: () => this.#takeBack() });
  }

  lend(): WlBuffer | undefined {
    if (this.proxy && !this.inUse) {
      this.inUse = true;
      this.#buffer.lockForHost();
    }
    return this.proxy;
  }

  destroy(): void {
    this.#destroyed = true;
    this.proxy?.destroy();
    this.#takeBack();
  }

  #takeBack(): void {
    if (!this.inUse) return;
    this.inUse = false;
    this.#buffer.unlockForHost();
  }
}

/** The clients' buffers that one window has given to the host. */
export class PlaneBuffers {
  readonly #globals: Globals;
  readonly #lent = new ImportCache<LentBuffer>();
  #unconfirmed = 0;

  constructor(globals: Globals) {
    this.#globals = globals;
  }

  /** Whether the host can show the buffer now. A dma-buf is copied until the host has accepted it. */
  prepare(buffer: PixelBuffer): boolean {
    return (this.#lent.get(buffer) ?? this.#import(buffer))?.proxy !== undefined;
  }

  /** Undefined unless the host has accepted the buffer. */
  proxyOf(buffer: PixelBuffer): WlBuffer | undefined {
    return this.#lent.get(buffer)?.proxy;
  }

  /** For a buffer that was prepared in this frame. */
  lend(buffer: PixelBuffer): WlBuffer | undefined {
    return this.#lent.get(buffer)?.lend();
  }

  close(): void {
    this.#lent.clear();
  }

  #import(buffer: PixelBuffer): LentBuffer | undefined {
    const { connection, dmabuf } = this.#globals;
    const { pixels } = buffer;
    if (pixels.kind === "solid" || (pixels.kind === "shm" && !this.#isCheapForHost(pixels))) return undefined;
    if (this.#unconfirmed >= MAX_UNCONFIRMED || connection.congested || !this.#lent.makeRoom())
      return undefined;

    const lent = new LentBuffer(buffer);
    if (pixels.kind === "dmabuf") dmabuf?.import(buffer, pixels, (proxy) => lent.adopt(proxy));
    else if (isSafeToShare(buffer, pixels)) {
      const { kind, memory, offset, stride, fd } = pixels;
      const format = withoutAlpha(pixels.format);
      lent.adopt(createShmBuffer(this.#globals, buffer, { kind, format, memory, offset, stride, fd }));
    } else return undefined;
    this.#unconfirmed++;
    connection.roundTrip(() => this.#unconfirmed--);
    return this.#lent.add(buffer, lent);
  }

  // pixman converts XBGR six times slower than we do. A host with a GPU does not mind the order.
  #isCheapForHost({ format }: ShmPixels): boolean {
    const { dmabuf, shmFormats } = this.#globals;
    return (
      withoutAlpha(format) === "xrgb8888" ||
      (dmabuf !== undefined && shmFormats.has(PIXEL_FORMATS.xbgr8888.shm))
    );
  }
}
