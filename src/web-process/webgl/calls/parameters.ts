// getParameter and getIndexedParameter.
import { getInteger, queryInteger, queryLong } from "../../gl/queries.js";
import { bufferAt, rangesAt } from "../buffer-bindings.js";
import { COMPRESSED_FORMATS } from "../compressed-formats.js";
import * as GL from "../constants.js";
import { hasAny, run } from "../enum-set.js";
import { allows } from "../formats.js";
import { framebufferStatus } from "../framebuffer-access.js";
import type { ObjectRecord } from "../objects.js";
import { invalidEnum, itemAt } from "../refusal.js";
import type { State } from "../state.js";
import { CAPABILITIES } from "./pipeline.js";
import { preferredReadFormat } from "./reading.js";

type ParameterReader = (state: State, name: number) => unknown;

const PARAMETERS = new Map<number, { needs: string; read: ParameterReader }>();

function define(needs: string, read: ParameterReader, ...names: number[]): void {
  for (const name of names) PARAMETERS.set(name, { needs, read });
}

const integer: ParameterReader = ({ gl }, name) => getInteger(gl, name);
const long: ParameterReader = ({ gl }, name) => queryLong((into) => gl.getInteger64v(name, into));
const flag: ParameterReader = ({ gl }, name) => getInteger(gl, name) !== 0;
const handle = (record: ObjectRecord | null | undefined): object | null => record?.handle ?? null;

function floats({ gl }: State, name: number, count: number): Float32Array {
  const values = new Float32Array(4);
  gl.getFloatv(name, values);
  return values.slice(0, count);
}

function integers({ gl }: State, name: number, count: number): Int32Array {
  const values = new Int32Array(4);
  gl.getIntegerv(name, values);
  return values.slice(0, count);
}

const float: ParameterReader = (state, name) => floats(state, name, 1)[0];
const maskOf = (bits = 0): boolean[] => [8, 4, 2, 1].map((bit) => (bits & bit) !== 0);

/** The driver can tell these only of a complete framebuffer. */
const ofFramebuffer: ParameterReader = (state, name) => {
  if (!state.drawFramebuffer) state.drawingBuffer.prepare();
  return framebufferStatus(state, GL.FRAMEBUFFER) === GL.FRAMEBUFFER_COMPLETE
    ? getInteger(state.gl, name)
    : 0;
};

const BLENDING = [
  GL.BLEND_SRC_RGB,
  GL.BLEND_SRC_ALPHA,
  GL.BLEND_DST_RGB,
  GL.BLEND_DST_ALPHA,
  GL.BLEND_EQUATION_RGB,
  GL.BLEND_EQUATION_ALPHA,
];

