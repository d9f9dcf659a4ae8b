import { STORAGE_FORMATS, type StorageFormat } from "../../compute/image-formats.js";
import type { Size } from "../../geometry.js";
import type { GlContext } from "../gl/context.js";
import * as GL from "../gl/generated/constants.js";
import { createName } from "../gl/queries.js";
import { buildProgram, readKernel } from "./program.js";

export interface KernelTexture extends Size {
  readonly name: number;
  readonly format: StorageFormat;
}

const SHORTS = "uvec2(p.xz) & 0xffffu | uvec2(p.yw) << 16";
const BYTES = "uint(p.x) & 255u | (uint(p.y) & 255u) << 8 | (uint(p.z) & 255u) << 16 | uint(p.w) << 24";

/** GL's names for a format and for its pixels in memory, and the code that makes words of a pixel `p`. */
const TRANSFERS: Readonly<Record<StorageFormat, readonly [number, number, number, string]>> = {
  rgba32f: [GL.RGBA32F, GL.RGBA, GL.FLOAT, "floatBitsToUint(p)"],
  rgba16f: [GL.RGBA16F, GL.RGBA, GL.FLOAT, "floatBitsToUint(p)"],
  r32f: [GL.R32F, GL.RED, GL.FLOAT, "floatBitsToUint(p.x)"],
  rgba8: [GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE, "packUnorm4x8(p)"],
  rgba8_snorm: [GL.RGBA8_SNORM, GL.RGBA, GL.BYTE, "packSnorm4x8(p)"],
  rgba32i: [GL.RGBA32I, GL.RGBA_INTEGER, GL.INT, "uvec4(p)"],
  rgba16i: [GL.RGBA16I, GL.RGBA_INTEGER, GL.SHORT, SHORTS],
  rgba8i: [GL.RGBA8I, GL.RGBA_INTEGER, GL.BYTE, BYTES],
  r32i: [GL.R32I, GL.RED_INTEGER, GL.INT, "uint(p.x)"],
  rgba32ui: [GL.RGBA32UI, GL.RGBA_INTEGER, GL.UNSIGNED_INT, "p"],
  rgba16ui: [GL.RGBA16UI, GL.RGBA_INTEGER, GL.UNSIGNED_SHORT, SHORTS],
  rgba8ui: [GL.RGBA8UI, GL.RGBA_INTEGER, GL.UNSIGNED_BYTE, BYTES],
  r32ui: [GL.R32UI, GL.RED_INTEGER, GL.UNSIGNED_INT, "p.x"],
};
const TILE = 16;

/**
 * Moves pixels between buffers and the textures that kernels see as images. They come back through a
 * kernel, because GLES can read only those formats that it can draw to.
 */
export class ImageCopier {
  readonly #context: GlContext;
  readonly #programs = new Map<StorageFormat, number>();

  constructor(context: GlContext) {
    this.#context = context;
  }

  /** The caller deletes the texture. */
  toTexture(buffer: number, { width, height }: Size, format: StorageFormat): KernelTexture {
    const gl = this.#context.use();
    const [internal, channels, type] = TRANSFERS[format];
    const name = createName(gl.genTextures);
    gl.bindTexture(GL.TEXTURE_2D, name);
    gl.texStorage2D(GL.TEXTURE_2D, 1, internal, width, height);
    // A texture that cannot be filtered as it asks to be is incomplete, even as an image.
    gl.texParameteri(GL.TEXTURE_2D, GL.TEXTURE_MIN_FILTER, GL.NEAREST);
    gl.texParameteri(GL.TEXTURE_2D, GL.TEXTURE_MAG_FILTER, GL.NEAREST);
    gl.memoryBarrier(GL.PIXEL_BUFFER_BARRIER_BIT);
    gl.bindBuffer(GL.PIXEL_UNPACK_BUFFER, buffer);
    gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 0, width, height, channels, type, 0);
    gl.bindBuffer(GL.PIXEL_UNPACK_BUFFER, 0);
    return { name, width, height, format };
  }

  bind(unit: number, { name, format }: KernelTexture): void {
    this.#context.use().bindImageTexture(unit, name, 0, false, 0, GL.READ_WRITE, TRANSFERS[format][0]);
  }

  /** It changes the program, and what is bound to the first block and the first image. */
  toBuffer(texture: KernelTexture, buffer: number): void {
    const gl = this.#context.use();
    gl.useProgram(this.#programFor(texture.format));
    this.bind(0, texture);
    gl.bindBufferBase(GL.SHADER_STORAGE_BUFFER, 0, buffer);
    gl.dispatchCompute(Math.ceil(texture.width / TILE), Math.ceil(texture.height / (TILE / 2)), 1);
    gl.memoryBarrier(GL.SHADER_STORAGE_BARRIER_BIT | GL.BUFFER_UPDATE_BARRIER_BIT);
  }

  #programFor(format: StorageFormat): number {
    const known = this.#programs.get(format);
    if (known) return known;
    const { channels, type } = STORAGE_FORMATS[format];
    const words = (channels * type.BYTES_PER_ELEMENT) / 4;
    const prefix = format.endsWith("ui") ? "u" : format.endsWith("i") ? "i" : "";
    const source = `layout(local_size_x = ${TILE}, local_size_y = ${TILE / 2}) in;
      layout(${format}, binding = 0) readonly uniform highp ${prefix}image2D image;
      layout(std430, binding = 0) writeonly buffer Pixels { ${words > 1 ? `uvec${words}` : "uint"} pixels[]; };
      void main() {
        ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(image);
        if (any(greaterThanEqual(at, size))) return;
        ${prefix}vec4 p = imageLoad(image, at);
        pixels[at.y * size.x + at.x] = ${TRANSFERS[format][3]};
      }`;
    const program = buildProgram(this.#context.use(), readKernel({ file: "image copy", source }, []));
    this.#programs.set(format, program);
    return program;
  }
}
