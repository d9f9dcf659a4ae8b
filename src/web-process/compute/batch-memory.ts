import type { StorageImage } from "../../compute/messages.js";
import type { Size } from "../../geometry.js";
import type { Gl } from "../gl/addon.js";
import { deleteName } from "../gl/queries.js";
import type { ImageCopier, KernelTexture } from "./image-copier.js";
import type { StorageBuffer } from "./storage-buffer.js";

/**
 * Where the latest contents of each buffer are during a run of dispatches. A buffer goes to the driver once,
 * and one that is used as an image stays a texture until it is needed as something else.
 */
export class BatchMemory {
  readonly #uploaded = new Set<StorageBuffer>();
  readonly #written = new Set<StorageBuffer>();
  readonly #textures = new Map<StorageBuffer, { readonly texture: KernelTexture; changed: boolean }>();

  constructor(
    private readonly gl: Gl,
    private readonly copier: ImageCopier,
  ) {}

  /** Returns GL's name for it. Like `asImage`, it may change what is bound. */
  asBlock(storage: StorageBuffer, readonly: boolean): number {
    if (!this.#uploaded.has(storage)) storage.upload();
    this.#uploaded.add(storage);
    this.#leaveTexture(storage);
    if (!readonly) this.#written.add(storage);
    return storage.name;
  }

  asImage(storage: StorageBuffer, size: Size, { format, readonly }: StorageImage): KernelTexture {
    let held = this.#textures.get(storage);
    if (held?.texture.format !== format || held.texture.width !== size.width) {
      held = { texture: this.copier.toTexture(this.asBlock(storage, true), size, format), changed: false };
      this.#textures.set(storage, held);
    }
    held.changed ||= !readonly;
    return held.texture;
  }

  /** Waits for the driver. */
  finish(): void {
    for (const storage of this.#textures.keys()) this.#leaveTexture(storage);
    this.gl.finish();
  }

  /** Makes the shared memory hold what was written, after `finish`. */
  download(): void {
    for (const storage of this.#written) storage.download();
  }

  /** Drops the textures that a failure has left. */
  close(): void {
    for (const { texture } of this.#textures.values()) deleteName(this.gl.deleteTextures, texture.name);
  }

  #leaveTexture(storage: StorageBuffer): void {
    const held = this.#textures.get(storage);
    if (!held) return;
    if (held.changed) {
      this.copier.toBuffer(held.texture, storage.name);
      this.#written.add(storage);
    }
    this.#textures.delete(storage);
    deleteName(this.gl.deleteTextures, held.texture.name);
  }
}
