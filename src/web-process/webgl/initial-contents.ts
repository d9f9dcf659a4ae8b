// GL leaves new storage undefined, where it could hold another page's pixels. WebGL defines it.
import { resetBuffers, withFramebuffers, withTightUnpacking } from "../gl/neutral-state.js";
import { createName, deleteName } from "../gl/queries.js";
import * as GL from "./constants.js";
import { hasDepth, hasStencil, type ImageFormat } from "./formats.js";
import type { GlImage } from "./objects.js";
import { texelSize } from "./pixel-layout.js";
import type { State } from "./state.js";
import { compressedSize, isVolume } from "./texture-targets.js";

const BAND_BYTES = 1 << 20;

/** One texel, as 32-bit words, of each depth type: the farthest depth and a stencil of zero. */
const FAR_TEXELS = new Map<number, readonly [number, number]>([
  [GL.UNSIGNED_SHORT, [0xffffffff, 0xffffffff]],
  [GL.UNSIGNED_INT, [0xffffffff, 0xffffffff]],
  [GL.UNSIGNED_INT_24_8, [0xffffff00, 0xffffff00]],
  [GL.FLOAT, [0x3f800000, 0x3f800000]],
  [GL.FLOAT_32_UNSIGNED_INT_24_8_REV, [0x3f800000, 0]],
]);

function initialBytes(format: ImageFormat, length: number): BigUint64Array {
  const bytes = new BigUint64Array(Math.ceil(length / 8));
  const far = hasDepth(format) && FAR_TEXELS.get(format.types[0] ?? 0);
  return far ? bytes.fill(BigInt(far[0]) | (BigInt(far[1]) << 32n)) : bytes;
}

/** Fills one image of the bound texture. */
export function initializeTexture({ gl }: State, face: number, level: number, image: GlImage): void {
  const { width, height, depth, format } = image;
  if (width * height * depth === 0) return;
  withTightUnpacking(gl, () => {
    if (format.block) {
      const zeroes = new Uint8Array(compressedSize(format, image));
      if (isVolume(face))
        gl.compressedTexSubImage3D(
          face,
          level,
          0,
          0,
          0,
          width,
          height,
          depth,
          format.sized,
          zeroes.length,
          zeroes,
        );
      else gl.compressedTexSubImage2D(face, level, 0, 0, width, height, format.sized, zeroes.length, zeroes);
      return;
    }
    const [type = 0] = format.types;
    const stride = width * texelSize(format.format, type);
    const bandHeight = Math.min(height, Math.ceil(BAND_BYTES / stride));
    const band = initialBytes(format, stride * bandHeight);
    for (let z = 0; z < depth; z++) {
      for (let y = 0; y < height; y += bandHeight) {
        const rows = Math.min(bandHeight, height - y);
        if (isVolume(face)) gl.texSubImage3D(face, level, 0, y, z, width, rows, 1, format.format, type, band);
        else gl.texSubImage2D(face, level, 0, y, width, rows, format.format, type, band);
      }
    }
  });
}

export function initializeRenderbuffer(
  { gl, context }: State,
  name: number,
  { width, height, format }: GlImage,
): void {
  if (width * height === 0) return;
  const bits =
    (hasDepth(format) ? GL.DEPTH_BUFFER_BIT : 0) | (hasStencil(format) ? GL.STENCIL_BUFFER_BIT : 0);
  const attach = (point: number): void =>
    gl.framebufferRenderbuffer(GL.DRAW_FRAMEBUFFER, point, GL.RENDERBUFFER, name);
  const framebuffer = createName(gl.genFramebuffers);
  withFramebuffers(gl, () => {
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, framebuffer);
    if (hasDepth(format)) attach(GL.DEPTH_ATTACHMENT);
    if (hasStencil(format)) attach(GL.STENCIL_ATTACHMENT);
    if (!bits) attach(GL.COLOR_ATTACHMENT0);
    if (gl.checkFramebufferStatus(GL.DRAW_FRAMEBUFFER) !== GL.FRAMEBUFFER_COMPLETE) return;
    resetBuffers(gl, bits || GL.COLOR_BUFFER_BIT, context.device.info.glesVersion >= 32, format.baseType);
  });
  deleteName(gl.deleteFramebuffers, framebuffer);
}
