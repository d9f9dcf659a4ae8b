import * as GL from "./constants.js";
import { run } from "./enum-set.js";
import type { ImageFormat } from "./formats.js";

export const COMPRESSED_FORMATS = new Map<number, ImageFormat>();

function define(needs: string, bytes: number, formats: number[], width = 4, height = 4): void {
  for (const sized of formats) {
    const block = { width, height, bytes };
    COMPRESSED_FORMATS.set(sized, {
      sized,
      format: sized,
      types: [],
      baseType: GL.FLOAT,
      needs,
      renderable: "never",
      block,
    });
  }
}

define("WEBGL_compressed_texture_s3tc", 8, run(GL.COMPRESSED_RGB_S3TC_DXT1_EXT, 2));
define("WEBGL_compressed_texture_s3tc", 16, run(GL.COMPRESSED_RGBA_S3TC_DXT3_EXT, 2));
define("WEBGL_compressed_texture_s3tc_srgb", 8, run(GL.COMPRESSED_SRGB_S3TC_DXT1_EXT, 2));
define("WEBGL_compressed_texture_s3tc_srgb", 16, run(GL.COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, 2));
define("EXT_texture_compression_rgtc", 8, run(GL.COMPRESSED_RED_RGTC1_EXT, 2));
define("EXT_texture_compression_rgtc", 16, run(GL.COMPRESSED_RED_GREEN_RGTC2_EXT, 2));
define("EXT_texture_compression_bptc", 16, run(GL.COMPRESSED_RGBA_BPTC_UNORM_EXT, 4));
define("WEBGL_compressed_texture_etc1", 8, [GL.ETC1_RGB8_OES]);
define("WEBGL_compressed_texture_etc", 8, [
  ...run(GL.COMPRESSED_R11_EAC, 2),
  ...run(GL.COMPRESSED_RGB8_ETC2, 4),
]);
define("WEBGL_compressed_texture_etc", 16, [
  ...run(GL.COMPRESSED_RG11_EAC, 2),
  ...run(GL.COMPRESSED_RGBA8_ETC2_EAC, 2),
]);

const ASTC_BLOCKS = "4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12";
for (const [index, block] of ASTC_BLOCKS.split(" ").entries()) {
  const formats = [GL.COMPRESSED_RGBA_ASTC_4x4 + index, GL.COMPRESSED_SRGB8_ALPHA8_ASTC_4x4 + index];
  define("WEBGL_compressed_texture_astc", 16, formats, ...block.split("x").map(Number));
}
