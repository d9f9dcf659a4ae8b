import { queryInteger } from "../../gl/queries.js";
import { activeFeedbacks } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import { INTERNAL, WebGLActiveInfo } from "../handles.js";
import { ProgramRecord, type ShaderRecord } from "../objects.js";
import type { Executable, Variable } from "../reflection.js";
import { invalidOperation, invalidValue, itemAt } from "../refusal.js";
import { isCompiled } from "../shaders/compiling.js";
import { beginLink, finishLink, linkerLog } from "../shaders/linking.js";
import { driverName, isReservedName, maxNameLength } from "../shaders/names.js";
import type { State } from "../state.js";
import { shaderName } from "./shaders.js";

const NUMBERS = new EnumSet("program parameter", {
  webgl: [GL.ATTACHED_SHADERS, GL.ACTIVE_ATTRIBUTES],
  webgl2: [GL.TRANSFORM_FEEDBACK_BUFFER_MODE, GL.TRANSFORM_FEEDBACK_VARYINGS, GL.ACTIVE_UNIFORM_BLOCKS],
});

/** A deleted program lives on while it is in use. */
function checkProgram(state: State, program: ProgramRecord): void {
  state.checkOwned(program);
  if (!isProgram(state, program)) throw invalidValue("the program has been deleted");
}

/** Waits for its link, if it is being linked. */
export function programName(state: State, program: ProgramRecord): number {
  checkProgram(state, program);
  finishLink(state, program);
  return program.name;
}

export function executableOf(state: State, program: ProgramRecord): Executable {
  programName(state, program);
  if (!program.executable) throw invalidOperation("the program is not linked");
  return program.executable;
}

/** Checks the name of a variable that a page asks about. */
export function checkName(state: State, name: string): void {
  if (name.length > maxNameLength(state.features)) throw invalidValue("the name is too long");
  if (/[^\t-\r -~]|["$'@\\`]/.test(name)) throw invalidValue("the name has a character that GLSL does not");
}

export function createProgram(state: State): WebGLProgram {
  return new ProgramRecord(state, state.gl.createProgram()).handle;
}

export function isProgram(state: State, program: ProgramRecord | null): boolean {
  return program?.owner === state && (!program.deleted || state.program === program);
}

function releaseIfGone(state: State, program: ProgramRecord | null): void {
  if (!program?.deleted || state.program === program) return;
  for (const shader of program.shaders) shader.programCount--;
  program.shaders.clear();
}

export function deleteProgram(state: State, program: ProgramRecord | null): void {
  if (!state.mayDelete(program)) return;
  finishLink(state, program);
  program.deleted = true;
  state.gl.deleteProgram(program.name);
  releaseIfGone(state, program);
}

export function attachShader(state: State, program: ProgramRecord, shader: ShaderRecord): void {
  const names = [programName(state, program), shaderName(state, shader)] as const;
  if ([...program.shaders].some(({ type }) => type === shader.type))
    throw invalidOperation("the program already has a shader of this type");
  state.gl.attachShader(...names);
  program.shaders.add(shader);
  shader.programCount++;
}

export function detachShader(state: State, program: ProgramRecord, shader: ShaderRecord): void {
  const names = [programName(state, program), shaderName(state, shader)] as const;
  if (!program.shaders.delete(shader)) throw invalidOperation("the shader is not attached to the program");
  state.gl.detachShader(...names);
  shader.programCount--;
}

export function getAttachedShaders(state: State, program: ProgramRecord): WebGLShader[] {
  programName(state, program);
  return [...program.shaders].map(({ handle }) => handle);
}

export function bindAttribLocation(state: State, program: ProgramRecord, index: number, name: string): void {
  programName(state, program);
  checkName(state, name);
  if (isReservedName(name)) throw invalidOperation(`the name ${name} is reserved`);
  state.gl.bindAttribLocation(program.name, index, driverName(name));
}

export function linkProgram(state: State, program: ProgramRecord): void {
  programName(state, program);
  if (activeFeedbacks(state).some(({ capture }) => capture?.program === program))
    throw invalidOperation("transform feedback is using the program");
  beginLink(state, program);
}

export function useProgram(state: State, program: ProgramRecord | null): void {
  if (program?.owner === state) finishLink(state, program);
  if (
    program?.owner === state &&
    program.unseenFailure &&
    ![...program.shaders].some((shader) => shader.inspected && !isCompiled(state, shader))
  ) {
    state.owner.reportShaderError(program.unseenFailure);
    program.unseenFailure = "";
  }
  if (program) executableOf(state, program);
  if (state.feedback.capture?.paused === false) throw invalidOperation("transform feedback is active");
  const previous = state.program;
  state.gl.useProgram(program?.name ?? 0);
  state.program = program;
  releaseIfGone(state, previous);
}

export function validateProgram(state: State, program: ProgramRecord): void {
  state.gl.validateProgram(programName(state, program));
}

export function getProgramParameter(state: State, program: ProgramRecord, parameter: number): unknown {
  if (parameter === GL.COMPLETION_STATUS_KHR && state.features.has("KHR_parallel_shader_compile")) {
    checkProgram(state, program);
    return state.links.isComplete(program);
  }
  const name = programName(state, program);
  if (parameter === GL.LINK_STATUS) {
    program.unseenFailure = "";
    return program.executable !== undefined;
  }
  if (parameter === GL.ACTIVE_UNIFORMS) return program.executable?.uniforms.length ?? 0;
  if (parameter === GL.DELETE_STATUS) return program.deleted;
  if (parameter === GL.COMPUTE_WORK_GROUP_SIZE && state.features.has("compute")) {
    const size = new Int32Array(3);
    state.confirm(() => state.gl.getProgramiv(name, parameter, size));
    return size;
  }
  const isFlag = parameter === GL.VALIDATE_STATUS;
  if (!isFlag) NUMBERS.check(state, parameter);
  const value = queryInteger((into) => state.gl.getProgramiv(name, parameter, into));
  return isFlag ? value !== 0 : value;
}

export function getProgramInfoLog(state: State, program: ProgramRecord): string {
  programName(state, program);
  program.unseenFailure = "";
  return linkerLog(state, program);
}

function activeInfo(
  state: State,
  program: ProgramRecord,
  variables: readonly Variable[] | undefined,
  index: number,
): WebGLActiveInfo {
  programName(state, program);
  const { name, size, type } = itemAt(variables ?? [], index, "index");
  return new WebGLActiveInfo(INTERNAL, name, size, type);
}

export function getActiveAttrib(state: State, program: ProgramRecord, index: number): WebGLActiveInfo {
  return activeInfo(state, program, program.executable?.attributes, index);
}

export function getActiveUniform(state: State, program: ProgramRecord, index: number): WebGLActiveInfo {
  return activeInfo(state, program, program.executable?.uniforms, index);
}

export function getTransformFeedbackVarying(
  state: State,
  program: ProgramRecord,
  index: number,
): WebGLActiveInfo {
  return activeInfo(state, program, program.executable?.varyings, index);
}

export function getAttribLocation(state: State, program: ProgramRecord, name: string): number {
  checkName(state, name);
  executableOf(state, program);
  return state.gl.getAttribLocation(program.name, driverName(name));
}

export function getFragDataLocation(state: State, program: ProgramRecord, name: string): number {
  checkName(state, name);
  executableOf(state, program);
  return state.gl.getFragDataLocation(program.name, driverName(name));
}
