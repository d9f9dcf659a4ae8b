import { getInteger, queryInteger, queryString } from "../../gl/queries.js";
import * as GL from "../constants.js";
import type { ProgramRecord } from "../objects.js";
import { type Executable, reflect } from "../reflection.js";
import type { State } from "../state.js";
import { compilerLog, isCompiled } from "./compiling.js";
import { findLinkViolations } from "./link-rules.js";
import { withPageNames } from "./names.js";
import type { Translation } from "./translate.js";

export function beginLink(state: State, program: ProgramRecord): void {
  program.linking = [...program.shaders].flatMap(({ translation }) => translation ?? []);
  state.links.postpone(program);
  if (state.program === program || !state.features.has("KHR_parallel_shader_compile"))
    finishLink(state, program);
}

/** Waits for the link that was begun, if one was. */
export function finishLink(state: State, program: ProgramRecord): void {
  const { linking } = program;
  if (!linking) return;
  program.linking = undefined;
  state.links.complete(program);
  const { gl } = state;
  const linked = queryInteger((into) => gl.getProgramiv(program.name, GL.LINK_STATUS, into));
  const colorOutputs = linking.some(({ broadcasts }) => broadcasts) ? state.limits.drawBuffers : 1;
  const executable = linked ? reflect(gl, program.name, colorOutputs) : undefined;
  const reasons = executable ? reasonsToRefuse(state, executable, linking) : [];
  program.notes = reasons.map((reason) => `WebGL: ${reason}\n`).join("");
  program.executable = program.notes ? undefined : executable;
  program.unseenFailure = program.executable ? "" : describeFailure(state, program);
}

export function linkerLog({ gl }: State, { name, notes }: ProgramRecord): string {
  const length = queryInteger((into) => gl.getProgramiv(name, GL.INFO_LOG_LENGTH, into));
  return withPageNames(queryString(length, (...into) => gl.getProgramInfoLog(name, ...into)) + notes);
}

/** Why WebGL refuses what the driver has linked. */
function reasonsToRefuse(state: State, { inputs }: Executable, shaders: readonly Translation[]): string[] {
  if (new Set(inputs.map(({ location }) => location)).size < inputs.length) {
    return ["two attributes are bound to the same location"];
  }
  const interfaces = shaders.flatMap(({ linkable }) => linkable ?? []);
  const violations = findLinkViolations(interfaces, (name) => getInteger(state.gl, name));
  if (state.owner.strict) return violations;
  for (const rule of violations)
    state.warn(`linkProgram: a browser would refuse this program: ${withPageNames(rule)}`);
  return [];
}

/** Empty if the page already knows of a shader that did not compile. */
function describeFailure(state: State, program: ProgramRecord): string {
  const broken = [...program.shaders].filter((shader) => !isCompiled(state, shader));
  if (broken.some(({ inspected }) => inspected)) return "";
  const logs = broken.map((shader) => `A shader did not compile:\n${compilerLog(state, shader)}`);
  return (logs.join("") || `A program did not link:\n${linkerLog(state, program)}`).trim();
}
