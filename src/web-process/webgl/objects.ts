// What is known about each GL object. Calls are checked against these records, which must therefore change
// only when the driver's objects do.
import type { ImportedObject } from "../gl/imported-memory.js";
import { deleteName } from "../gl/queries.js";
import type { Allocation } from "./collector.js";
import * as GL from "./constants.js";
import type { ImageFormat } from "./formats.js";
import { handleClass, INTERNAL, WebGLObject } from "./handles.js";
import type { Executable } from "./reflection.js";
import type { Translation } from "./shaders/translate.js";
import type { State } from "./state.js";

type Free = Allocation["free"];

export abstract class ObjectRecord {
  static readonly Handle: typeof WebGLObject = WebGLObject;
  /** How the driver's object is deleted, for a kind that has one. */
  static readonly free: Free | undefined = undefined;
  /** About what the driver holds for an object with no storage. */
  static readonly leastBytes: number = 2048;
  readonly handle: WebGLObject;
  readonly allocation: Allocation | undefined;
  deleted = false;
  /** GL makes most objects when they are first bound, and until then they do not count as objects. */
  used = false;

  /** An object made while the context is lost has no owner. */
  constructor(
    readonly owner: State | undefined,
    readonly name: number,
  ) {
    this.handle = new new.target.Handle(INTERNAL, this);
    const { free, leastBytes } = new.target;
    this.allocation = owner && free && { name, free, bytes: 0 };
    if (this.allocation) owner?.collector.watch(this, this.allocation, leastBytes);
  }

  /** Notes the size of its storage. */
  weigh(bytes: number): void {
    if (this.allocation) this.owner?.collector.weigh(this.allocation, ObjectRecord.leastBytes + bytes);
  }
}

export class BufferRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLBuffer");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteBuffers, name);
  size = 0;
  /** A buffer holds either indices or other data, as its first binding decides. */
  holdsIndices = false;
  /** Whether it was ever bound for transform feedback. Other buffers are spared those checks. */
  captured = false;
  imported: ImportedObject | undefined;
}

/** A buffer at an indexed binding point. A size of zero means all of it. */
export interface BufferRange {
  buffer: BufferRecord | null;
  offset: number;
  size: number;
}

export const emptyRanges = (count: number): BufferRange[] =>
  Array.from({ length: count }, () => ({ buffer: null, offset: 0, size: 0 }));

/** The bytes of a range that its buffer really has. */
export function availableBytes({ buffer, offset, size }: BufferRange): number {
  return Math.max(0, Math.min((buffer?.size ?? 0) - offset, size || Number.POSITIVE_INFINITY));
}

export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** One level of one face of a texture, or a renderbuffer's storage. */
export interface GlImage extends Extent {
  readonly format: ImageFormat;
  /** As the page gave it, which may be unsized. */
  readonly internalFormat: number;
}

/** An estimate, with four bytes for each texel. */
export const imageBytes = (image: Extent | undefined): number =>
  image ? 4 * image.width * image.height * image.depth : 0;

export class SamplerRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLSampler");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteSamplers, name);
  readonly parameters = samplingDefaults();
}

function samplingDefaults(): Map<number, number> {
  return new Map([
    [GL.TEXTURE_MIN_FILTER, GL.NEAREST_MIPMAP_LINEAR],
    [GL.TEXTURE_MAG_FILTER, GL.LINEAR],
  ]);
}

const MAX_LEVELS = 32;

export class TextureRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLTexture");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteTextures, name);
  target = 0;
  /** The number of levels that texStorage gave it, or zero. */
  immutableLevels = 0;
  readonly parameters = samplingDefaults();
  /** Whether it has had an image that GLES can sample in ways that WebGL may forbid. */
  restricted = false;
  readonly #images = new Map<number, GlImage>();
  #bytes = 0;

  get baseLevel(): number {
    const level = this.parameters.get(GL.TEXTURE_BASE_LEVEL) ?? 0;
    return this.immutableLevels ? Math.min(level, this.immutableLevels - 1) : level;
  }

  get maxLevel(): number {
    const level = this.parameters.get(GL.TEXTURE_MAX_LEVEL) ?? 1000;
    return this.immutableLevels ? Math.max(this.baseLevel, Math.min(level, this.immutableLevels - 1)) : level;
  }

  /** The targets that its images are given through. */
  get faces(): number[] {
    if (this.target !== GL.TEXTURE_CUBE_MAP) return [this.target];
    return [0, 1, 2, 3, 4, 5].map((face) => GL.TEXTURE_CUBE_MAP_POSITIVE_X + face);
  }

  get baseImage(): GlImage | undefined {
    return this.image(this.faces[0] ?? 0, this.baseLevel);
  }

  image(face: number, level: number): GlImage | undefined {
    return level < MAX_LEVELS ? this.#images.get(face * MAX_LEVELS + level) : undefined;
  }

  setImage(face: number, level: number, image: GlImage): void {
    this.#bytes += imageBytes(image) - imageBytes(this.image(face, level));
    this.weigh(this.#bytes);
    this.#images.set(face * MAX_LEVELS + level, image);
    this.restricted ||=
      image.format.filterable !== undefined || (this.owner?.version === 1 && !isPowerOfTwo(image));
    if (this.owner) this.owner.imageRevision++;
  }
}

