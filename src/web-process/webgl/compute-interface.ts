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

  /** The type of a compute shader, for `createShader`. */
  readonly COMPUTE_SHADER: 0x91b9;
  /** For `getProgramParameter`: the three sides of a program's workgroup. */
  readonly COMPUTE_WORK_GROUP_SIZE: 0x8267;
  /** For `getIndexedParameter`: the most workgroups along axis 0, 1 or 2. */
  readonly MAX_COMPUTE_WORK_GROUP_COUNT: 0x91be;
  /** For `getIndexedParameter`: the longest side of a workgroup along axis 0, 1 or 2. */
  readonly MAX_COMPUTE_WORK_GROUP_SIZE: 0x91bf;
  /** The most invocations in one workgroup. */
  readonly MAX_COMPUTE_WORK_GROUP_INVOCATIONS: 0x90eb;
  /** The most bytes of `shared` variables in a compute shader. */
  readonly MAX_COMPUTE_SHARED_MEMORY_SIZE: 0x8262;
  /** The most uniform blocks in a compute shader. */
  readonly MAX_COMPUTE_UNIFORM_BLOCKS: 0x91bb;
  /** The most components of uniforms outside blocks in a compute shader. */
  readonly MAX_COMPUTE_UNIFORM_COMPONENTS: 0x8263;
  /** The most samplers in a compute shader. */
  readonly MAX_COMPUTE_TEXTURE_IMAGE_UNITS: 0x91bc;
  /** The most images in a compute shader. */
  readonly MAX_COMPUTE_IMAGE_UNIFORMS: 0x91bd;
  /** The most atomic counters in a compute shader. */
  readonly MAX_COMPUTE_ATOMIC_COUNTERS: 0x8265;
  /** The most buffers of atomic counters in a compute shader. */
  readonly MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS: 0x8264;
  /** The most storage blocks in a compute shader. */
  readonly MAX_COMPUTE_SHADER_STORAGE_BLOCKS: 0x90db;

  /** The buffer target that `dispatchComputeIndirect` reads. */
  readonly DISPATCH_INDIRECT_BUFFER: 0x90ee;
  /** The buffer that is bound to DISPATCH_INDIRECT_BUFFER. */
  readonly DISPATCH_INDIRECT_BUFFER_BINDING: 0x90ef;
  /** The buffer target that indirect draws read. */
  readonly DRAW_INDIRECT_BUFFER: 0x8f3f;
  /** The buffer that is bound to DRAW_INDIRECT_BUFFER. */
  readonly DRAW_INDIRECT_BUFFER_BINDING: 0x8f43;

  /** The indexed buffer target of storage blocks. */
  readonly SHADER_STORAGE_BUFFER: 0x90d2;
  /** The buffer that is bound to SHADER_STORAGE_BUFFER. */
  readonly SHADER_STORAGE_BUFFER_BINDING: 0x90d3;
  /** For `getIndexedParameter`: the offset of a range of SHADER_STORAGE_BUFFER. */
  readonly SHADER_STORAGE_BUFFER_START: 0x90d4;
  /** For `getIndexedParameter`: the size of a range of SHADER_STORAGE_BUFFER. */
  readonly SHADER_STORAGE_BUFFER_SIZE: 0x90d5;
  /** The offset of a storage buffer's range must be a multiple of this. */
  readonly SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT: 0x90df;
  /** The number of indices of SHADER_STORAGE_BUFFER. */
  readonly MAX_SHADER_STORAGE_BUFFER_BINDINGS: 0x90dd;
  /** The most bytes in a storage block. */
  readonly MAX_SHADER_STORAGE_BLOCK_SIZE: 0x90de;
  /** The most storage blocks in a vertex shader. */
  readonly MAX_VERTEX_SHADER_STORAGE_BLOCKS: 0x90d6;
  /** The most storage blocks in a fragment shader. */
  readonly MAX_FRAGMENT_SHADER_STORAGE_BLOCKS: 0x90da;
  /** The most storage blocks in all the stages of a program. */
  readonly MAX_COMBINED_SHADER_STORAGE_BLOCKS: 0x90dc;

  /** The indexed buffer target of atomic counters, and their program interface. */
  readonly ATOMIC_COUNTER_BUFFER: 0x92c0;
  /** The buffer that is bound to ATOMIC_COUNTER_BUFFER. */
  readonly ATOMIC_COUNTER_BUFFER_BINDING: 0x92c1;
  /** For `getIndexedParameter`: the offset of a range of ATOMIC_COUNTER_BUFFER. */
  readonly ATOMIC_COUNTER_BUFFER_START: 0x92c2;
  /** For `getIndexedParameter`: the size of a range of ATOMIC_COUNTER_BUFFER. */
  readonly ATOMIC_COUNTER_BUFFER_SIZE: 0x92c3;
  /** The number of indices of ATOMIC_COUNTER_BUFFER. */
  readonly MAX_ATOMIC_COUNTER_BUFFER_BINDINGS: 0x92dc;
  /** The type of an `atomic_uint` uniform. */
  readonly UNSIGNED_INT_ATOMIC_COUNTER: 0x92db;

  /** For `bindImageTexture`: shaders only load. */
  readonly READ_ONLY: 0x88b8;
  /** For `bindImageTexture`: shaders only store. */
  readonly WRITE_ONLY: 0x88b9;
  /** For `bindImageTexture`: shaders load and store. */
  readonly READ_WRITE: 0x88ba;
  /** The number of units that `bindImageTexture` has. */
  readonly MAX_IMAGE_UNITS: 0x8f38;
  /** The most images in a vertex shader. */
  readonly MAX_VERTEX_IMAGE_UNIFORMS: 0x90ca;
  /** The most images in a fragment shader. */
  readonly MAX_FRAGMENT_IMAGE_UNIFORMS: 0x90ce;
  /** For `getIndexedParameter`: the `texture` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_NAME: 0x8f3a;
  /** For `getIndexedParameter`: the `level` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_LEVEL: 0x8f3b;
  /** For `getIndexedParameter`: the `layered` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_LAYERED: 0x8f3c;
  /** For `getIndexedParameter`: the `layer` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_LAYER: 0x8f3d;
  /** For `getIndexedParameter`: the `access` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_ACCESS: 0x8f3e;
  /** For `getIndexedParameter`: the `format` that `bindImageTexture` gave a unit. */
  readonly IMAGE_BINDING_FORMAT: 0x906e;
  /** The type of an `image2D` uniform. */
  readonly IMAGE_2D: 0x904d;
  /** The type of an `image3D` uniform. */
  readonly IMAGE_3D: 0x904e;
  /** The type of an `imageCube` uniform. */
  readonly IMAGE_CUBE: 0x9050;
  /** The type of an `image2DArray` uniform. */
  readonly IMAGE_2D_ARRAY: 0x9053;
  /** The type of an `iimage2D` uniform. */
  readonly INT_IMAGE_2D: 0x9058;
  /** The type of an `iimage3D` uniform. */
  readonly INT_IMAGE_3D: 0x9059;
  /** The type of an `iimageCube` uniform. */
  readonly INT_IMAGE_CUBE: 0x905b;
  /** The type of an `iimage2DArray` uniform. */
  readonly INT_IMAGE_2D_ARRAY: 0x905e;
  /** The type of a `uimage2D` uniform. */
  readonly UNSIGNED_INT_IMAGE_2D: 0x9063;
  /** The type of a `uimage3D` uniform. */
  readonly UNSIGNED_INT_IMAGE_3D: 0x9064;
  /** The type of a `uimageCube` uniform. */
  readonly UNSIGNED_INT_IMAGE_CUBE: 0x9066;
  /** The type of a `uimage2DArray` uniform. */
  readonly UNSIGNED_INT_IMAGE_2D_ARRAY: 0x9069;

  /** A barrier before vertices are read. */
  readonly VERTEX_ATTRIB_ARRAY_BARRIER_BIT: 0x1;
  /** A barrier before indices are read. */
  readonly ELEMENT_ARRAY_BARRIER_BIT: 0x2;
  /** A barrier before uniform blocks are read. */
  readonly UNIFORM_BARRIER_BIT: 0x4;
  /** A barrier before textures are sampled. */
  readonly TEXTURE_FETCH_BARRIER_BIT: 0x8;
  /** A barrier before shaders load from or store to images. */
  readonly SHADER_IMAGE_ACCESS_BARRIER_BIT: 0x20;
  /** A barrier before indirect draws and dispatches read their arguments. */
  readonly COMMAND_BARRIER_BIT: 0x40;
  /** A barrier before pixel buffers are packed or unpacked. */
  readonly PIXEL_BUFFER_BARRIER_BIT: 0x80;
  /** A barrier before calls such as `texSubImage2D` change textures. */
  readonly TEXTURE_UPDATE_BARRIER_BIT: 0x100;
  /** A barrier before calls such as `getBufferSubData` read or change buffers. */
  readonly BUFFER_UPDATE_BARRIER_BIT: 0x200;
  /** A barrier before attachments are drawn to or read. */
  readonly FRAMEBUFFER_BARRIER_BIT: 0x400;
  /** A barrier before transform feedback writes. */
  readonly TRANSFORM_FEEDBACK_BARRIER_BIT: 0x800;
  /** A barrier before shaders use atomic counters. */
  readonly ATOMIC_COUNTER_BARRIER_BIT: 0x1000;
  /** A barrier before shaders use storage blocks. */
  readonly SHADER_STORAGE_BARRIER_BIT: 0x2000;
  /** A barrier before every kind of access. */
  readonly ALL_BARRIER_BITS: 0xffffffff;

  /** The program interface of uniforms. */
  readonly UNIFORM: 0x92e1;
  /** The program interface of uniform blocks. */
  readonly UNIFORM_BLOCK: 0x92e2;
  /** The program interface of the first stage's inputs. */
  readonly PROGRAM_INPUT: 0x92e3;
  /** The program interface of the last stage's outputs. */
  readonly PROGRAM_OUTPUT: 0x92e4;
  /** The program interface of the members of storage blocks. */
  readonly BUFFER_VARIABLE: 0x92e5;
  /** The program interface of storage blocks. */
  readonly SHADER_STORAGE_BLOCK: 0x92e6;
  /** The program interface of captured outputs. */
  readonly TRANSFORM_FEEDBACK_VARYING: 0x92f4;
  /** Of an interface: how many resources it has. */
  readonly ACTIVE_RESOURCES: 0x92f5;
  /** Of an interface: the greatest NAME_LENGTH in it. */
  readonly MAX_NAME_LENGTH: 0x92f6;
  /** Of an interface: the most members that one of its blocks has. */
  readonly MAX_NUM_ACTIVE_VARIABLES: 0x92f7;
  /** Of a resource: the length of its name, plus one. */
  readonly NAME_LENGTH: 0x92f9;
  /** Of a variable: its type, such as FLOAT_VEC4. */
  readonly TYPE: 0x92fa;
  /** Of a variable: its number of elements, or zero if it is unsized. */
  readonly ARRAY_SIZE: 0x92fb;
  /** Of a variable: its offset in its block, in bytes. */
  readonly OFFSET: 0x92fc;
  /** Of a variable: the index of its block, or -1. */
  readonly BLOCK_INDEX: 0x92fd;
  /** Of a variable: the bytes from one element to the next. */
  readonly ARRAY_STRIDE: 0x92fe;
  /** Of a matrix: the bytes from one column, or row, to the next. */
  readonly MATRIX_STRIDE: 0x92ff;
  /** Of a matrix: whether it is stored row by row. */
  readonly IS_ROW_MAJOR: 0x9300;
  /** Of an atomic counter: the index of its buffer among the program's. */
  readonly ATOMIC_COUNTER_BUFFER_INDEX: 0x9301;
  /** Of a block: the index that its buffer is bound to. */
  readonly BUFFER_BINDING: 0x9302;
  /** Of a block: the fewest bytes that its buffer needs. */
  readonly BUFFER_DATA_SIZE: 0x9303;
  /** Of a block: how many members it has. */
  readonly NUM_ACTIVE_VARIABLES: 0x9304;
  /** Of a block: the indices of its members. */
  readonly ACTIVE_VARIABLES: 0x9305;
  /** Of a resource: whether the vertex shader uses it. */
  readonly REFERENCED_BY_VERTEX_SHADER: 0x9306;
  /** Of a resource: whether the fragment shader uses it. */
  readonly REFERENCED_BY_FRAGMENT_SHADER: 0x930a;
  /** Of a resource: whether the compute shader uses it. */
  readonly REFERENCED_BY_COMPUTE_SHADER: 0x930b;
  /** Of a buffer variable: the length of the outermost array that holds it. */
  readonly TOP_LEVEL_ARRAY_SIZE: 0x930c;
  /** Of a buffer variable: the stride of the outermost array that holds it. */
  readonly TOP_LEVEL_ARRAY_STRIDE: 0x930d;
  /** Of a variable: its location, or -1. */
  readonly LOCATION: 0x930e;

  /** The type of a geometry shader, for `createShader`. */
  readonly GEOMETRY_SHADER: 0x8dd9;
  /** A drawing mode: lines, with their neighbouring vertices. */
  readonly LINES_ADJACENCY: 0xa;
  /** A drawing mode: a line strip, with its neighbouring vertices. */
  readonly LINE_STRIP_ADJACENCY: 0xb;
  /** A drawing mode: triangles, with their neighbouring vertices. */
  readonly TRIANGLES_ADJACENCY: 0xc;
  /** A drawing mode: a triangle strip, with its neighbouring vertices. */
  readonly TRIANGLE_STRIP_ADJACENCY: 0xd;
  /** The most vertices that one invocation of a geometry shader emits. */
  readonly MAX_GEOMETRY_OUTPUT_VERTICES: 0x8de0;
  /** The most invocations of a geometry shader for one primitive. */
  readonly MAX_GEOMETRY_SHADER_INVOCATIONS: 0x8e5a;
  /** The query target that counts primitives before they are rasterised. */
  readonly PRIMITIVES_GENERATED: 0x8c87;
  /** The type of a tessellation control shader, for `createShader`. */
  readonly TESS_CONTROL_SHADER: 0x8e88;
  /** The type of a tessellation evaluation shader, for `createShader`. */
  readonly TESS_EVALUATION_SHADER: 0x8e87;
  /** The drawing mode of tessellation. */
  readonly PATCHES: 0xe;
  /** The number of vertices in a patch, which `patchParameteri` sets. */
  readonly PATCH_VERTICES: 0x8e72;
  /** The most vertices in a patch. */
  readonly MAX_PATCH_VERTICES: 0x8e7d;
  /** The highest level of tessellation. */
  readonly MAX_TESS_GEN_LEVEL: 0x8e7e;
}
