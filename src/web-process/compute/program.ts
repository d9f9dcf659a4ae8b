import { dirname, join } from "node:path";
import { includedName } from "../../compute/includes.js";
import { LimitError, ShaderError } from "../../errors.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import { queryInteger, queryString } from "../gl/queries.js";
import { parse } from "../glsl/parser.js";
import { type IncludedFile, type Preprocessed, preprocess } from "../glsl/preprocessor.js";
import { GlslError, GlslLimitError, logEntry } from "../glsl/problems.js";
import { type DriverCode, Rewrite, relocateLog } from "../glsl/rewrite.js";
import { asTyped, formatShaderLog, type ShaderFile } from "../glsl/shader-files.js";
import type { ShaderSyntax } from "../glsl/syntax.js";

const MAX_NAME_LENGTH = 1024;
/** GLSL ES gives images no precision by default, and code from desktop GL states none. */
const IMAGE_PRECISIONS = "precision highp image2D; precision highp iimage2D; precision highp uimage2D;";

export interface KernelText {
  /** What errors call it. */
  readonly file: string;
  readonly source: string;
  /** By their paths from the kernel's folder. */
  readonly includes?: Readonly<Record<string, string>>;
}

export interface KernelSource {
  readonly file: string;
  /** The kernel, and then what it can include. */
  readonly files: readonly ShaderFile[];
  readonly preprocessed: Preprocessed;
  /** A syntax error is reported only if the driver finds none of its own. */
  readonly syntax: ShaderSyntax | GlslError;
}

function failure(files: readonly ShaderFile[], log: string): ShaderError {
  return new ShaderError(`The kernel does not compile.\n${formatShaderLog(log, files)}`);
}

export function kernelFailure(files: readonly ShaderFile[], error: GlslError): Error {
  const log = logEntry("ERROR", error);
  if (!(error instanceof GlslLimitError)) return failure(files, log);
  return new LimitError(`The kernel is too large to compile.\n${formatShaderLog(log, files)}`);
}

export function readKernel(
  { file, source, includes = {} }: KernelText,
  extensions: Iterable<string>,
): KernelSource {
  const names = ["", ...Object.keys(includes).map((name) => includedName("", name))];
  const files = [source, ...Object.values(includes)].map((text, index) => ({
    file: index === 0 ? file : join(names[index]?.startsWith("/") ? "" : dirname(file), names[index] ?? ""),
    text: asTyped(text),
  }));
  const numbers = new Map(names.map((name, number) => [name, number]));
  const include = (name: string, from: number): IncludedFile | string => {
    const number = numbers.get(includedName(names[from] ?? "", name)) ?? -1;
    const text = files[number]?.text;
    return text === undefined ? `there is no file ${name} to include` : { source: number, text };
  };
  try {
    const options = { defaultVersion: "310 es", maxNameLength: MAX_NAME_LENGTH, extensions, include };
    const preprocessed = preprocess(files[0]?.text ?? "", options);
    return { file, files, preprocessed, syntax: parse(preprocessed.tokens, preprocessed.version.number) };
  } catch (error) {
    throw error instanceof GlslError ? kernelFailure(files, error) : error;
  }
}

/** Compiles and links a compute shader, or throws a ShaderError that quotes the lines at fault. */
export function buildProgram(
  gl: Gl,
  { files, preprocessed, syntax }: KernelSource,
  change?: (rewrite: Rewrite) => void,
): number {
  const rewrite = new Rewrite(preprocessed.tokens);
  if (preprocessed.tokens.some(({ text }) => text.endsWith("image2D"))) rewrite.insert(0, IMAGE_PRECISIONS);
  change?.(rewrite);
  const code: DriverCode = rewrite.finish(preprocessed, syntax instanceof GlslError ? undefined : syntax);
  const shader = gl.createShader(GL.COMPUTE_SHADER);
  try {
    const shaderValue = (name: number): number => queryInteger((into) => gl.getShaderiv(shader, name, into));
    gl.shaderSource(shader, 1, [code.text], null);
    gl.compileShader(shader);
    if (!shaderValue(GL.COMPILE_STATUS)) {
      const log = queryString(shaderValue(GL.INFO_LOG_LENGTH), (...into) =>
        gl.getShaderInfoLog(shader, ...into),
      );
      throw failure(files, relocateLog(log, code));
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
    throw failure(files, log);
  } finally {
    gl.deleteShader(shader);
  }
}
