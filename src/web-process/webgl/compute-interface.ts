// scripts/generate/gl makes the context's methods and constants from this declaration.

/**
 * What `canvas.getContext("webgl2-compute")` returns: WebGL2 with the compute stage of GLES 3.1, and with
 * the geometry and tessellation stages where the driver has GLES 3.2. Each member means what it does there.
 */
export interface WebGL2ComputeRenderingContext extends WebGL2RenderingContext {
  /** Runs the current compute program over this many workgroups. */
  dispatchCompute(x: GLuint, y: GLuint, z: GLuint): void;
  /** The same, with the three counts read from DISPATCH_INDIRECT_BUFFER. */
  dispatchComputeIndirect(offset: GLintptr): void;
  /** Draws with the arguments read from DRAW_INDIRECT_BUFFER. */
  drawArraysIndirect(mode: GLenum, offset: GLintptr): void;
  /** Draws indexed, with the arguments read from DRAW_INDIRECT_BUFFER. */
  drawElementsIndirect(mode: GLenum, type: GLenum, offset: GLintptr): void;
  /** Binds a level of a texture made with `texStorage2D` or `texStorage3D` for image load and store. */
  bindImageTexture(
    unit: GLuint,
    texture: WebGLTexture | null,
    level: GLint,
    layered: GLboolean,
    layer: GLint,
    access: GLenum,
    format: GLenum,
  ): void;
  /** Makes what shaders have written visible to the named kinds of later access. */
  memoryBarrier(barriers: GLbitfield): void;
  /** The same, between fragment shaders that touch the same part of the framebuffer. */
  memoryBarrierByRegion(barriers: GLbitfield): void;
  /** ACTIVE_RESOURCES, MAX_NAME_LENGTH or MAX_NUM_ACTIVE_VARIABLES of an interface such as UNIFORM. */
  getProgramInterfaceParameter(program: WebGLProgram, programInterface: GLenum, pname: GLenum): number | null;
  /** INVALID_INDEX if the interface has no such resource. */
  getProgramResourceIndex(program: WebGLProgram, programInterface: GLenum, name: string): GLuint;
  /** The name of the resource at `index`. */
  getProgramResourceName(program: WebGLProgram, programInterface: GLenum, index: GLuint): string | null;
  /** One value for each property. That of ACTIVE_VARIABLES is an array. */
  getProgramResource(
    program: WebGLProgram,
    programInterface: GLenum,
    index: GLuint,
    properties: GLenum[],
  ): (number | boolean | Uint32Array)[] | null;
  /** A location object or null for UNIFORM, and a number or -1 for PROGRAM_INPUT and PROGRAM_OUTPUT. */
  getProgramResourceLocation(
    program: WebGLProgram,
    programInterface: GLenum,
    name: string,
  ): WebGLUniformLocation | number | null;
  /** Sets PATCH_VERTICES, the number of vertices in each patch that is drawn. */
  patchParameteri(pname: GLenum, value: GLint): void;

  readonly COMPUTE_SHADER: 0x91b9;
  readonly COMPUTE_WORK_GROUP_SIZE: 0x8267;
  readonly MAX_COMPUTE_WORK_GROUP_COUNT: 0x91be;
  readonly MAX_COMPUTE_WORK_GROUP_SIZE: 0x91bf;
  readonly MAX_COMPUTE_WORK_GROUP_INVOCATIONS: 0x90eb;
  readonly MAX_COMPUTE_SHARED_MEMORY_SIZE: 0x8262;
  readonly MAX_COMPUTE_UNIFORM_BLOCKS: 0x91bb;
  readonly MAX_COMPUTE_UNIFORM_COMPONENTS: 0x8263;
  readonly MAX_COMPUTE_TEXTURE_IMAGE_UNITS: 0x91bc;
  readonly MAX_COMPUTE_IMAGE_UNIFORMS: 0x91bd;
  readonly MAX_COMPUTE_ATOMIC_COUNTERS: 0x8265;
  readonly MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS: 0x8264;
  readonly MAX_COMPUTE_SHADER_STORAGE_BLOCKS: 0x90db;

  readonly DISPATCH_INDIRECT_BUFFER: 0x90ee;
  readonly DISPATCH_INDIRECT_BUFFER_BINDING: 0x90ef;
  readonly DRAW_INDIRECT_BUFFER: 0x8f3f;
  readonly DRAW_INDIRECT_BUFFER_BINDING: 0x8f43;

  readonly SHADER_STORAGE_BUFFER: 0x90d2;
  readonly SHADER_STORAGE_BUFFER_BINDING: 0x90d3;
  readonly SHADER_STORAGE_BUFFER_START: 0x90d4;
  readonly SHADER_STORAGE_BUFFER_SIZE: 0x90d5;
  readonly SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT: 0x90df;
  readonly MAX_SHADER_STORAGE_BUFFER_BINDINGS: 0x90dd;
  readonly MAX_SHADER_STORAGE_BLOCK_SIZE: 0x90de;
  readonly MAX_VERTEX_SHADER_STORAGE_BLOCKS: 0x90d6;
  readonly MAX_FRAGMENT_SHADER_STORAGE_BLOCKS: 0x90da;
  readonly MAX_COMBINED_SHADER_STORAGE_BLOCKS: 0x90dc;

  readonly ATOMIC_COUNTER_BUFFER: 0x92c0;
  readonly ATOMIC_COUNTER_BUFFER_BINDING: 0x92c1;
  readonly ATOMIC_COUNTER_BUFFER_START: 0x92c2;
  readonly ATOMIC_COUNTER_BUFFER_SIZE: 0x92c3;
  readonly MAX_ATOMIC_COUNTER_BUFFER_BINDINGS: 0x92dc;
  readonly UNSIGNED_INT_ATOMIC_COUNTER: 0x92db;