export function isPowerOfTwo({ width, height }: Extent): boolean {
  return (width & (width - 1)) === 0 && (height & (height - 1)) === 0;
}

export class RenderbufferRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLRenderbuffer");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteRenderbuffers, name);
  image: GlImage | undefined;
  samples = 0;
}

export interface Attachment {
  readonly object: TextureRecord | RenderbufferRecord;
  /** The texture's target, or its face if it is a cube map. */
  readonly face: number;
  readonly level: number;
  readonly layer: number;
}

export function attachedImage(attachment: Attachment | undefined): GlImage | undefined {
  if (!attachment) return undefined;
  const { object, face, level } = attachment;
  return object instanceof TextureRecord ? object.image(face, level) : object.image;
}

export class FramebufferRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLFramebuffer");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteFramebuffers, name);
  readonly attachments = new Map<number, Attachment>();
  drawBuffers: readonly number[] = [GL.COLOR_ATTACHMENT0];
  readBuffer: number = GL.COLOR_ATTACHMENT0;
  /** Its completeness as of the context's `imageRevision` given here. */
  status = { value: 0, revision: -1 };
}

export class ShaderRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLShader");
  static override readonly free: Free = (gl, name) => gl.deleteShader(name);
  static override readonly leastBytes = 2 ** 17;
  type = 0;
  source = "";
  /** What the driver last compiled, unless WebGL refused that. */
  translation: Translation | undefined;
  /** What WebGL adds to the driver's log. */
  notes = "";
  programCount = 0;
  /** Whether the page has asked how the last compilation went. */
  inspected = false;
}

/** A program's shaders, which are detached when it is collected. */
function shadersOf(allocation: Allocation | undefined): Set<ShaderRecord> {
  const shaders = new Set<ShaderRecord>();
  if (allocation)
    allocation.onFree = () => {
      for (const shader of shaders) shader.programCount--;
    };
  return shaders;
}

export class ProgramRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLProgram");
  static override readonly free: Free = (gl, name) => gl.deleteProgram(name);
  static override readonly leastBytes = 2 ** 17;
  readonly shaders = shadersOf(this.allocation);
  /** The shaders of a link whose result has not been read yet. */
  linking: readonly Translation[] | undefined;
  /** The result of the last link, if that succeeded. */
  executable: Executable | undefined;
  /** Why WebGL refuses a link that the driver accepted. */
  notes = "";
  /** Why the last link failed, until the page asks how it went. */
  unseenFailure = "";
}

export class UniformLocationRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLUniformLocation");
  executable: Executable | undefined;
  type = 0;
  isSampler = false;
}

export interface VertexAttribute {
  enabled: boolean;
  buffer: BufferRecord | null;
  /** FLOAT, INT or UNSIGNED_INT: what the shader receives. */
  baseType: number;
  /** The size of one vertex's value, and the distance to the next, in bytes. */
  bytes: number;
  step: number;
  offset: number;
  divisor: number;
}

export class VertexArrayRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLVertexArrayObject");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteVertexArrays, name);
  indices: BufferRecord | null = null;
  /** No attribute from this index on has ever been enabled, so a draw need not look at them. */
  usedAttributes = 0;
  readonly attributes: VertexAttribute[] = Array.from(
    { length: this.owner?.limits.vertexAttributes ?? 0 },
    () => ({
      enabled: false,
      buffer: null,
      baseType: GL.FLOAT,
      bytes: 16,
      step: 16,
      offset: 0,
      divisor: 0,
    }),
  );

  holds(buffer: BufferRecord): boolean {
    return this.indices === buffer || this.attributes.some((attribute) => attribute.buffer === buffer);
  }
}

export class TransformFeedbackRecord extends ObjectRecord {
  static override readonly Handle = handleClass("WebGLTransformFeedback");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteTransformFeedbacks, name);
  readonly ranges = emptyRanges(this.owner?.limits.feedbackBuffers ?? 0);
  /** Set while it is active. */
  capture: { program: ProgramRecord; mode: number; paused: boolean; verticesLeft: number } | undefined;

  holds(buffer: BufferRecord): boolean {
    return this.ranges.some((range) => range.buffer === buffer);
  }
}

/** WebGL lets the answer of a query or a fence change only between tasks. */
export abstract class AwaitedRecord extends ObjectRecord {
  done = false;
  polledInTask = -1;
}

export class QueryRecord extends AwaitedRecord {
  static override readonly Handle = handleClass("WebGLQuery");
  static override readonly free: Free = (gl, name) => deleteName(gl.deleteQueries, name);
  target = 0;
  result = 0;
}

export class SyncRecord extends AwaitedRecord {
  static override readonly Handle = handleClass("WebGLSync");
  static override readonly free: Free = (gl, name) => gl.deleteSync(name);
}

export const RECORD_CLASSES = [
  BufferRecord,
  FramebufferRecord,
  ProgramRecord,
  QueryRecord,
  RenderbufferRecord,
  SamplerRecord,
  ShaderRecord,
  SyncRecord,
  TextureRecord,
  TransformFeedbackRecord,
  UniformLocationRecord,
  VertexArrayRecord,
] as const;
