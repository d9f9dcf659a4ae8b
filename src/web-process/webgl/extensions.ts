// The extensions that a page can ask for. Enabling one adds its name to the context's features.
import * as GL from "./constants.js";
import { run } from "./enum-set.js";

export interface Extension {
  /** The only version of WebGL that has it. */
  readonly only?: 1 | 2;
  /** The driver's extensions that it rests on, less "GL_". */
  readonly driver?: readonly string[];
  /** Those that are enabled with it, where they are supported. */
  readonly implies?: readonly string[];
  /** Its constants, if TypeScript's DOM library does not declare them. */
  readonly constants?: Readonly<Record<string, number>>;
}

const SAME_NAME = [
  "EXT_texture_compression_bptc",
  "EXT_texture_compression_rgtc",
  "EXT_texture_filter_anisotropic",
  "EXT_color_buffer_half_float",
  "EXT_float_blend",
  "KHR_parallel_shader_compile",
  "OES_texture_float_linear",
];

export const EXTENSIONS: Readonly<Record<string, Extension>> = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, { driver: [name] }])),
  ANGLE_instanced_arrays: { only: 1 },
  EXT_blend_minmax: { only: 1 },
  EXT_clip_control: {
    driver: ["EXT_clip_control"],
    constants: {
      LOWER_LEFT_EXT: GL.LOWER_LEFT_EXT,
      UPPER_LEFT_EXT: GL.UPPER_LEFT_EXT,
      NEGATIVE_ONE_TO_ONE_EXT: GL.NEGATIVE_ONE_TO_ONE_EXT,
      ZERO_TO_ONE_EXT: GL.ZERO_TO_ONE_EXT,
      CLIP_ORIGIN_EXT: GL.CLIP_ORIGIN_EXT,
      CLIP_DEPTH_MODE_EXT: GL.CLIP_DEPTH_MODE_EXT,
    },
  },
  EXT_color_buffer_float: { only: 2, driver: ["EXT_color_buffer_float"], implies: ["EXT_float_blend"] },
  EXT_depth_clamp: { driver: ["EXT_depth_clamp"], constants: { DEPTH_CLAMP_EXT: GL.DEPTH_CLAMP_EXT } },
  EXT_disjoint_timer_query_webgl2: {
    only: 2,
    driver: ["EXT_disjoint_timer_query"],
    constants: {
      QUERY_COUNTER_BITS_EXT: GL.QUERY_COUNTER_BITS_EXT,
      TIME_ELAPSED_EXT: GL.TIME_ELAPSED_EXT,
      TIMESTAMP_EXT: GL.TIMESTAMP_EXT,
      GPU_DISJOINT_EXT: GL.GPU_DISJOINT_EXT,
    },
  },
  EXT_frag_depth: { only: 1, driver: ["EXT_frag_depth"] },
  EXT_shader_texture_lod: { only: 1, driver: ["EXT_shader_texture_lod"] },
  EXT_sRGB: { only: 1 },
  EXT_texture_norm16: { only: 2, driver: ["EXT_texture_norm16"] },
  OES_draw_buffers_indexed: { only: 2, driver: ["OES_draw_buffers_indexed"] },
  OES_element_index_uint: { only: 1 },
  OES_fbo_render_mipmap: { only: 1 },
  OES_standard_derivatives: { only: 1, driver: ["OES_standard_derivatives"] },
  OES_texture_float: { only: 1, driver: ["OES_texture_float"], implies: ["WEBGL_color_buffer_float"] },
  OES_texture_half_float: {
    only: 1,
    driver: ["OES_texture_half_float"],
    implies: ["EXT_color_buffer_half_float"],
  },
  OES_texture_half_float_linear: { only: 1, driver: ["OES_texture_half_float_linear"] },
  OES_vertex_array_object: { only: 1 },
  WEBGL_clip_cull_distance: {
    only: 2,
    driver: ["EXT_clip_cull_distance"],
    constants: {
      MAX_CLIP_DISTANCES_WEBGL: GL.MAX_CLIP_DISTANCES_EXT,
      MAX_CULL_DISTANCES_WEBGL: GL.MAX_CULL_DISTANCES_EXT,
      MAX_COMBINED_CLIP_AND_CULL_DISTANCES_WEBGL: GL.MAX_COMBINED_CLIP_AND_CULL_DISTANCES_EXT,
      ...Object.fromEntries(
        run(GL.CLIP_DISTANCE0_EXT, 8).map((value, index) => [`CLIP_DISTANCE${index}_WEBGL`, value]),
      ),
    },
  },
  WEBGL_color_buffer_float: { only: 1, driver: ["EXT_color_buffer_float"], implies: ["EXT_float_blend"] },
  WEBGL_compressed_texture_astc: { driver: ["KHR_texture_compression_astc_ldr"] },
  WEBGL_compressed_texture_etc: {},
  WEBGL_compressed_texture_etc1: { driver: ["OES_compressed_ETC1_RGB8_texture"] },
  WEBGL_compressed_texture_s3tc: { driver: ["EXT_texture_compression_s3tc"] },
  WEBGL_compressed_texture_s3tc_srgb: { driver: ["EXT_texture_compression_s3tc_srgb"] },
  WEBGL_debug_renderer_info: {},
  WEBGL_debug_shaders: {},
  WEBGL_depth_texture: { only: 1 },
  WEBGL_draw_buffers: { only: 1, driver: ["EXT_draw_buffers"] },
  WEBGL_lose_context: {},
  WEBGL_multi_draw: { implies: ["ANGLE_instanced_arrays"] },
};
