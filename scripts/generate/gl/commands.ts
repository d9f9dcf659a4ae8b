// Writes the raw binding: a C++ function and a TypeScript signature for each GL command.
import type { Command, Declaration } from "./registry.js";

interface Scalar {
  /** The method of `Call` that reads it. */
  readonly reader: string;
  readonly typescript: string;
  /** The typed array that a pointer to it is. */
  readonly array?: string;
}

const UINT: Scalar = { reader: "Uint", typescript: "number", array: "Uint32Array" };
const INT: Scalar = { reader: "Int", typescript: "number", array: "Int32Array" };
const LONG: Scalar = { reader: "Long", typescript: "number", array: "BigInt64Array" };

const SCALARS: Readonly<Record<string, Scalar>> = {
  GLenum: UINT,
  GLuint: UINT,
  GLbitfield: UINT,
  GLint: INT,
  GLsizei: INT,
  GLintptr: LONG,
  GLsizeiptr: LONG,
  GLint64: LONG,
  GLuint64: { ...LONG, array: "BigUint64Array" },
  GLfloat: { reader: "Float", typescript: "number", array: "Float32Array" },
  GLboolean: { reader: "Bool", typescript: "boolean", array: "Uint8Array" },
  GLchar: { ...INT, array: "Uint8Array" },
  GLsync: { reader: "Sync", typescript: "number" },
};

const RESULTS: Readonly<Record<string, string>> = { void: "void", "const GLubyte *": "string" };

interface Argument {
  /** The C++ expression that reads it. */
  readonly read: string;
  /** What is passed on to GL, if not the value read. */
  readonly pass?: string;
  readonly typescript: string;
}

/** The registry gives a length as a product of numbers and parameters, or as COMPSIZE if GL state decides. */
function elementCount({ length = "1" }: Declaration): string {
  return /^[\w*]+$/.test(length) ? `int64_t{1} * ${length}` : "0";
}

function argument(parameter: Declaration, index: number): Argument | undefined {
  const { name, type } = parameter;
  const scalar = SCALARS[type];
  if (scalar) return { read: `call.${scalar.reader}(${index})`, typescript: scalar.typescript };
  if (type === "const GLchar *") {
    return { read: `call.String(${index})`, pass: `${name}.c_str()`, typescript: "string" };
  }
  if (type === "const GLchar *const*") {
    const count = parameter.length?.replace(/COMPSIZE\((\w+)\)/, "$1");
    return { read: `call.Strings(${index}, ${count})`, typescript: "readonly string[]" };
  }
  const element = /^(?:const )?(\w+) \*$/.exec(type)?.[1] ?? "";
  if (element === "void") {
    const size = parameter.length ? elementCount(parameter) : "0";
    return { read: `call.ArrayOrOffset(${index}, ${size})`, typescript: "NodeJS.TypedArray | number | null" };
  }
  const array = SCALARS[element]?.array;
  if (!array) return undefined;
  const optional = name === "length";
  const size = `${elementCount(parameter)} * int64_t{sizeof(${element})}`;
  return {
    read: `static_cast<${type}>(call.${optional ? "OptionalArray" : "Array"}(${index}, ${size}))`,
    typescript: optional ? `${array} | null` : array,
  };
}

export const methodName = ({ name }: Command): string =>
  name.replace(/^gl(.)/, (_, first: string) => first.toLowerCase());

interface Binding extends Command {
  readonly method: string;
  readonly arguments: readonly (Argument & Declaration)[];
  readonly result: string;
}

/** Leaves out the commands that deal in callbacks or raw addresses. */
function bindings(commands: readonly Command[]): Binding[] {
  return commands.flatMap((command) => {
    const result = RESULTS[command.type] ?? SCALARS[command.type]?.typescript;
    const bound = command.parameters.flatMap((parameter, index) => {
      const found = argument(parameter, index);
      return found ? [{ ...parameter, ...found }] : [];
    });
    if (!result || bound.length < command.parameters.length) return [];
    return [{ ...command, method: methodName(command), arguments: bound, result }];
  });
}

function nativeFunction(binding: Binding): string {
  const { name, type, core } = binding;
  const isPointer = (parameter: Declaration): number => Number(parameter.type.includes("*"));
  // Pointers come last, since their lengths depend on the scalars.
  const reads = binding.arguments
    .toSorted((a, b) => isPointer(a) - isPointer(b))
    .map((parameter) => `const auto ${parameter.name} = ${parameter.read};`);
  const signature = `${type} (*)(${binding.parameters.map((parameter) => parameter.type).join(", ")})`;
  const lookUp = [
    `static const auto ${name} = reinterpret_cast<${signature}>(eglGetProcAddress("${name}"));`,
    `call.Require(${name});`,
  ];
  const invoke = `${name}(${binding.arguments.map((parameter) => parameter.pass ?? parameter.name).join(", ")})`;
  const value = binding.result === "number" && type !== "GLsync" ? `static_cast<double>(${invoke})` : invoke;
  const lines = [
    `Call call(env, info, ${binding.arguments.length});`,
    ...reads,
    ...(core ? [] : lookUp),
    "if (!call.ok()) return nullptr;",
    "RunQueuedCommands();",
    ...(type === "void" ? [`${invoke};`, "return nullptr;"] : [`return call.Return(${value});`]),
  ];
  return `napi_value ${name.slice(2)}(napi_env env, napi_callback_info info) {\n  ${lines.join("\n  ")}\n}\n`;
}

export function nativeCommands(commands: readonly Command[]): string {
  const all = bindings(commands);
  const entries = all.map(
    ({ name, method }) =>
      `  {"${method}", nullptr, ${name.slice(2)}, nullptr, nullptr, nullptr, napi_enumerable, nullptr},`,
  );
  return `#include "gl/call.h"
#include "gl/gl.h"
#include "gl/queue.h"

namespace mullion {
namespace {

${all.map(nativeFunction).join("\n")}
const napi_property_descriptor kCommands[] = {
${entries.join("\n")}
};

}  // namespace

void ExportCommands(Napi::Env env, Napi::Object exports) {
  napi_define_properties(env, exports, std::size(kCommands), kCommands);
  exports["queue"] = QueueMemory(env);
  exports["runQueue"] = Napi::Function::New(env, [](const Napi::CallbackInfo&) { RunQueuedCommands(); });
}

}  // namespace mullion
`;
}

export function commandTypes(commands: readonly Command[]): string {
  const methods = bindings(commands).map((binding) => {
    const parameters = binding.arguments.map(({ name, typescript }) => `${name}: ${typescript}`);
    return `  ${binding.method}(${parameters.join(", ")}): ${binding.result};\n`;
  });
  return `export interface GlCommands {\n${methods.join("")}}\n`;
}

export function constantModule(constants: ReadonlyMap<string, number>): string {
  return [...constants].map(([name, value]) => `export const ${name} = 0x${value.toString(16)};\n`).join("");
}
