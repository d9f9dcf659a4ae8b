import { DriverError } from "../../../errors.js";
import { PIXEL_FORMATS, type PixelFormat } from "../../../pixel-format.js";
import type { Layer, LayerOwner } from "../../buffers/frame.js";
import type { PixelBuffer, ShmPixels } from "../../buffers/pixel-buffer.js";
import { simplify, wholeOf } from "../damage.js";
import { MAX_LAYER_DAMAGE } from "../frame-tracker.js";
import type { VisibleLayer } from "../visible-layers.js";
import type { Gles } from "./addon.js";

/** GL reads black from the texture that has no storage. */
const BLACK = 0;
/** 512 MiB. Surfaces can share one buffer, so a client's own memory does not bound that of its copies. */
const MAX_VIEW_PIXELS = 2 ** 27;

/** The copy of a surface's shared memory. It outlives each buffer, so that only damage is uploaded. */
interface Copy {
  readonly texture: number;
  /** The key of the group whose allowance it uses. */
  readonly view: object;
  readonly width: number;
  readonly height: number;
  readonly format: PixelFormat;
  serial: number | undefined;
}

/** The texture behind each layer. */
export class Textures {
  readonly #gles: Gles;
  readonly #copies = new Map<LayerOwner, Copy>();
  readonly #pixelsByView = new WeakMap<object, number>();
  readonly #imports = new Map<PixelBuffer, number>();

  constructor(gles: Gles) {
    this.#gles = gles;
  }

  /** Imports a dma-buf, once, for as long as it lives. */
  import(buffer: PixelBuffer): void {
    const { pixels, width, height } = buffer;
    if (pixels.kind !== "dmabuf") throw new DriverError("the buffer is not a dma-buf");
    const { fourcc } = PIXEL_FORMATS[pixels.format];
    const texture = this.#gles.importDmabuf({ ...pixels, width, height, fourcc });
    this.#imports.set(buffer, texture);
    buffer.onDispose.add(() => {
      if (this.#imports.delete(buffer)) this.#gles.deleteTexture(texture);
    });
  }

  /** The layer's texture, brought up to date. */
  readonly of = ({ layer, groupKey }: VisibleLayer): number => {
    const { buffer } = layer;
    const texture =
      buffer.pixels.kind === "shm" ? this.#upload(layer, buffer.pixels, groupKey) : this.#imports.get(buffer);
    if (texture === undefined) throw new DriverError("A dma-buf was drawn before it was imported.");
    return texture;
  };

  /** Frees the copies of everything else. */
  keepOnly(layers: readonly VisibleLayer[]): void {
    const shown = new Set(layers.map(({ layer }) => layer.owner));
    for (const owner of this.#copies.keys()) if (!shown.has(owner)) this.#drop(owner);
  }

  /** The context has closed, and its textures with it. */
  forget(): void {
    this.#copies.clear();
    this.#imports.clear();
  }

  #upload({ owner, serial, buffer }: Layer, pixels: ShmPixels, view: object): number {
    const { width, height } = buffer;
    const { format } = pixels;
    let copy = this.#copies.get(owner);
    if (copy?.width !== width || copy.height !== height || copy.format !== format) {
      this.#drop(owner);
      copy = { texture: this.#create(width, height, view), view, width, height, format, serial: undefined };
      this.#copies.set(owner, copy);
    }
    if (copy.serial !== serial && copy.texture !== BLACK) {
      const damage = (copy.serial !== undefined && owner.damageSince(copy.serial)) || [wholeOf(buffer)];
      this.#gles.upload(copy.texture, pixels, width, height, simplify(damage, MAX_LAYER_DAMAGE));
      copy.serial = serial;
    }
    return copy.texture;
  }

  /** A buffer that is too large must not cost the other views their frames. */
  #create(width: number, height: number, view: object): number {
    const pixels = (this.#pixelsByView.get(view) ?? 0) + width * height;
    if (pixels > MAX_VIEW_PIXELS) return BLACK;
    try {
      const texture = this.#gles.createTexture(width, height);
      this.#pixelsByView.set(view, pixels);
      return texture;
    } catch {
      return BLACK;
    }
  }

  #drop(owner: LayerOwner): void {
    const copy = this.#copies.get(owner);
    this.#copies.delete(owner);
    if (!copy || copy.texture === BLACK) return;
    this.#gles.deleteTexture(copy.texture);
    this.#pixelsByView.set(copy.view, (this.#pixelsByView.get(copy.view) ?? 0) - copy.width * copy.height);
  }
}