define(
  "webgl",
  integer,
  ...BLENDING,
  GL.ACTIVE_TEXTURE,
  GL.CULL_FACE_MODE,
  GL.DEPTH_FUNC,
  GL.FRONT_FACE,
  GL.GENERATE_MIPMAP_HINT,
  GL.MAX_COMBINED_TEXTURE_IMAGE_UNITS,
  GL.MAX_CUBE_MAP_TEXTURE_SIZE,
  GL.MAX_FRAGMENT_UNIFORM_VECTORS,
  GL.MAX_RENDERBUFFER_SIZE,
  GL.MAX_TEXTURE_IMAGE_UNITS,
  GL.MAX_TEXTURE_SIZE,
  GL.MAX_VARYING_VECTORS,
  GL.MAX_VERTEX_ATTRIBS,
  GL.MAX_VERTEX_TEXTURE_IMAGE_UNITS,
  GL.MAX_VERTEX_UNIFORM_VECTORS,
  GL.PACK_ALIGNMENT,
  GL.UNPACK_ALIGNMENT,
  GL.SUBPIXEL_BITS,
  GL.STENCIL_CLEAR_VALUE,
  GL.STENCIL_FUNC,
  ...run(GL.STENCIL_FAIL, 3),
  ...run(GL.STENCIL_BACK_FUNC, 4),
);
define("webgl", flag, GL.DEPTH_WRITEMASK, GL.SAMPLE_COVERAGE_INVERT);
define(
  "webgl",
  float,
  GL.DEPTH_CLEAR_VALUE,
  GL.LINE_WIDTH,
  GL.POLYGON_OFFSET_FACTOR,
  GL.POLYGON_OFFSET_UNITS,
  GL.SAMPLE_COVERAGE_VALUE,
);
define(
  "webgl",
  (state, name) => floats(state, name, 2),
  GL.ALIASED_LINE_WIDTH_RANGE,
  GL.ALIASED_POINT_SIZE_RANGE,
  GL.DEPTH_RANGE,
);
define("webgl", (state, name) => floats(state, name, 4), GL.BLEND_COLOR, GL.COLOR_CLEAR_VALUE);
define("webgl", (state, name) => integers(state, name, 2), GL.MAX_VIEWPORT_DIMS);
define("webgl", (state, name) => integers(state, name, 4), GL.SCISSOR_BOX);
define(
  "webgl",
  (state, name) => Int32Array.of(...state.viewportOrigin, ...integers(state, name, 4).slice(2)),
  GL.VIEWPORT,
);
define("webgl", ofFramebuffer, ...run(GL.RED_BITS, 6), GL.SAMPLE_BUFFERS, GL.SAMPLES);
define("webgl", (state) => preferredReadFormat(state).format, GL.IMPLEMENTATION_COLOR_READ_FORMAT);
define("webgl", (state) => preferredReadFormat(state).type, GL.IMPLEMENTATION_COLOR_READ_TYPE);
define("webgl", (state) => maskOf(state.colorMasks[0]), GL.COLOR_WRITEMASK);
define("webgl", ({ stencil }) => stencil.front.reference, GL.STENCIL_REF);
define("webgl", ({ stencil }) => stencil.front.valueMask, GL.STENCIL_VALUE_MASK);
define("webgl", ({ stencil }) => stencil.front.writeMask, GL.STENCIL_WRITEMASK);
define("webgl", ({ stencil }) => stencil.back.reference, GL.STENCIL_BACK_REF);
define("webgl", ({ stencil }) => stencil.back.valueMask, GL.STENCIL_BACK_VALUE_MASK);
define("webgl", ({ stencil }) => stencil.back.writeMask, GL.STENCIL_BACK_WRITEMASK);
define("webgl", (state) => state.flipY, GL.UNPACK_FLIP_Y_WEBGL);
define("webgl", (state) => state.premultiplyAlpha, GL.UNPACK_PREMULTIPLY_ALPHA_WEBGL);
define("webgl", (state) => state.colorSpaceConversion, GL.UNPACK_COLORSPACE_CONVERSION_WEBGL);
define("webgl", (state) => handle(state.program), GL.CURRENT_PROGRAM);
define("webgl", (state) => handle(state.drawFramebuffer), GL.FRAMEBUFFER_BINDING);
define("webgl", (state) => handle(state.renderbuffer), GL.RENDERBUFFER_BINDING);
define("webgl", () => "Mullion", GL.VENDOR);
define("webgl", () => "Mullion WebGL", GL.RENDERER);
define("webgl", ({ version, context }) => `WebGL ${version}.0 (${context.device.info.version})`, GL.VERSION);
define(
  "webgl",
  ({ version }) => `WebGL GLSL ES ${version === 1 ? "1.0" : "3.00"} (Mullion)`,
  GL.SHADING_LANGUAGE_VERSION,
);
define(
  "webgl",
  ({ features }) =>
    Uint32Array.from(
      [...COMPRESSED_FORMATS.values()].filter(({ needs }) => allows(features, needs)),
      ({ sized }) => sized,
    ),
  GL.COMPRESSED_TEXTURE_FORMATS,
);

