// What a linked program takes and gives, read once so that each draw can be checked quickly.
import type { Gl } from "../gl/addon.js";
import { queryInteger, queryString } from "../gl/queries.js";
import * as GL from "./constants.js";
import { glslType, sampledType } from "./glsl-types.js";
import { CLIP_MASK_UNIFORM, DRAW_ID_UNIFORM } from "./shaders/added-uniforms.js";
import { driverName, withPageNames } from "./shaders/names.js";

export interface Variable {
  readonly name: string;
  readonly size: number;
  readonly type: number;
}

export interface Sampler {
  readonly location: number;
  readonly target: number;
  readonly sampledType: number;
  unit: number;
}

/** A uniform block, a storage block or a buffer of atomic counters. */
export interface Block {
  readonly name: string;
  readonly target: number;
  readonly size: number;
  binding: number;
}

export interface Executable {
  readonly attributes: readonly Variable[];
  readonly uniforms: readonly Variable[];
  /** The driver's index of each of `uniforms`, which leaves out those that were added to the shaders. */
  readonly uniformIndices: readonly number[];
  /** The locations of those. */
  readonly drawId: number | undefined;
  readonly clipMask: number | undefined;
  readonly varyings: readonly Variable[];
  /** One for each location that the vertex shader reads. */
  readonly inputs: readonly { readonly location: number; readonly baseType: number }[];
  /** By draw buffer, the base type that the fragment shader writes there. */
  readonly outputs: readonly (number | undefined)[];
  readonly samplers: readonly Sampler[];
  /** Whether a sampler's unit may have changed. */
  samplersStale: boolean;
  /** Uniform blocks come first, in the order of their indices. */
  readonly blocks: readonly Block[];
  /** For each transform feedback buffer, the bytes that a vertex takes in it. */
  readonly feedbackStrides: readonly number[];
}

/** The resources of one interface of a program. */
export class Resources {
  constructor(
    readonly gl: Gl,
    readonly program: number,
    readonly kind: number,
  ) {}

  parameter(name: number): number {
    return queryInteger((into) => this.gl.getProgramInterfaceiv(this.program, this.kind, name, into));
  }

  values(index: number, property: number, count: number): Int32Array {
    const into = new Int32Array(count);
    this.gl.getProgramResourceiv(
      this.program,
      this.kind,
      index,
      1,
      Uint32Array.of(property),
      count,
      null,
      into,
    );
    return into;
  }

  value(index: number, property: number): number {
    return this.values(index, property, 1)[0] ?? 0;
  }

  name(index: number): string {
    return withPageNames(
      queryString(this.value(index, GL.NAME_LENGTH), (...into) =>
        this.gl.getProgramResourceName(this.program, this.kind, index, ...into),
      ),
    );
  }

  map<Item>(read: (index: number) => Item): Item[] {
    return Array.from({ length: this.parameter(GL.ACTIVE_RESOURCES) }, (_, index) => read(index));
  }

  variables(): Variable[] {
    return this.map((index) => ({
      name: this.name(index),
      size: this.value(index, GL.ARRAY_SIZE),
      type: this.value(index, GL.TYPE),
    }));
  }

  blocks(target: number): Block[] {
    return this.map((index) => ({
      name: target === GL.ATOMIC_COUNTER_BUFFER ? "of atomic counters" : this.name(index),
      target,
      size: this.value(index, GL.BUFFER_DATA_SIZE),
      binding: this.value(index, GL.BUFFER_BINDING),
    }));
  }
}

function outputTypes(resources: Resources, colorOutputs: number): (number | undefined)[] {
  const types: (number | undefined)[] = [];
  for (const [index, { name, size, type }] of resources.variables().entries()) {
    const builtIn = /^gl_Frag(Color|Data)/.test(name);
    const first = builtIn ? 0 : resources.value(index, GL.LOCATION);
    const count = builtIn ? colorOutputs : size;
    for (let at = first; first >= 0 && at < first + count; at++) types[at] = glslType(type).baseType;
  }
  return types;
}

function samplersOf(gl: Gl, program: number, { name, size, type }: Variable): Sampler[] {
  const { target } = glslType(type);
  if (!target) return [];
  return Array.from({ length: size }, (_, index) => ({
    location: gl.getUniformLocation(program, driverName(name.replace(/\[0\]$/, `[${index}]`))),
    target,
    sampledType: sampledType(type),
    unit: 0,
  }));
}

/** `colorOutputs` is how many draw buffers WebGL 1's own outputs reach. */
export function reflect(gl: Gl, program: number, colorOutputs: number): Executable {
  const resources = (kind: number): Resources => new Resources(gl, program, kind);
  const attributes = resources(GL.PROGRAM_INPUT).variables();
  const uniforms = resources(GL.UNIFORM).variables();
  const isShown = ({ name }: Variable): boolean => name !== DRAW_ID_UNIFORM && name !== CLIP_MASK_UNIFORM;
  const added = (name: string): number | undefined =>
    uniforms.some((uniform) => uniform.name === name) ? gl.getUniformLocation(program, name) : undefined;
  const varyings = resources(GL.TRANSFORM_FEEDBACK_VARYING).variables();
  const strides = varyings.map(({ size, type }) => size * glslType(type).components * 4);
  const mode = queryInteger((into) => gl.getProgramiv(program, GL.TRANSFORM_FEEDBACK_BUFFER_MODE, into));
  const interleaved = mode === GL.INTERLEAVED_ATTRIBS && strides.length > 0;
  return {
    attributes,
    uniforms: uniforms.filter(isShown),
    uniformIndices: uniforms.flatMap((uniform, index) => (isShown(uniform) ? [index] : [])),
    drawId: added(DRAW_ID_UNIFORM),
    clipMask: added(CLIP_MASK_UNIFORM),
    varyings,
    inputs: attributes.flatMap(({ name, type }) => {
      const first = gl.getAttribLocation(program, driverName(name));
      const { columns, baseType } = glslType(type);
      return Array.from({ length: first < 0 ? 0 : columns }, (_, index) => ({
        location: first + index,
        baseType,
      }));
    }),
    outputs: outputTypes(resources(GL.PROGRAM_OUTPUT), colorOutputs),
    samplers: uniforms.flatMap((uniform) => samplersOf(gl, program, uniform)),
    samplersStale: true,
    blocks: [
      ...resources(GL.UNIFORM_BLOCK).blocks(GL.UNIFORM_BUFFER),
      ...resources(GL.SHADER_STORAGE_BLOCK).blocks(GL.SHADER_STORAGE_BUFFER),
      ...resources(GL.ATOMIC_COUNTER_BUFFER).blocks(GL.ATOMIC_COUNTER_BUFFER),
    ],
    feedbackStrides: interleaved ? [strides.reduce((sum, stride) => sum + stride)] : strides,
  };
}