  readonly READ_ONLY: 0x88b8;
  readonly WRITE_ONLY: 0x88b9;
  readonly READ_WRITE: 0x88ba;
  readonly MAX_IMAGE_UNITS: 0x8f38;
  readonly MAX_VERTEX_IMAGE_UNIFORMS: 0x90ca;
  readonly MAX_FRAGMENT_IMAGE_UNIFORMS: 0x90ce;
  readonly IMAGE_BINDING_NAME: 0x8f3a;
  readonly IMAGE_BINDING_LEVEL: 0x8f3b;
  readonly IMAGE_BINDING_LAYERED: 0x8f3c;
  readonly IMAGE_BINDING_LAYER: 0x8f3d;
  readonly IMAGE_BINDING_ACCESS: 0x8f3e;
  readonly IMAGE_BINDING_FORMAT: 0x906e;
  readonly IMAGE_2D: 0x904d;
  readonly IMAGE_3D: 0x904e;
  readonly IMAGE_CUBE: 0x9050;
  readonly IMAGE_2D_ARRAY: 0x9053;
  readonly INT_IMAGE_2D: 0x9058;
  readonly INT_IMAGE_3D: 0x9059;
  readonly INT_IMAGE_CUBE: 0x905b;
  readonly INT_IMAGE_2D_ARRAY: 0x905e;
  readonly UNSIGNED_INT_IMAGE_2D: 0x9063;
  readonly UNSIGNED_INT_IMAGE_3D: 0x9064;
  readonly UNSIGNED_INT_IMAGE_CUBE: 0x9066;
  readonly UNSIGNED_INT_IMAGE_2D_ARRAY: 0x9069;

  readonly VERTEX_ATTRIB_ARRAY_BARRIER_BIT: 0x1;
  readonly ELEMENT_ARRAY_BARRIER_BIT: 0x2;
  readonly UNIFORM_BARRIER_BIT: 0x4;
  readonly TEXTURE_FETCH_BARRIER_BIT: 0x8;
  readonly SHADER_IMAGE_ACCESS_BARRIER_BIT: 0x20;
  readonly COMMAND_BARRIER_BIT: 0x40;
  readonly PIXEL_BUFFER_BARRIER_BIT: 0x80;
  readonly TEXTURE_UPDATE_BARRIER_BIT: 0x100;
  readonly BUFFER_UPDATE_BARRIER_BIT: 0x200;
  readonly FRAMEBUFFER_BARRIER_BIT: 0x400;
  readonly TRANSFORM_FEEDBACK_BARRIER_BIT: 0x800;
  readonly ATOMIC_COUNTER_BARRIER_BIT: 0x1000;
  readonly SHADER_STORAGE_BARRIER_BIT: 0x2000;
  readonly ALL_BARRIER_BITS: 0xffffffff;

  readonly UNIFORM: 0x92e1;
  readonly UNIFORM_BLOCK: 0x92e2;
  readonly PROGRAM_INPUT: 0x92e3;
  readonly PROGRAM_OUTPUT: 0x92e4;
  readonly BUFFER_VARIABLE: 0x92e5;
  readonly SHADER_STORAGE_BLOCK: 0x92e6;
  readonly TRANSFORM_FEEDBACK_VARYING: 0x92f4;
  readonly ACTIVE_RESOURCES: 0x92f5;
  readonly MAX_NAME_LENGTH: 0x92f6;
  readonly MAX_NUM_ACTIVE_VARIABLES: 0x92f7;
  readonly NAME_LENGTH: 0x92f9;
  readonly TYPE: 0x92fa;
  readonly ARRAY_SIZE: 0x92fb;
  readonly OFFSET: 0x92fc;
  readonly BLOCK_INDEX: 0x92fd;
  readonly ARRAY_STRIDE: 0x92fe;
  readonly MATRIX_STRIDE: 0x92ff;
  readonly IS_ROW_MAJOR: 0x9300;
  readonly ATOMIC_COUNTER_BUFFER_INDEX: 0x9301;
  readonly BUFFER_BINDING: 0x9302;
  readonly BUFFER_DATA_SIZE: 0x9303;
  readonly NUM_ACTIVE_VARIABLES: 0x9304;
  readonly ACTIVE_VARIABLES: 0x9305;
  readonly REFERENCED_BY_VERTEX_SHADER: 0x9306;
  readonly REFERENCED_BY_FRAGMENT_SHADER: 0x930a;
  readonly REFERENCED_BY_COMPUTE_SHADER: 0x930b;
  readonly TOP_LEVEL_ARRAY_SIZE: 0x930c;
  readonly TOP_LEVEL_ARRAY_STRIDE: 0x930d;
  readonly LOCATION: 0x930e;

  readonly GEOMETRY_SHADER: 0x8dd9;
  readonly LINES_ADJACENCY: 0xa;
  readonly LINE_STRIP_ADJACENCY: 0xb;
  readonly TRIANGLES_ADJACENCY: 0xc;
  readonly TRIANGLE_STRIP_ADJACENCY: 0xd;
  readonly MAX_GEOMETRY_OUTPUT_VERTICES: 0x8de0;
  readonly MAX_GEOMETRY_SHADER_INVOCATIONS: 0x8e5a;
  readonly PRIMITIVES_GENERATED: 0x8c87;
  readonly TESS_CONTROL_SHADER: 0x8e88;
  readonly TESS_EVALUATION_SHADER: 0x8e87;
  readonly PATCHES: 0xe;
  readonly PATCH_VERTICES: 0x8e72;
  readonly MAX_PATCH_VERTICES: 0x8e7d;
  readonly MAX_TESS_GEN_LEVEL: 0x8e7e;
}
