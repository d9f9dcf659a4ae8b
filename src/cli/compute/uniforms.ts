import { FileError, InvalidArgumentError } from "../../errors.js";
import type { UniformValue } from "../../index.js";
import { readTextFile } from "../../text-file.js";
import type { ComputeOptions } from "../compute.js";
import { parseJson } from "./json.js";

const NUMBER = /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|0x[\da-f]+)$/i;

/** The values of --uniforms and --uniform. The dispatch checks them against the kernel. */
export async function readUniforms(options: ComputeOptions): Promise<Record<string, UniformValue>> {
  const values = new Map<string, UniformValue>();
  if (options.uniforms !== undefined) {
    const saved = parseJson(await readTextFile(options.uniforms), options.uniforms);
    if (typeof saved !== "object" || saved === null || Array.isArray(saved)) {
      throw new FileError(`${options.uniforms} must hold an object of values by name, such as {"gain": 2}.`);
    }
    for (const [name, value] of Object.entries(saved)) values.set(name, value);
  }
  for (const text of options.uniform ?? []) {
    const [, name, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(text) ?? [];
    if (!name || !value)
      throw new InvalidArgumentError(`--uniform takes NAME=VALUE, such as gain=2; got ${text}.`);
    values.set(name, parseValue(value, `--uniform ${name}`));
  }
  return Object.fromEntries(values);
}

function parseValue(text: string, source: string): UniformValue {
  if (/^\s*[[{]/.test(text)) return Object(parseJson(text, source));
  return text.split(",").map((part) => {
    const word = part.trim();
    if (word === "true" || word === "false") return word === "true";
    if (NUMBER.test(word) && !Number.isFinite(Number(word)))
      throw new InvalidArgumentError(
        `${source}: ${word} is too large for a number. Write Infinity if that is meant.`,
      );
    if (NUMBER.test(word) || /^-?Infinity$/.test(word)) return Number(word);
    throw new InvalidArgumentError(`${source}: "${word}" is not a number, true or false.`);
  });
}
