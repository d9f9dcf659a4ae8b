// A page's side of mullion_source_v1. It copies each frame out at once, so that the buffer can go back.
import type { Size } from "../../geometry.js";
import { BYTES_PER_PIXEL, formatWithCode, PIXEL_FORMATS } from "../../pixel-format.js";
import { pixelsAddon } from "../../system/pixels-addon.js";
import { type Mapping, system } from "../../system/system.js";
import type { MullionSourceV1 } from "../../wayland/generated/client.js";
import type { Embedder } from "../embedder.js";
import type { PixelSource } from "../webgl/canvas-context.js";

interface OfferedFrame extends Size {
  readonly serial: number;
  readonly slot: number;
  readonly offset: number;
  readonly stride: number;
  readonly code: number;
}

export class SourceStream {
  /** The last whole frame. */
  pixels: PixelSource = { width: 1, height: 1, data: new Uint8Array(BYTES_PER_PIXEL) };
  frames = 0;
  ended = false;
  /** Resolves at the first frame, or when none can come. */
  readonly started: Promise<void>;
  listener: ((event: "frame" | "resize" | "ended") => void) | undefined;
  readonly #slots = new Map<number, Mapping>();
  /** The next frame is copied here, since it may turn out to be torn. */
  #spare: PixelSource["data"] | undefined;
  #offered: OfferedFrame | undefined;
  #revoked: number | undefined;
  #start = (): void => {};

  constructor(
    private readonly embedder: Embedder,
    private readonly proxy: MullionSourceV1,
  ) {
    this.started = new Promise((resolve) => {
      this.#start = resolve;
    });
    proxy.listen({
      memory: (slot, fd, size) => {
        this.#slots.get(slot)?.close();
        this.#slots.set(slot, new (system().Mapping)(fd, size, false));
      },
      frame: (serial, slot, offset, width, height, stride, code) => {
        this.#offered = { serial, slot, offset, width, height, stride, code };
        // Events cannot be read from inside the handler of one.
        queueMicrotask(() => this.#take());
      },
      revoked: (serial) => {
        this.#revoked = serial;
      },
      ended: () => {
        this.close();
        this.listener?.("ended");
      },
    });
  }

  close(): void {
    if (this.ended) return;
    this.ended = true;
    this.#spare = undefined;
    for (const memory of this.#slots.values()) memory.close();
    this.proxy.destroy();
    this.#start();
  }

  #take(): void {
    const frame = this.#offered;
    if (!frame || this.ended) return;
    const pixels = this.#revoked === frame.serial ? undefined : this.#copy(frame);
    this.embedder.catchUp();
    if (this.ended) return;
    this.proxy.done(frame.serial);
    this.embedder.connection.flush();
    if (!pixels || this.#revoked === frame.serial) return;
    const before = this.pixels;
    this.pixels = pixels;
    this.#spare = before.data;
    this.frames++;
    this.#start();
    if (before.width !== pixels.width || before.height !== pixels.height) this.listener?.("resize");
    this.listener?.("frame");
  }

  #copy({ slot, offset, width, height, stride, code }: OfferedFrame): PixelSource | undefined {
    const memory = this.#slots.get(slot);
    const format = formatWithCode("shm", code);
    if (!memory || !format) return undefined;
    const row = width * BYTES_PER_PIXEL;
    const data = this.#spare?.length === row * height ? this.#spare : new Uint8Array(row * height);
    const opaque = pixelsAddon().copyStraight(
      { memory, offset, stride },
      { memory: new Uint8Array(data.buffer), offset: 0, stride: row },
      width,
      height,
      format.endsWith("bgr8888"),
      PIXEL_FORMATS[format].hasAlpha,
    );
    return { width, height, data, opaque };
  }
}
