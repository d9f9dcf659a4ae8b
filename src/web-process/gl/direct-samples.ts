// Multisampled storage that lies in our own memory, so that resolving it takes no draw call. llvmpipe keeps each
// sample of all pixels as one image after another. That layout is private, so it is checked before it is used.
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { type PixelRows, pixelsAddon } from "../../system/pixels-addon.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type { GlContext } from "./context.js";
import * as GL from "./generated/constants.js";
import { IMPORT_HEADER_BYTES, importedSize, importTexture } from "./imported-memory.js";
import { createName, deleteName } from "./queries.js";
import { SAMPLES, type SampleStorage, type TargetRequest } from "./render-target.js";

/** llvmpipe pads an image's height to whole blocks. */
const BLOCK = 4;
const PROBED: TargetRequest = { width: 19, height: 5, alpha: true };

export class DirectSamples implements SampleStorage {
  readonly texture: number;
  readonly #memory: SharedMemory;
  readonly #planes: PixelRows[];
  readonly #closeTexture: () => void;

  /** Whether the driver lays samples out as we expect. It leaves no framebuffer bound. */
  static work(context: GlContext, strideOf: (width: number) => number): boolean {
    const gl = context.use();
    const framebuffer = createName(gl.genFramebuffers);
    let probe: DirectSamples | undefined;
    try {
      probe = new DirectSamples(context, PROBED, strideOf(PROBED.width));
      gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
      gl.framebufferTexture2D(
        GL.FRAMEBUFFER,
        GL.COLOR_ATTACHMENT0,
        GL.TEXTURE_2D_MULTISAMPLE,
        probe.texture,
        0,
      );
      gl.clearBufferfv(GL.COLOR, 0, new Float32Array(4).fill(1));
      gl.finish();
      const found = Buffer.from(probe.#memory.mapping.bytes());
      const expected = Buffer.alloc(found.length);
      for (const { offset, stride } of probe.#planes) {
        for (let row = offset; row < offset + PROBED.height * stride; row += stride)
          expected.fill(255, row, row + PROBED.width * BYTES_PER_PIXEL);
      }
      return found.subarray(IMPORT_HEADER_BYTES).equals(expected.subarray(IMPORT_HEADER_BYTES));
    } catch {
      return false;
    } finally {
      deleteName(gl.deleteFramebuffers, framebuffer);
      probe?.close();
      gl.getError();
    }
  }

  constructor(
    private readonly context: GlContext,
    private readonly request: TargetRequest,
    stride: number,
  ) {
    const memory = new SharedMemory("mullion-samples", importedSize(request, SAMPLES));
    try {
      const imported = importTexture(context, memory, request, request.alpha ? GL.RGBA8 : GL.RGB8, SAMPLES);
      [this.texture, this.#closeTexture] = [imported.name, imported.close];
    } catch (error) {
      memory.close();
      throw error;
    }
    this.#memory = memory;
    const planeBytes = stride * Math.ceil(request.height / BLOCK) * BLOCK;
    this.#planes = Array.from({ length: SAMPLES }, (_, sample) => ({
      memory: memory.mapping,
      offset: IMPORT_HEADER_BYTES + sample * planeBytes,
      stride,
    }));
  }

  resolveInto(pixels: PixelRows): void {
    const { width, height } = this.request;
    this.context.use().finish();
    pixelsAddon().resolve(pixels, width, height, this.#planes);
  }

  close(): void {
    this.#closeTexture();
    this.#memory.close();
  }
}