define(
  "webgl2",
  integer,
  GL.MAX_3D_TEXTURE_SIZE,
  GL.MAX_ARRAY_TEXTURE_LAYERS,
  GL.MAX_COMBINED_UNIFORM_BLOCKS,
  GL.MAX_ELEMENTS_INDICES,
  GL.MAX_ELEMENTS_VERTICES,
  GL.MAX_FRAGMENT_INPUT_COMPONENTS,
  GL.MAX_FRAGMENT_UNIFORM_BLOCKS,
  GL.MAX_FRAGMENT_UNIFORM_COMPONENTS,
  GL.MAX_PROGRAM_TEXEL_OFFSET,
  GL.MIN_PROGRAM_TEXEL_OFFSET,
  GL.MAX_SAMPLES,
  GL.MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS,
  GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS,
  GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS,
  GL.MAX_UNIFORM_BUFFER_BINDINGS,
  GL.MAX_VARYING_COMPONENTS,
  GL.MAX_VERTEX_OUTPUT_COMPONENTS,
  GL.MAX_VERTEX_UNIFORM_BLOCKS,
  GL.MAX_VERTEX_UNIFORM_COMPONENTS,
  GL.UNIFORM_BUFFER_OFFSET_ALIGNMENT,
  ...run(GL.PACK_ROW_LENGTH, 3),
  ...run(GL.UNPACK_ROW_LENGTH, 3),
  GL.UNPACK_IMAGE_HEIGHT,
  GL.UNPACK_SKIP_IMAGES,
);
define(
  "webgl2",
  long,
  GL.MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS,
  GL.MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS,
  GL.MAX_ELEMENT_INDEX,
  GL.MAX_UNIFORM_BLOCK_SIZE,
);
define("webgl2", () => 0, GL.MAX_CLIENT_WAIT_TIMEOUT_WEBGL, GL.MAX_SERVER_WAIT_TIMEOUT);
define("webgl2", float, GL.MAX_TEXTURE_LOD_BIAS);
define("webgl2", flag, GL.TRANSFORM_FEEDBACK_ACTIVE, GL.TRANSFORM_FEEDBACK_PAUSED);
define("webgl2", (state) => state.readFramebuffer?.readBuffer ?? state.defaultReadBuffer, GL.READ_BUFFER);
define("webgl2", (state) => handle(state.readFramebuffer), GL.READ_FRAMEBUFFER_BINDING);
define("webgl2", (state) => handle(state.activeUnit.sampler), GL.SAMPLER_BINDING);
define(
  "webgl2",
  ({ feedback, defaultFeedback }) => (feedback === defaultFeedback ? null : feedback.handle),
  GL.TRANSFORM_FEEDBACK_BINDING,
);
define(
  "webgl2 OES_vertex_array_object",
  ({ vertexArray, defaultVertexArray }) => (vertexArray === defaultVertexArray ? null : vertexArray.handle),
  GL.VERTEX_ARRAY_BINDING,
);
define("webgl2 OES_standard_derivatives", integer, GL.FRAGMENT_SHADER_DERIVATIVE_HINT);
define("webgl2 WEBGL_draw_buffers", integer, GL.MAX_COLOR_ATTACHMENTS, GL.MAX_DRAW_BUFFERS);
define(
  "webgl2 WEBGL_draw_buffers",
  (state, name) => {
    const index = name - GL.DRAW_BUFFER0;
    if (index >= state.limits.drawBuffers) throw invalidEnum("parameter", name);
    return (state.drawFramebuffer?.drawBuffers ?? [state.defaultDrawBuffer])[index] ?? GL.NONE;
  },
  ...run(GL.DRAW_BUFFER0, 16),
);

