import type { Gl } from "../gl/addon.js";
import type { GlContext } from "../gl/context.js";
import type { DrawingBuffer, DrawingBufferAttributes } from "../gl/drawing-buffer.js";
import { createName, getInteger } from "../gl/queries.js";
import type { ContextKind } from "./canvas-context.js";
import { Collector } from "./collector.js";
import * as GL from "./constants.js";
import {
  type BufferRange,
  type BufferRecord,
  emptyRanges,
  type FramebufferRecord,
  type ObjectRecord,
  type ProgramRecord,
  type QueryRecord,
  type RenderbufferRecord,
  type SamplerRecord,
  type TextureRecord,
  TransformFeedbackRecord,
  VertexArrayRecord,
} from "./objects.js";
import { invalidOperation, Refusal } from "./refusal.js";
import { LinkQueue } from "./shaders/link-queue.js";

/** As many as browsers print for a context. */
const MAX_WARNINGS = 32;

/** What the calls need from the context's lifecycle. */
export interface StateOwner {
  readonly kind: ContextKind;
  readonly attributes: DrawingBufferAttributes & WebGLContextAttributes;
  readonly strict: boolean;
  /** The object that the page holds. */
  readonly gl: object;
  noteDraw(): void;
  warn(message: string): void;
  reportShaderError(message: string): void;
  /** The same for every generation of the context, so that a lost one can be restored through it. */
  readonly lossControl: WEBGL_lose_context;
}

export interface TextureUnit {
  readonly textures: Map<number, TextureRecord | null>;
  sampler: SamplerRecord | null;
}

export class PixelStore {
  alignment = 4;
  rowLength = 0;
  imageHeight = 0;
  skipPixels = 0;
  skipRows = 0;
  skipImages = 0;
}

class StencilFace {
  reference = 0;
  valueMask = 0xffffffff;
  writeMask = 0xffffffff;
}

function readLimits(gl: Gl) {
  return {
    textureSize: getInteger(gl, GL.MAX_TEXTURE_SIZE),
    cubeMapSize: getInteger(gl, GL.MAX_CUBE_MAP_TEXTURE_SIZE),
    volumeSize: getInteger(gl, GL.MAX_3D_TEXTURE_SIZE),
    arrayLayers: getInteger(gl, GL.MAX_ARRAY_TEXTURE_LAYERS),
    textureUnits: getInteger(gl, GL.MAX_COMBINED_TEXTURE_IMAGE_UNITS),
    vertexAttributes: getInteger(gl, GL.MAX_VERTEX_ATTRIBS),
    colorAttachments: getInteger(gl, GL.MAX_COLOR_ATTACHMENTS),
    drawBuffers: getInteger(gl, GL.MAX_DRAW_BUFFERS),
    feedbackBuffers: getInteger(gl, GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS),
  };
}

/**
 * One GL context, and a copy of the part of its state that calls are checked against. A restored context
 * gets a new one, which is what makes the old objects invalid.
 */
export class State {
  readonly gl: Gl;
  readonly collector: Collector;
  readonly version: 1 | 2;
  readonly features = new Set(["webgl"]);
  readonly limits: Readonly<ReturnType<typeof readLimits>>;
  readonly extensions = new Map<string, object>();

  /** By target. The indices are the vertex array's. */
  readonly buffers = new Map<number, BufferRecord | null>();
  /** By target. Those of transform feedback are its object's. */
  readonly bufferRanges = new Map<number, BufferRange[]>();
  readonly importedBuffers = new Set<BufferRecord>();
  /** Those that are not bound, and must be remembered because they hold a shared buffer or are capturing. */
  readonly bufferHolders = new Set<VertexArrayRecord | TransformFeedbackRecord>();
  /** A named vertex array stands in for the default one: GLES allows client memory only in that. */
  readonly defaultVertexArray: VertexArrayRecord;
  vertexArray: VertexArrayRecord;
  /** FLOAT, INT or UNSIGNED_INT for the constant value of each attribute. */
  readonly constantAttributeTypes: number[];
  readonly defaultFeedback: TransformFeedbackRecord;
  feedback: TransformFeedbackRecord;
  program: ProgramRecord | null = null;
  readonly links: LinkQueue;
  readonly textureUnits: TextureUnit[];
  activeUnit: TextureUnit;
  readonly imageUnits: (TextureRecord | null)[] = [];
  readonly queries = new Map<number, QueryRecord>();

  renderbuffer: RenderbufferRecord | null = null;
  drawFramebuffer: FramebufferRecord | null = null;
  readFramebuffer: FramebufferRecord | null = null;
  defaultDrawBuffer: number = GL.BACK;
  defaultReadBuffer: number = GL.BACK;
  /** Grows with each change that can make a framebuffer complete or incomplete. */
  imageRevision = 0;

  readonly pack = new PixelStore();
  readonly unpack = new PixelStore();
  flipY = false;
  premultiplyAlpha = false;
  colorSpaceConversion: number = GL.BROWSER_DEFAULT_WEBGL;

  readonly enabled = new Set<number>([GL.DITHER]);
  /** Four bits for each draw buffer. */
  readonly colorMasks: number[];
  depthMask = true;
  /** As the page gave it. The driver clamps it. */
  viewportOrigin: readonly number[] = [0, 0];
  readonly stencil = { front: new StencilFace(), back: new StencilFace() };

