import { ShaderError } from "../../errors.js";
import { formatShaderLog, prepareShader } from "../../shader-source.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import { queryInteger, queryString } from "../gl/queries.js";

export interface KernelSource {
  /** What errors call it. */
  readonly file: string;
  /** As its author wrote it. */
  readonly text: string;
  /** As the driver gets it. */
  readonly code: string;
}

export function kernelSource(file: string, text: string): KernelSource {
  // Mesa can take a byte outside ASCII for the end of the text. It reports "@", which no GLSL has either.
  const code = prepareShader(text, { defaultVersion: "310 es" }).replace(/[^\t-\r -~]/g, "@");
  return { file, text, code };
}

/** Compiles and links a compute shader, or throws a ShaderError that quotes the lines at fault. */
export function buildProgram(gl: Gl, source: KernelSource): number {
  const failure = (log: string): ShaderError =>
    new ShaderError(`The kernel does not compile.\n${formatShaderLog(log, source)}`);
  const shader = gl.createShader(GL.COMPUTE_SHADER);
  try {
    const shaderValue = (name: number): number => queryInteger((into) => gl.getShaderiv(shader, name, into));
    gl.shaderSource(shader, 1, [source.code], null);
    gl.compileShader(shader);
    if (!shaderValue(GL.COMPILE_STATUS)) {
      throw failure(
        queryString(shaderValue(GL.INFO_LOG_LENGTH), (...into) => gl.getShaderInfoLog(shader, ...into)),
      );
    }
    const program = gl.createProgram();
    const programValue = (name: number): number =>
      queryInteger((into) => gl.getProgramiv(program, name, into));
    gl.attachShader(program, shader);
    gl.linkProgram(program);
    if (programValue(GL.LINK_STATUS)) return program;
    const log = queryString(programValue(GL.INFO_LOG_LENGTH), (...into) =>
      gl.getProgramInfoLog(program, ...into),
    );
    gl.deleteProgram(program);
    throw failure(log);
  } finally {
    gl.deleteShader(shader);
  }
}
