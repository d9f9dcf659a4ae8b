import type { DispatchCommand, DispatchOutcome, KernelLayout } from "../../compute/messages.js";
import type { GlContext } from "../gl/context.js";
import * as GL from "../gl/generated/constants.js";
import { GlslError } from "../glsl/problems.js";
import { readDeclarations } from "./declarations.js";
import { addLoopGuard, cutsLoops, needsLoopGuard } from "./loop-guard.js";
import { buildProgram, type KernelSource, kernelFailure } from "./program.js";
import { readStorageBlocks } from "./storage-blocks.js";
import { readStorageImages } from "./storage-images.js";
import { ProgramUniforms } from "./uniforms.js";

/** A compute shader, ready to run. */
export class CompiledKernel {
  readonly layout: KernelLayout;
  readonly #context: GlContext;
  readonly #program: number;
  readonly #uniforms: ProgramUniforms;
  readonly #guarded: boolean;

  constructor(context: GlContext, source: KernelSource) {
    const gl = context.use();
    this.#context = context;
    // Errors must be about the author's code alone, so that is built first.
    this.#program = buildProgram(gl, source);
    try {
      const { syntax, file } = source;
      if (syntax instanceof GlslError) throw kernelFailure(source.files, syntax);
      this.#guarded = needsLoopGuard(context, syntax);
      const blocks = readStorageBlocks(gl, this.#program, file, syntax);
      const images = readStorageImages(gl, this.#program, file, syntax);
      const declarations = readDeclarations(syntax);
      const readUniforms = (): ProgramUniforms =>
        new ProgramUniforms(gl, this.#program, file, declarations.instances);
      this.#uniforms = readUniforms();
      if (this.#guarded) {
        this.#uniforms.close();
        const guarded = buildProgram(gl, source, addLoopGuard);
        gl.deleteProgram(this.#program);
        this.#program = guarded;
        this.#uniforms = readUniforms();
      }
      const size = new Int32Array(3);
      gl.getProgramiv(this.#program, GL.COMPUTE_WORK_GROUP_SIZE, size);
      const [x = 1, y = 1, z = 1] = size;
      this.layout = {
        workgroupSize: [x, y, z],
        blocks,
        images,
        uniforms: this.#uniforms.list,
        declaredUniforms: declarations.uniforms,
        declaredMembers: declarations.members,
      };
    } catch (error) {
      gl.deleteProgram(this.#program);
      throw error;
    }
  }

  /** Runs over the buffers and images that are bound. Whatever runs next sees what it wrote. */
  run({ workgroups, uniforms }: DispatchCommand): DispatchOutcome {
    const gl = this.#context.use();
    gl.useProgram(this.#program);
    this.#uniforms.set(uniforms);
    const dispatch = (): void => {
      gl.dispatchCompute(...workgroups);
      gl.memoryBarrier(
        GL.SHADER_STORAGE_BARRIER_BIT | GL.SHADER_IMAGE_ACCESS_BARRIER_BIT | GL.BUFFER_UPDATE_BARRIER_BIT,
      );
    };
    if (this.#guarded) return cutsLoops(gl, dispatch) ? "loop-cut" : "done";
    dispatch();
    return "done";
  }

  close(): void {
    const gl = this.#context.use();
    this.#uniforms.close();
    gl.useProgram(0);
    gl.deleteProgram(this.#program);
  }
}
