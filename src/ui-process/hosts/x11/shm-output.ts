// Shows frames on an X11 window. The server copies what it is given, so one buffer is enough, and a plane
// is just another source to copy from.
import type { Point, Rect, Size } from "../../../geometry.js";
import { BYTES_PER_PIXEL } from "../../../pixel-format.js";
import type { PixelBuffer, ShmPixels } from "../../buffers/pixel-buffer.js";
import type { HostBuffer, HostWindow, Plane, RelayOutput, ShmOutput } from "../host.js";
import { HostImage } from "../host-image.js";
import { type Import, ImportCache } from "../import-cache.js";
import { boundedDamage } from "../limits.js";
import { sameSize } from "../metrics.js";
import { isSafeToShare, isWorthAPlane } from "../plane-rules.js";
import type { X11Connection } from "./connection.js";
import { DEPTH, NONE, Z_PIXMAP } from "./protocol.js";
import type { X11Display } from "./x11-host.js";

/** The server keeps the width of an image in a signed 16 bits. */
const MAX_STRIDE = 32_767 * BYTES_PER_PIXEL;
const ORIGIN: Point = { x: 0, y: 0 };

interface Canvas extends HostBuffer {
  readonly pixels: HostImage;
  readonly segment: number;
  age: number;
}

export class X11ShmOutput implements ShmOutput {
  readonly #x: X11Connection;
  readonly #id: number;
  readonly #window: HostWindow;
  readonly #hasSharedMemory: boolean;
  readonly #onReady: () => void;
  readonly #gc: number;
  readonly #segments = new ImportCache<Import & { readonly id: number }>();
  /** For each frame that the server has yet to copy, the buffers locked for it. */
  readonly #frames: (readonly PixelBuffer[])[] = [];
  #canvas: Canvas | undefined;
  #closed = false;

  constructor({ x, desktop }: X11Display, id: number, window: HostWindow, onReady: () => void) {
    this.#x = x;
    this.#id = id;
    this.#window = window;
    this.#hasSharedMemory = desktop.hasSharedMemory;
    this.#onReady = onReady;
    this.#gc = x.newId();
    x.send.createGc(this.#gc, id, 0, null);
  }

  get busy(): boolean {
    return this.#frames.length > 0;
  }

  acquire(): HostBuffer | undefined {
    if (this.busy || this.#closed) return undefined;
    const size = this.#window.pixelSize;
    if (this.#canvas && !sameSize(this.#canvas.pixels, size)) this.#dropCanvas();
    if (!this.#canvas) {
      const pixels = new HostImage(size, "xrgb8888");
      this.#canvas = { pixels, segment: this.#hasSharedMemory ? this.#attach(pixels.fd) : NONE, age: 0 };
    }
    return this.#canvas;
  }

  acceptsPlane(buffer: PixelBuffer): boolean {
    const { pixels } = buffer;
    return (
      this.#hasSharedMemory &&
      !this.#closed &&
      pixels.kind === "shm" &&
      (pixels.format === "xrgb8888" || pixels.format === "argb8888") &&
      pixels.stride <= MAX_STRIDE &&
      isWorthAPlane(buffer, this.#window.pixelSize) &&
      isSafeToShare(buffer, pixels)
    );
  }

  present(painted: { damage: readonly Rect[] } | undefined, planes: readonly Plane[]): void {
    if (this.#closed) return;
    if (painted && this.#canvas) this.#putCanvas(this.#canvas, painted.damage);
    const lent: PixelBuffer[] = [];
    for (const { buffer, position, damage } of planes) {
      const { pixels } = buffer;
      if (damage.length === 0 || pixels.kind !== "shm" || pixels.fd === undefined) continue;
      lent.push(buffer);
      this.#put(this.#segmentOf(buffer, pixels.fd), pixels, buffer, boundedDamage(damage), position);
    }
    this.#awaitCopy(lent);
  }

  readonly relay: RelayOutput = {
    accepts: (buffer) => this.#segments.get(buffer) !== undefined,
    open: (places, buffers) => ({
      native: this.#x.openRelayOutput({
        window: this.#id,
        gc: this.#gc,
        depth: DEPTH,
        planes: places.map(({ area }) => area),
        buffers: buffers.map((buffer) => {
          const { offset = 0, stride = 0 } = buffer.pixels.kind === "shm" ? buffer.pixels : {};
          const segment = this.#segments.get(buffer)?.id ?? NONE;
          return { segment, offset, totalWidth: stride / BYTES_PER_PIXEL, totalHeight: buffer.height };
        }),
      }),
      takeOver: (lent) => {
        if (!this.#closed && lent.length > 0)
          this.#awaitCopy(buffers.filter((_, index) => lent.includes(index)));
      },
    }),
  };

  close(): void {
    this.#closed = true;
    for (const buffer of this.#frames.splice(0).flat()) buffer.unlockForHost();
    this.#segments.clear();
    this.#dropCanvas();
    this.#x.send.freeGc(this.#gc);
  }

  #awaitCopy(lent: readonly PixelBuffer[]): void {
    for (const buffer of lent) buffer.lockForHost();
    this.#frames.push(lent);
    // Unlike MIT-SHM's own completion event, this comes even if a request failed.
    this.#x.roundTrip(this.#copied);
  }

  readonly #copied = (): void => {
    if (this.#closed) return;
    for (const buffer of this.#frames.shift() ?? []) buffer.unlockForHost();
    if (!this.busy) this.#onReady();
  };

  #putCanvas(canvas: Canvas, damage: readonly Rect[]): void {
    const { pixels, segment } = canvas;
    canvas.age = 1;
    if (segment !== NONE) {
      this.#put(segment, pixels, pixels, damage, ORIGIN);
      return;
    }
    for (const { x, y, width, height } of damage) {
      this.#x.send.putPixels(this.#id, this.#gc, DEPTH, pixels.memory, pixels.stride, x, y, width, height);
    }
  }

  #put(segment: number, pixels: ShmPixels, size: Size, damage: readonly Rect[], at: Point): void {
    const totalWidth = pixels.stride / BYTES_PER_PIXEL;
    for (const { x, y, width, height } of damage) {
      // biome-ignore format: grouped as the request is
      this.#x.send.shmPutImage(
        this.#id, this.#gc, totalWidth, size.height,
        x, y, width, height, at.x + x, at.y + y,
        DEPTH, Z_PIXMAP, 0, segment, pixels.offset,
      );
    }
  }

  #segmentOf(buffer: PixelBuffer, fd: number): number {
    const known = this.#segments.get(buffer);
    if (known) return known.id;
    this.#segments.makeRoom();
    const id = this.#attach(fd);
    // The server takes requests in order, so a segment may go as soon as its last use has been sent.
    this.#segments.add(buffer, { id, inUse: false, destroy: () => this.#x.send.shmDetach(id) });
    return id;
  }

  #attach(fd: number): number {
    const segment = this.#x.newId();
    this.#x.send.shmAttach(segment, fd);
    return segment;
  }

  #dropCanvas(): void {
    if (this.#canvas?.segment) this.#x.send.shmDetach(this.#canvas.segment);
    this.#canvas?.pixels.close();
    this.#canvas = undefined;
  }
}
