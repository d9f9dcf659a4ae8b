import { getInteger, queryInteger, queryString } from "../../gl/queries.js";
import { GlslError, logEntry, type Problem } from "../../glsl/problems.js";
import { relocateLog } from "../../glsl/rewrite.js";
import * as GL from "../constants.js";
import type { ShaderRecord } from "../objects.js";
import type { State } from "../state.js";
import { withPageNames } from "./names.js";
import { translateShader } from "./translate.js";

export function compile(state: State, shader: ShaderRecord): void {
  state.links.completeFor(shader);
  shader.inspected = false;
  shader.notes = "";
  try {
    shader.translation = translateShader(shader.source, {
      stage: shader.type,
      features: state.features,
      driverExtensions: state.context.device.extensions,
      limit: (name) => getInteger(state.gl, name),
    });
  } catch (error) {
    if (!(error instanceof GlslError)) throw error;
    refuse(state, shader, [error]);
    return;
  }
  const { code, violations } = shader.translation;
  submit(state, shader, code.text);
  // If the driver refuses it too, its message is the one that matters.
  if (violations.length === 0 || !isCompiled(state, shader)) return;
  if (state.owner.strict) {
    refuse(state, shader, violations);
    return;
  }
  shader.notes = violations.map((violation) => logEntry("WARNING", violation)).join("");
  state.warn(`compileShader: a browser would refuse this shader:\n${withPageNames(shader.notes).trimEnd()}`);
}

function submit({ gl }: State, { name }: ShaderRecord, text: string): void {
  gl.shaderSource(name, 1, [text], null);
  gl.compileShader(name);
}

/** The driver has to fail too, so that it links no earlier code of the shader. */
function refuse(state: State, shader: ShaderRecord, problems: readonly Problem[]): void {
  shader.translation = undefined;
  shader.notes = problems.map((problem) => logEntry("ERROR", problem)).join("");
  submit(state, shader, "#error\n");
}

export function isCompiled({ gl, links }: State, shader: ShaderRecord): boolean {
  links.leaveThread(shader);
  return queryInteger((into) => gl.getShaderiv(shader.name, GL.COMPILE_STATUS, into)) !== 0;
}

export function compilerLog({ gl, links }: State, shader: ShaderRecord): string {
  const { name, translation, notes } = shader;
  if (!translation) return withPageNames(notes);
  links.leaveThread(shader);
  const length = queryInteger((into) => gl.getShaderiv(name, GL.INFO_LOG_LENGTH, into));
  const log = queryString(length, (...into) => gl.getShaderInfoLog(name, ...into));
  return withPageNames(relocateLog(log, translation.code) + notes);
}
