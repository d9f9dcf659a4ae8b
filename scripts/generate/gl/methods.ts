// Writes WebGL's methods. Each converts its arguments as WebIDL says, makes its context current, calls the
// function of the same name in src/web-process/webgl/calls, and turns a refusal into a GL error.
import { isDeepStrictEqual } from "node:util";
import type { Interface, Overload } from "./interfaces.js";

const MIXINS: Readonly<Record<string, string>> = {
  COMMON: "WebGLRenderingContextBase",
  WEBGL1_OVERLOADS: "WebGLRenderingContextOverloads",
  WEBGL2: "WebGL2RenderingContextBase",
  WEBGL2_OVERLOADS: "WebGL2RenderingContextOverloads",
  COMPUTE: "WebGL2ComputeRenderingContext",
};

/** GLES treats these just as WebGL does, and they change nothing that the calls need to know. */
const FORWARDED = `clearColor clearStencil cullFace depthFunc finish flush frontFace
  memoryBarrier memoryBarrierByRegion polygonOffset sampleCoverage scissor stencilOp stencilOpSeparate`.split(
  /\s+/,
);

/** These work on a lost context too, so they are the lifecycle's. */
const ALWAYS_AVAILABLE = ["getError", "isContextLost"];

/** What a method returns when it fails, where its type does not tell. */
const FAILED: Readonly<Record<string, string>> = {
  getAttribLocation: "-1",
  getFragDataLocation: "-1",
  getUniformBlockIndex: "GL.INVALID_INDEX",
  getProgramResourceIndex: "GL.INVALID_INDEX",
  clientWaitSync: "GL.WAIT_FAILED",
};

/** What a method returns on a lost context, where that differs. */
const LOST: Readonly<Record<string, string>> = {
  checkFramebufferStatus: "GL.FRAMEBUFFER_UNSUPPORTED",
  getProgramParameter: "a1 === GL.COMPLETION_STATUS_KHR || null",
  getShaderParameter: "a1 === GL.COMPLETION_STATUS_KHR || null",
  getQueryParameter: "a1 === GL.QUERY_RESULT_AVAILABLE || null",
  getSyncParameter: "a1 === GL.SYNC_STATUS ? GL.SIGNALED : null",
};

const CONVERTERS: Readonly<Record<string, string>> = {
  GLenum: "toUint",
  GLuint: "toUint",
  GLbitfield: "toUint",
  GLint: "toInt",
  GLsizei: "toInt",
  GLintptr: "toLong",
  GLsizeiptr: "toLong",
  GLint64: "toLong",
  GLuint64: "toUnsignedLong",
  number: "toUnsignedLong",
  GLfloat: "toFloat",
  GLclampf: "toFloat",
  GLboolean: "toBoolean",
  string: "toText",
  "string[]": "toTexts",
  "GLenum[]": "toUints",
  "GLuint[]": "toUints",
  Float32List: "toFloat32List",
  Int32List: "toInt32List",
  Uint32List: "toUint32List",
  ArrayBufferView: "toView",
  AllowSharedBufferSource: "toBufferSource",
  TexImageSource: "toImage",
};

/** The tests that pick a member of a union, in WebIDL's order. A number takes whatever is left. */
const UNION_TESTS: Readonly<Record<string, string>> = {
  ArrayBufferView: "ArrayBuffer.isView",
  AllowSharedBufferSource: "idl.isBufferSource",
  TexImageSource: "idl.isImage",
};

function convert(types: readonly string[], value: string): string {
  if (types.includes("null")) {
    const others = types.filter((type) => type !== "null");
    return `${value} == null ? null : ${convert(others, value)}`;
  }
  const tested = Object.keys(UNION_TESTS).find((type) => types.includes(type));
  const others = types.filter((type) => type !== tested);
  if (tested && others.length > 0) {
    return `${UNION_TESTS[tested]}(${value}) ? ${convert([tested], value)} : ${convert(others, value)}`;
  }
  const [type = ""] = types;
  if (type.startsWith("WebGL")) return `idl.toRecord(${value}, objects.${recordClass(type)})`;
  if (!CONVERTERS[type]) throw new Error(`no conversion to ${type}`);
  return `idl.${CONVERTERS[type]}(${value})`;
}

const recordClass = (type: string): string => `${type.replace(/^WebGL|Object$/g, "")}Record`;

