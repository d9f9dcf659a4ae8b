import { queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { EnumSet, run } from "../enum-set.js";
import { INTERNAL, WebGLShaderPrecisionFormat } from "../handles.js";
import { ShaderRecord } from "../objects.js";
import { invalidValue } from "../refusal.js";
import { compile, compilerLog, isCompiled } from "../shaders/compiling.js";
import type { State } from "../state.js";

const DRAWING_STAGES = { webgl: [GL.VERTEX_SHADER, GL.FRAGMENT_SHADER] };
const PRECISION_STAGES = new EnumSet("shader type", DRAWING_STAGES);
const STAGES = new EnumSet("shader type", {
  ...DRAWING_STAGES,
  compute: [GL.COMPUTE_SHADER],
  stages: [GL.GEOMETRY_SHADER, GL.TESS_CONTROL_SHADER, GL.TESS_EVALUATION_SHADER],
});
const PRECISIONS = new EnumSet("precision", { webgl: run(GL.LOW_FLOAT, 6) });
const FLAGS = new EnumSet("shader parameter", {
  webgl: [GL.COMPILE_STATUS],
  KHR_parallel_shader_compile: [GL.COMPLETION_STATUS_KHR],
});

/** A deleted shader lives on while it is attached to a program. */
export function shaderName(state: State, shader: ShaderRecord): number {
  state.checkOwned(shader);
  if (!isShader(state, shader)) throw invalidValue("the shader has been deleted");
  return shader.name;
}

export function createShader(state: State, type: number): WebGLShader {
  STAGES.check(state, type);
  return Object.assign(new ShaderRecord(state, state.gl.createShader(type)), { type }).handle;
}

export function isShader(state: State, shader: ShaderRecord | null): boolean {
  return shader?.owner === state && (!shader.deleted || shader.programCount > 0);
}

export function deleteShader(state: State, shader: ShaderRecord | null): void {
  if (!state.mayDelete(shader)) return;
  shader.deleted = true;
  state.gl.deleteShader(shader.name);
}

export function shaderSource(state: State, shader: ShaderRecord, source: string): void {
  shaderName(state, shader);
  shader.source = source;
}

export function getShaderSource(state: State, shader: ShaderRecord): string {
  shaderName(state, shader);
  return shader.source;
}

export function compileShader(state: State, shader: ShaderRecord): void {
  shaderName(state, shader);
  compile(state, shader);
}

export function getShaderParameter(state: State, shader: ShaderRecord, parameter: number): number | boolean {
  const name = shaderName(state, shader);
  if (parameter === GL.SHADER_TYPE) return shader.type;
  if (parameter === GL.DELETE_STATUS) return shader.deleted;
  FLAGS.check(state, parameter);
  if (parameter === GL.COMPILE_STATUS) {
    shader.inspected = true;
    return isCompiled(state, shader);
  }
  return queryInteger((into) => state.gl.getShaderiv(name, parameter, into)) !== 0;
}

export function getShaderInfoLog(state: State, shader: ShaderRecord): string {
  shaderName(state, shader);
  shader.inspected = true;
  return compilerLog(state, shader);
}

export function getTranslatedShaderSource(state: State, shader: ShaderRecord): string {
  return getShaderParameter(state, shader, GL.COMPILE_STATUS) ? (shader.translation?.code.text ?? "") : "";
}

export function getShaderPrecisionFormat(
  state: State,
  stage: number,
  precision: number,
): WebGLShaderPrecisionFormat {
  PRECISION_STAGES.check(state, stage);
  PRECISIONS.check(state, precision);
  const range = new Int32Array(2);
  const bits = queryInteger((into) => state.gl.getShaderPrecisionFormat(stage, precision, range, into));
  const [least = 0, most = 0] = range;
  return new WebGLShaderPrecisionFormat(INTERNAL, least, most, bits);
}