  readonly #errors = new Set<number>();
  #warnings = 0;
  #task = 0;
  #taskEnding = false;

  constructor(
    readonly owner: StateOwner,
    readonly context: GlContext,
    readonly drawingBuffer: DrawingBuffer,
  ) {
    const gl = context.use();
    this.gl = gl;
    this.links = new LinkQueue(context);
    this.collector = new Collector(context);
    this.version = owner.kind === "webgl" ? 1 : 2;
    this.features.add(`webgl${this.version}`);
    if (owner.kind === "webgl2-compute") {
      this.features.add("compute");
      if (context.device.info.glesVersion >= 32) this.features.add("stages");
    }
    this.limits = readLimits(gl);
    for (const [target, limit] of [
      [GL.UNIFORM_BUFFER, GL.MAX_UNIFORM_BUFFER_BINDINGS],
      [GL.SHADER_STORAGE_BUFFER, GL.MAX_SHADER_STORAGE_BUFFER_BINDINGS],
      [GL.ATOMIC_COUNTER_BUFFER, GL.MAX_ATOMIC_COUNTER_BUFFER_BINDINGS],
    ] as const) {
      this.bufferRanges.set(target, emptyRanges(getInteger(gl, limit)));
    }
    this.defaultVertexArray = this.vertexArray = new VertexArrayRecord(this, createName(gl.genVertexArrays));
    this.constantAttributeTypes = Array(this.limits.vertexAttributes).fill(GL.FLOAT);
    this.defaultFeedback = this.feedback = new TransformFeedbackRecord(this, 0);
    const emptyUnit = (): TextureUnit => ({ textures: new Map(), sampler: null });
    this.activeUnit = emptyUnit();
    this.textureUnits = [this.activeUnit, ...Array.from({ length: this.limits.textureUnits - 1 }, emptyUnit)];
    this.colorMasks = Array(this.limits.drawBuffers).fill(0b1111);

    gl.bindVertexArray(this.vertexArray.name);
    gl.bindFramebuffer(GL.FRAMEBUFFER, drawingBuffer.framebuffer);
    gl.viewport(0, 0, drawingBuffer.width, drawingBuffer.height);
    gl.scissor(0, 0, drawingBuffer.width, drawingBuffer.height);
    if (this.version === 2) gl.enable(GL.PRIMITIVE_RESTART_FIXED_INDEX);
  }

  /** Ends a method whose call threw. A refusal sets the error flag, and anything else goes on to the page. */
  recover(method: string, error: unknown): void {
    if (!(error instanceof Refusal)) throw error;
    this.#errors.add(error.code);
    this.warn(`${method}: ${error}`);
  }

  warn(message: string): void {
    if (++this.#warnings > MAX_WARNINGS) return;
    const last = this.#warnings === MAX_WARNINGS ? " (further errors are not reported)" : "";
    this.owner.warn(`WebGL: ${message}${last}`);
  }

  takeError(): number {
    this.#collectDriverErrors();
    const [error = GL.NO_ERROR] = this.#errors;
    this.#errors.delete(error);
    return error;
  }

  /** Runs commands that the driver checks. If it refuses one, so is the call, and no record changes. */
  confirm<Result>(commands: () => Result): Result {
    this.#collectDriverErrors();
    const result = commands();
    const error = this.gl.getError();
    if (error !== GL.NO_ERROR) throw new Refusal(error, "the driver refused the call");
    return result;
  }

  checkOwned(record: ObjectRecord): void {
    if (record.owner !== this)
      throw invalidOperation("the object belongs to another context, or to a lost one");
  }

  /** The name to give GL for an object that the page passed. */
  nameOf(record: ObjectRecord | null): number {
    if (!record) return 0;
    this.checkOwned(record);
    if (record.deleted) throw invalidOperation("the object has been deleted");
    return record.name;
  }

  /** The answer of isBuffer and its kin. */
  holds(record: ObjectRecord | null): boolean {
    return record?.owner === this && record.used && !record.deleted;
  }

  /** Whether deleteBuffer or one of its kin has anything to do. If so, the object is the caller's to delete. */
  mayDelete<Kind extends ObjectRecord>(record: Kind | null): record is Kind {
    if (record) this.checkOwned(record);
    if (record?.allocation) this.collector.forget(record.allocation);
    return record !== null && !record.deleted;
  }

  /** A number that changes once the page has returned to the event loop. */
  currentTask(): number {
    if (!this.#taskEnding) {
      this.#taskEnding = true;
      setImmediate(() => {
        this.#taskEnding = false;
        this.#task++;
      });
    }
    return this.#task;
  }

  close(): void {
    this.links.close();
    this.drawingBuffer.close();
    // Nothing can draw from the imported memory any more, so it may go while it is still attached.
    for (const { imported } of this.importedBuffers) imported?.unmap();
    this.context.close();
  }

  #collectDriverErrors(): void {
    // A context that the GPU has reset reports that for ever.
    for (let error = this.gl.getError(); error && !this.#errors.has(error); error = this.gl.getError()) {
      this.#errors.add(error);
    }
  }
}
