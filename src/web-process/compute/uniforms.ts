import type { GlslType } from "../../compute/glsl-types.js";
import type { Uniform } from "../../compute/messages.js";
import { ShaderError } from "../../errors.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import { createName, deleteName } from "../gl/queries.js";
import { GUARD_PREFIX } from "./loop-guard.js";
import { componentOffsets, isImage2D, listResources, type ProgramResource, typeOf } from "./resources.js";

type Setter = (components: readonly number[]) => void;

interface UniformBlock {
  readonly binding: number;
  readonly buffer: number;
  readonly data: DataView<ArrayBuffer>;
}

/** The uniforms of a program, loose or in blocks, which are all set at once. */
export class ProgramUniforms {
  readonly list: Uniform[] = [];
  readonly #gl: Gl;
  readonly #setters: Setter[] = [];
  readonly #blocks: UniformBlock[];

  /** @param instances The name that the code uses for a uniform block, by the block's own name. */
  constructor(gl: Gl, program: number, file: string, instances: ReadonlyMap<string, string>) {
    const blocks = listResources(gl, program, GL.UNIFORM_BLOCK);
    const blockArray = blocks.find(({ name }) => name.endsWith("]"));
    if (blockArray) {
      throw new ShaderError(
        `${file}: ${blockArray.name} is in an array of uniform blocks. Use an array of structs.`,
      );
    }
    const uniforms = listResources(gl, program, GL.UNIFORM)
      .filter(({ name }) => !name.startsWith(GUARD_PREFIX) && !name.startsWith("gl_"))
      .filter((resource) => !isImage2D(resource))
      .map((resource) => ({ resource, type: typeOf(resource) ?? refuseOpaque(file, resource) }));

    this.#gl = gl;
    this.#blocks = blocks.map(({ index, get }) => {
      gl.uniformBlockBinding(program, index, index);
      const data = new DataView(new ArrayBuffer(get(GL.BUFFER_DATA_SIZE)));
      return { binding: index, buffer: createName(gl.genBuffers), data };
    });
    for (const { resource, type } of uniforms) {
      const block = this.#blocks[resource.get(GL.BLOCK_INDEX)];
      const path = resource.name.replace(/\[0\]$/, "");
      const name = block ? path.replace(/^\w+(?=\.)/, (head) => instances.get(head) ?? head) : path;
      const length = resource.get(GL.ARRAY_SIZE);
      this.list.push({ name, type, length });
      this.#setters.push(
        block
          ? memberSetter(block.data, resource, type)
          : looseSetter(gl, resource.get(GL.LOCATION), length, type),
      );
    }
  }

  /** Takes the components of each uniform in `list`. The program must be in use. */
  set(values: readonly (readonly number[])[]): void {
    for (const [index, set] of this.#setters.entries()) set(values[index] ?? []);
    for (const { binding, buffer, data } of this.#blocks) {
      this.#gl.bindBufferBase(GL.UNIFORM_BUFFER, binding, buffer);
      this.#gl.bufferData(GL.UNIFORM_BUFFER, data.byteLength, new Uint8Array(data.buffer), GL.STREAM_DRAW);
    }
  }

  close(): void {
    for (const { buffer } of this.#blocks) deleteName(this.#gl.deleteBuffers, buffer);
  }
}

function refuseOpaque(file: string, { name }: ProgramResource): never {
  throw new ShaderError(
    `${file}: uniform ${name} is a sampler, an atomic counter or an image that is not 2D, which a dispatch cannot bind. ` +
      'Use an image2D, a storage block, or a page\'s "webgl2-compute" context.',
  );
}

function looseSetter(gl: Gl, location: number, length: number, { scalar, columns, rows }: GlslType): Setter {
  if (columns > 1) {
    const set = [
      [gl.uniformMatrix2fv, gl.uniformMatrix2x3fv, gl.uniformMatrix2x4fv],
      [gl.uniformMatrix3x2fv, gl.uniformMatrix3fv, gl.uniformMatrix3x4fv],
      [gl.uniformMatrix4x2fv, gl.uniformMatrix4x3fv, gl.uniformMatrix4fv],
    ][columns - 2]?.[rows - 2];
    return (components) => set?.(location, length, false, Float32Array.from(components));
  }
  if (scalar === "float") {
    const set = [gl.uniform1fv, gl.uniform2fv, gl.uniform3fv, gl.uniform4fv][rows - 1];
    return (components) => set?.(location, length, Float32Array.from(components));
  }
  if (scalar === "uint") {
    const set = [gl.uniform1uiv, gl.uniform2uiv, gl.uniform3uiv, gl.uniform4uiv][rows - 1];
    return (components) => set?.(location, length, Uint32Array.from(components));
  }
  const set = [gl.uniform1iv, gl.uniform2iv, gl.uniform3iv, gl.uniform4iv][rows - 1];
  return (components) => set?.(location, length, Int32Array.from(components));
}

function memberSetter(data: DataView, member: ProgramResource, type: GlslType): Setter {
  const start = member.get(GL.OFFSET);
  const stride = member.get(GL.ARRAY_STRIDE);
  const inElement = componentOffsets(member, type);
  const offsets = Array.from({ length: member.get(GL.ARRAY_SIZE) }).flatMap((_, element) =>
    inElement.map((offset) => start + element * stride + offset),
  );
  const write = type.scalar === "float" ? data.setFloat32 : data.setUint32;
  return (components) => {
    for (const [index, offset] of offsets.entries()) write.call(data, offset, components[index] ?? 0, true);
  };
}