/** The families of methods that differ only in a type and a size share their calls. */
function invocation(method: string, values: readonly string[]): string {
  const [first, ...rest] = values;
  if (FORWARDED.includes(method)) return `state.gl.${method}(${values})`;
  if (/^uniform\d(f|i|ui)$/.test(method)) {
    return `state.gl.${method}(calls.uniformIndex(state, ${first}), ${rest})`;
  }
  const [, length] = /^uniform(\d)\w+v$/.exec(method) ?? [];
  if (length) return `calls.uniformVector(state, state.gl.${method}, ${length}, ${values})`;
  const [, columns, rows = columns] = /^uniformMatrix(\d)(?:x(\d))?fv$/.exec(method) ?? [];
  if (columns) return `calls.uniformMatrix(state, state.gl.${method}, ${columns} * ${rows}, ${values})`;
  const [, size, vector] = /^vertexAttrib(\d)f(v?)$/.exec(method) ?? [];
  if (size) return `calls.vertexAttribFloats(state, ${first}, ${size}, ${vector ? rest : `[${rest}]`})`;
  return `calls.${method}(${["state", ...values]})`;
}

function failedResult(method: string, result: string): string {
  if (result === "void") return "undefined";
  if (result === "GLboolean") return "false";
  return FAILED[method] ?? (/^GL\w+$/.test(result) ? "0" : "null");
}

/** The code for the overloads that take `count` arguments. */
function body(method: string, overloads: readonly Overload[], count: number): string {
  const values = Array.from({ length: count }, (_, index) => `a${index}`);
  const conversions = values.map((value, index) => {
    const parameters = overloads.flatMap((overload) => overload.parameters[index] ?? []);
    const conversion = convert([...new Set(parameters.flatMap(({ types }) => types))], `v${index}`);
    return `const ${value} = ${conversion};`;
  });
  const { parameters = [], result = "void" } = overloads[0] ?? {};
  const whole =
    parameters.some(({ types }) => types.includes("TexImageSource")) &&
    !parameters.some(({ name }) => name === "width");
  const target = whole ? `${method}FromWholeImage` : method;
  const failed = failedResult(method, result);
  const lost = /^WebGL\w+$/.test(result) ? `new objects.${recordClass(result)}(undefined, 0).handle` : failed;
  return `${conversions.join(" ")}
    const state = lifecycle.enter();
    if (!state) return ${LOST[method] ?? lost};
    try { return ${invocation(target, values)}; } catch (error) { state.recover("${method}", error); return ${failed}; }`;
}

const requiredCount = ({ parameters }: Overload): number =>
  parameters.filter(({ optional }) => !optional).length;

function methodSource(method: string, overloads: readonly Overload[]): string {
  if (ALWAYS_AVAILABLE.includes(method)) return `  ${method}() { return lifecycleOf(this).${method}(); },\n`;
  const least = Math.min(...overloads.map(requiredCount));
  const most = Math.max(...overloads.map(({ parameters }) => parameters.length));
  const parameters = Array.from({ length: most }, (_, index) =>
    index < least ? `v${index}: unknown` : `v${index}: unknown = undefined`,
  );
  // Every optional argument of WebGL defaults to zero, which is what undefined converts to.
  const branches: string[] = [];
  const taking = (count: number): Overload[] =>
    overloads.filter((overload) => requiredCount(overload) <= count && count <= overload.parameters.length);
  for (let count = most; count >= least; count--) {
    const matching = taking(count);
    if (matching.length === 0) continue;
    const upTo = count;
    while (isDeepStrictEqual(taking(count - 1), matching)) count--;
    const test = `arguments.length >= ${count}${upTo < most ? ` && arguments.length <= ${upTo}` : ""}`;
    branches.push(`if (${test}) {\n    ${body(method, matching, upTo)}\n    }`);
  }
  return `  ${method}(${parameters.join(", ")}) {
    const lifecycle = lifecycleOf(this);
    ${branches.join("\n    ")}
    throw idl.wrongArgumentCount("${method}", arguments.length);
  },\n`;
}

const constantTable = ({ constants }: Interface): string =>
  `{ ${[...constants].map(([name, value]) => `${name}: ${value}`).join(", ")} }`;

export function webglMethods(interfaces: ReadonlyMap<string, Interface>): string {
  const mixins = Object.entries(MIXINS).map(([key, name]) => {
    const found = interfaces.get(name);
    if (!found) throw new Error(`the interface ${name} is not declared`);
    const methods = [...found.methods].map(([method, overloads]) => methodSource(method, overloads));
    return `export const ${key}_CONSTANTS = ${constantTable(found)};
export const ${key}_METHODS = {\n${methods.join("")}};\n`;
  });
  return `import * as calls from "../calls/index.js";
import * as GL from "../constants.js";
import * as idl from "../conversions.js";
import { lifecycleOf } from "../lifecycle.js";
import * as objects from "../objects.js";

${mixins.join("\n")}`;
}

export function extensionConstants(interfaces: ReadonlyMap<string, Interface>): string {
  const entries = [...interfaces.values()]
    .filter(({ name }) => name.includes("_"))
    .map((extension) => `  ${extension.name}: ${constantTable(extension)},\n`);
  return `export const EXTENSION_CONSTANTS: Record<string, Record<string, number>> = {\n${entries.join("")}};\n`;
}