define("EXT_clip_control", integer, GL.CLIP_ORIGIN_EXT, GL.CLIP_DEPTH_MODE_EXT);
define("WEBGL_clip_cull_distance", integer, GL.MAX_CLIP_DISTANCES_EXT);
// Mesa 22 refuses these queries in GLES, so the answer is the least that the driver's extension allows.
define(
  "WEBGL_clip_cull_distance",
  () => 8,
  GL.MAX_CULL_DISTANCES_EXT,
  GL.MAX_COMBINED_CLIP_AND_CULL_DISTANCES_EXT,
);
define("EXT_texture_filter_anisotropic", float, GL.MAX_TEXTURE_MAX_ANISOTROPY_EXT);
define("EXT_disjoint_timer_query_webgl2", flag, GL.GPU_DISJOINT_EXT);
define("EXT_disjoint_timer_query_webgl2", long, GL.TIMESTAMP_EXT);
define("WEBGL_debug_renderer_info", ({ context }) => context.device.info.vendor, GL.UNMASKED_VENDOR_WEBGL);
define(
  "WEBGL_debug_renderer_info",
  ({ context }) => context.device.info.renderer,
  GL.UNMASKED_RENDERER_WEBGL,
);

define(
  "compute",
  long,
  GL.MAX_COMPUTE_WORK_GROUP_INVOCATIONS,
  GL.MAX_COMPUTE_SHARED_MEMORY_SIZE,
  GL.MAX_COMPUTE_UNIFORM_BLOCKS,
  GL.MAX_COMPUTE_UNIFORM_COMPONENTS,
  GL.MAX_COMPUTE_TEXTURE_IMAGE_UNITS,
  GL.MAX_COMPUTE_IMAGE_UNIFORMS,
  GL.MAX_COMPUTE_ATOMIC_COUNTERS,
  GL.MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS,
  GL.MAX_COMPUTE_SHADER_STORAGE_BLOCKS,
  GL.MAX_VERTEX_SHADER_STORAGE_BLOCKS,
  GL.MAX_FRAGMENT_SHADER_STORAGE_BLOCKS,
  GL.MAX_COMBINED_SHADER_STORAGE_BLOCKS,
  GL.MAX_SHADER_STORAGE_BUFFER_BINDINGS,
  GL.MAX_SHADER_STORAGE_BLOCK_SIZE,
  GL.SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,
  GL.MAX_ATOMIC_COUNTER_BUFFER_BINDINGS,
  GL.MAX_IMAGE_UNITS,
  GL.MAX_VERTEX_IMAGE_UNIFORMS,
  GL.MAX_FRAGMENT_IMAGE_UNIFORMS,
);
define(
  "stages",
  integer,
  GL.MAX_GEOMETRY_OUTPUT_VERTICES,
  GL.MAX_GEOMETRY_SHADER_INVOCATIONS,
  GL.PATCH_VERTICES,
  GL.MAX_PATCH_VERTICES,
  GL.MAX_TESS_GEN_LEVEL,
);

for (const [needs, name, target] of [
  ["webgl", GL.ARRAY_BUFFER_BINDING, GL.ARRAY_BUFFER],
  ["webgl", GL.ELEMENT_ARRAY_BUFFER_BINDING, GL.ELEMENT_ARRAY_BUFFER],
  ["webgl2", GL.COPY_READ_BUFFER_BINDING, GL.COPY_READ_BUFFER],
  ["webgl2", GL.COPY_WRITE_BUFFER_BINDING, GL.COPY_WRITE_BUFFER],
  ["webgl2", GL.PIXEL_PACK_BUFFER_BINDING, GL.PIXEL_PACK_BUFFER],
  ["webgl2", GL.PIXEL_UNPACK_BUFFER_BINDING, GL.PIXEL_UNPACK_BUFFER],
  ["webgl2", GL.TRANSFORM_FEEDBACK_BUFFER_BINDING, GL.TRANSFORM_FEEDBACK_BUFFER],
  ["webgl2", GL.UNIFORM_BUFFER_BINDING, GL.UNIFORM_BUFFER],
  ["compute", GL.SHADER_STORAGE_BUFFER_BINDING, GL.SHADER_STORAGE_BUFFER],
  ["compute", GL.ATOMIC_COUNTER_BUFFER_BINDING, GL.ATOMIC_COUNTER_BUFFER],
  ["compute", GL.DISPATCH_INDIRECT_BUFFER_BINDING, GL.DISPATCH_INDIRECT_BUFFER],
  ["compute", GL.DRAW_INDIRECT_BUFFER_BINDING, GL.DRAW_INDIRECT_BUFFER],
] as const) {
  define(needs, (state) => handle(bufferAt(state, target)), name);
}

