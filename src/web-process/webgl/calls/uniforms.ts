import { queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import type { NumberList } from "../conversions.js";
import { EnumSet } from "../enum-set.js";
import { glslType } from "../glsl-types.js";
import { type ProgramRecord, UniformLocationRecord } from "../objects.js";
import type { Block } from "../reflection.js";
import { invalidOperation, invalidValue, itemAt } from "../refusal.js";
import { driverName } from "../shaders/names.js";
import type { State } from "../state.js";
import { checkName, executableOf, programName } from "./programs.js";

const UNIFORM_PARAMETERS = new EnumSet("uniform parameter", {
  webgl2: [
    GL.UNIFORM_TYPE,
    GL.UNIFORM_SIZE,
    GL.UNIFORM_BLOCK_INDEX,
    GL.UNIFORM_OFFSET,
    GL.UNIFORM_ARRAY_STRIDE,
    GL.UNIFORM_MATRIX_STRIDE,
    GL.UNIFORM_IS_ROW_MAJOR,
  ],
});
const BLOCK_NUMBERS = new EnumSet("block parameter", {
  webgl2: [GL.UNIFORM_BLOCK_BINDING, GL.UNIFORM_BLOCK_DATA_SIZE, GL.UNIFORM_BLOCK_ACTIVE_UNIFORMS],
});
const BLOCK_FLAGS: readonly number[] = [
  GL.UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
  GL.UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
];

const withoutIndex = (name: string): string => name.replace(/\[\d+\]$/, "");

export function getUniformLocation(
  state: State,
  program: ProgramRecord,
  name: string,
): WebGLUniformLocation | null {
  checkName(state, name);
  const executable = executableOf(state, program);
  const index = state.gl.getUniformLocation(program.name, driverName(name));
  const uniform = executable.uniforms.find((each) => withoutIndex(each.name) === withoutIndex(name));
  // The driver reads an index in 32 bits, so that a huge one could wrap round.
  if (index < 0 || !uniform || Number(/\[(\d+)\]$/.exec(name)?.[1] ?? 0) >= uniform.size) return null;
  const { type } = uniform;
  const isSampler = glslType(type).target !== undefined;
  return Object.assign(new UniformLocationRecord(state, index), { executable, type, isSampler }).handle;
}

/** The location to give GL, which ignores -1 and checks the types. */
export function uniformIndex(state: State, location: UniformLocationRecord | null): number {
  const executable = state.program?.executable;
  if (!location) return -1;
  if (!executable || location.executable !== executable) {
    throw invalidOperation("the location is not of the program in use, as last linked");
  }
  if (location.isSampler) executable.samplersStale = true;
  return location.name;
}

function selectValues<List extends NumberList>(
  values: List,
  size: number,
  offset: number,
  length: number,
): List {
  const count = length || values.length - offset;
  if (count <= 0 || count % size || offset + count > values.length) {
    throw invalidValue(`the array must give a multiple of ${size} values`);
  }
  // A subarray is of its array's type, which TypeScript cannot tell for a union.
  return count === values.length ? values : (values.subarray(offset, offset + count) as List);
}

/** uniform1fv to uniform4uiv. */
export function uniformVector<List extends NumberList>(
  state: State,
  set: (location: number, count: number, values: List) => void,
  size: number,
  location: UniformLocationRecord | null,
  values: List,
  offset = 0,
  length = 0,
): void {
  if (!location) return;
  const index = uniformIndex(state, location);
  const selected = selectValues(values, size, offset, length);
  set(index, selected.length / size, selected);
}

/** uniformMatrix2fv to uniformMatrix4x3fv. */
export function uniformMatrix(
  state: State,
  set: State["gl"]["uniformMatrix4fv"],
  size: number,
  location: UniformLocationRecord | null,
  transpose: boolean,
  values: Float32Array,
  offset = 0,
  length = 0,
): void {
  if (!location) return;
  const index = uniformIndex(state, location);
  if (transpose && state.version === 1) throw invalidValue("WebGL 1 cannot transpose");
  const selected = selectValues(values, size, offset, length);
  set(index, selected.length / size, transpose, selected);
}

export function getUniform(state: State, program: ProgramRecord, location: UniformLocationRecord): unknown {
  if (executableOf(state, program) !== location.executable)
    throw invalidOperation("the location is not of this program");
  const { baseType, components } = glslType(location.type);
  const floats = new Float32Array(components);
  const integers = new Int32Array(floats.buffer);
  const unsigned = new Uint32Array(floats.buffer);
  if (baseType === GL.FLOAT) state.gl.getUniformfv(program.name, location.name, floats);
  else if (baseType === GL.UNSIGNED_INT) state.gl.getUniformuiv(program.name, location.name, unsigned);
  else state.gl.getUniformiv(program.name, location.name, integers);
  const numbers = baseType === GL.FLOAT ? floats : baseType === GL.UNSIGNED_INT ? unsigned : integers;
  const values = baseType === GL.BOOL ? Array.from(integers, Boolean) : numbers;
  return components === 1 ? values[0] : values;
}

export function getUniformIndices(state: State, program: ProgramRecord, names: string[]): number[] {
  programName(state, program);
  for (const name of names) checkName(state, name);
  const uniforms = program.executable?.uniforms ?? [];
  return names.map(
    (name) => uniforms.findIndex((each) => each.name === name || each.name === `${name}[0]`) >>> 0,
  );
}

const driverIndices = ({ executable }: ProgramRecord): readonly number[] => executable?.uniformIndices ?? [];

export function getActiveUniforms(
  state: State,
  program: ProgramRecord,
  indices: number[],
  parameter: number,
): (number | boolean)[] {
  const name = programName(state, program);
  UNIFORM_PARAMETERS.check(state, parameter);
  const values = new Int32Array(indices.length);
  const inDriver = Uint32Array.from(indices, (index) => driverIndices(program)[index] ?? GL.INVALID_INDEX);
  state.confirm(() => state.gl.getActiveUniformsiv(name, indices.length, inDriver, parameter, values));
  return parameter === GL.UNIFORM_IS_ROW_MAJOR ? Array.from(values, Boolean) : Array.from(values);
}

export function getUniformBlockIndex(state: State, program: ProgramRecord, name: string): number {
  checkName(state, name);
  return state.gl.getUniformBlockIndex(programName(state, program), driverName(name));
}

function uniformBlock(state: State, program: ProgramRecord, index: number): Block {
  const blocks = executableOf(state, program).blocks.filter(({ target }) => target === GL.UNIFORM_BUFFER);
  return itemAt(blocks, index, "uniform block");
}

export function getActiveUniformBlockName(state: State, program: ProgramRecord, index: number): string {
  return uniformBlock(state, program, index).name;
}

export function getActiveUniformBlockParameter(
  state: State,
  program: ProgramRecord,
  index: number,
  parameter: number,
): unknown {
  uniformBlock(state, program, index);
  const query = (name: number, into: Int32Array): void =>
    state.gl.getActiveUniformBlockiv(program.name, index, name, into);
  const number = (name: number): number => queryInteger((into) => query(name, into));
  if (parameter === GL.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) {
    const indices = new Int32Array(number(GL.UNIFORM_BLOCK_ACTIVE_UNIFORMS));
    query(parameter, indices);
    return Uint32Array.from(indices, (each) => driverIndices(program).indexOf(each));
  }
  if (BLOCK_FLAGS.includes(parameter)) return number(parameter) !== 0;
  BLOCK_NUMBERS.check(state, parameter);
  return number(parameter);
}

export function uniformBlockBinding(
  state: State,
  program: ProgramRecord,
  index: number,
  binding: number,
): void {
  programName(state, program);
  state.confirm(() => state.gl.uniformBlockBinding(program.name, index, binding));
  uniformBlock(state, program, index).binding = binding;
}
