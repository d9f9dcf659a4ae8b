// Writes both ends of the command queue, which native/gl/queue.h describes.
import { methodName } from "./commands.js";
import type { Command, Declaration } from "./registry.js";

/** What programs do for each object that they draw. A `void *` among these is an offset into a buffer. */
const QUEUED =
  /^gl(Uniform(Matrix)?\d\w+|Draw(Arrays|Elements)(Instanced)?|Bind(Buffer|Texture|VertexArray)|ActiveTexture|UseProgram|VertexAttribI?Pointer|(En|Dis)able(VertexAttribArray)?)$/;

const VIEWS: Readonly<Record<string, string>> = { GLfloat: "floats", GLint: "integers", GLsizei: "integers" };

const isArray = ({ type }: Declaration): boolean => type.includes("*") && !type.includes("void");
const viewFor = ({ type }: Declaration): string => VIEWS[type.replace(/const | \*/g, "")] ?? "words";

function split({ parameters }: Command): { scalars: Declaration[]; array: Declaration | undefined } {
  return { scalars: parameters.filter((parameter) => !isArray(parameter)), array: parameters.find(isArray) };
}

function readWord({ type }: Declaration, word: string): string {
  if (type === "GLfloat") return `AsFloat(${word})`;
  return type.includes("*")
    ? `reinterpret_cast<${type}>(uintptr_t{${word}})`
    : `static_cast<${type}>(${word})`;
}

function reader(command: Command, number: number): string {
  const { scalars, array } = split(command);
  const lines = [
    ...scalars.map((scalar) => `const auto ${scalar.name} = ${readWord(scalar, "*words++")};`),
    ...(array
      ? [`const auto ${array.name} = reinterpret_cast<${array.type}>(words);`, `words += ${array.length};`]
      : []),
    `${command.name}(${command.parameters.map(({ name }) => name).join(", ")});`,
  ];
  return `      case ${number}: {\n        ${lines.join("\n        ")}\n        break;\n      }\n`;
}

export function nativeQueue(commands: readonly Command[]): string {
  return `#include "gl/queue.h"

#include <GLES3/gl32.h>

void mullion::RunCommands(const uint32_t* words, const uint32_t* end) {
  while (words < end) {
    switch (*words++) {
${commands
  .filter(({ name }) => QUEUED.test(name))
  .map(reader)
  .join("")}    }
  }
}
`;
}

/** Arguments that do not fit the queue go to the plain command, which runs or refuses them. */
function writer(command: Command, number: number): string {
  const { scalars, array } = split(command);
  const method = methodName(command);
  const names = command.parameters.map(({ name }) => name).join(", ");
  const direct = (unless: string): string => `if (!(${unless})) return gl.${method}(${names});`;
  const fixed = scalars.length + 1;
  const lines = [
    ...scalars
      .filter(({ type }) => type.includes("*"))
      .map(({ name }) => direct(`typeof ${name} === "number" && ${name} === ${name} >>> 0`)),
    ...(array
      ? [
          `const length = ${array.length};`,
          direct(`count === count >>> 0 && length <= ${array.name}.length && length <= LONGEST_ARRAY`),
        ]
      : []),
    `const at = reserve(${fixed}${array ? " + length" : ""});`,
    `words[at] = ${number};`,
    ...scalars.map((scalar, index) => `${viewFor(scalar)}[at + ${index + 1}] = +${scalar.name};`),
    ...(array
      ? [`for (let i = 0; i < length; i++) ${viewFor(array)}[at + ${fixed} + i] = ${array.name}[i] ?? 0;`]
      : []),
  ];
  return `    ${method}(${names}) {\n      ${lines.join("\n      ")}\n    },\n`;
}

export function queueWriters(commands: readonly Command[]): string {
  return `import type { GlCommands } from "./commands.js";

const LONGEST_ARRAY = 64;

export function queuedCommands(gl: GlCommands, queue: ArrayBuffer, runQueue: () => void): Partial<GlCommands> {
  const used = new Uint32Array(queue, 0, 1);
  const words = new Uint32Array(queue, 4);
  const integers = new Int32Array(queue, 4);
  const floats = new Float32Array(queue, 4);
  function reserve(count: number): number {
    if ((used[0] ?? 0) + count > words.length) runQueue();
    const at = used[0] ?? 0;
    used[0] = at + count;
    return at;
  }
  return {
${commands
  .filter(({ name }) => QUEUED.test(name))
  .map(writer)
  .join("")}  };
}
`;
}