for (const [needs, name, target] of [
  ["webgl", GL.TEXTURE_BINDING_2D, GL.TEXTURE_2D],
  ["webgl", GL.TEXTURE_BINDING_CUBE_MAP, GL.TEXTURE_CUBE_MAP],
  ["webgl2", GL.TEXTURE_BINDING_3D, GL.TEXTURE_3D],
  ["webgl2", GL.TEXTURE_BINDING_2D_ARRAY, GL.TEXTURE_2D_ARRAY],
] as const) {
  define(needs, (state) => handle(state.activeUnit.textures.get(target)), name);
}

export function getParameter(state: State, name: number): unknown {
  if (CAPABILITIES.has(state, name)) return state.gl.isEnabled(name);
  const parameter = PARAMETERS.get(name);
  if (!parameter || !hasAny(state.features, parameter.needs)) throw invalidEnum("parameter", name);
  return parameter.read(state, name);
}

export function getContextAttributes(state: State): WebGLContextAttributes {
  return { ...state.owner.attributes };
}

/** For each indexed target, the names of a range's buffer, offset and size. */
const RANGE_PARAMETERS = [
  [GL.UNIFORM_BUFFER, GL.UNIFORM_BUFFER_BINDING, GL.UNIFORM_BUFFER_START, GL.UNIFORM_BUFFER_SIZE],
  [
    GL.TRANSFORM_FEEDBACK_BUFFER,
    GL.TRANSFORM_FEEDBACK_BUFFER_BINDING,
    GL.TRANSFORM_FEEDBACK_BUFFER_START,
    GL.TRANSFORM_FEEDBACK_BUFFER_SIZE,
  ],
  [
    GL.SHADER_STORAGE_BUFFER,
    GL.SHADER_STORAGE_BUFFER_BINDING,
    GL.SHADER_STORAGE_BUFFER_START,
    GL.SHADER_STORAGE_BUFFER_SIZE,
  ],
  [
    GL.ATOMIC_COUNTER_BUFFER,
    GL.ATOMIC_COUNTER_BUFFER_BINDING,
    GL.ATOMIC_COUNTER_BUFFER_START,
    GL.ATOMIC_COUNTER_BUFFER_SIZE,
  ],
] as const;

const INDEXED_IN_COMPUTE = [
  GL.MAX_COMPUTE_WORK_GROUP_COUNT,
  GL.MAX_COMPUTE_WORK_GROUP_SIZE,
  ...run(GL.IMAGE_BINDING_NAME, 5),
  GL.IMAGE_BINDING_FORMAT,
];

export function getIndexedParameter(state: State, name: number, index: number): unknown {
  for (const [target, binding, start, length] of RANGE_PARAMETERS) {
    if (name !== binding && name !== start && name !== length) continue;
    const { buffer, offset, size } = itemAt(rangesAt(state, target), index, "binding");
    return name === binding ? handle(buffer) : name === start ? offset : size;
  }
  const perDrawBuffer = state.features.has("OES_draw_buffers_indexed");
  if (perDrawBuffer && name === GL.COLOR_WRITEMASK)
    return maskOf(itemAt(state.colorMasks, index, "draw buffer"));
  if (
    !(perDrawBuffer && BLENDING.includes(name)) &&
    !(state.features.has("compute") && INDEXED_IN_COMPUTE.includes(name))
  ) {
    throw invalidEnum("indexed parameter", name);
  }
  const value = state.confirm(() => queryInteger((into) => state.gl.getIntegeri_v(name, index, into)));
  if (name === GL.IMAGE_BINDING_NAME) return value ? handle(state.imageUnits[index]) : null;
  return name === GL.IMAGE_BINDING_LAYERED ? value !== 0 : value;
}
