import { isTypedArray } from "node:util/types";
import { invalid } from "../../check.js";
import { glslName, type Scalar } from "../../compute/glsl-types.js";
import type { Declaration, KernelLayout, Uniform } from "../../compute/messages.js";
import { InvalidArgumentError } from "../../errors.js";

/**
 * A number or a boolean; a list, flat or nested, for a vector, a matrix (column by column) or an array;
 * an object for a struct or a uniform block.
 */
export type UniformValue =
  | number
  | boolean
  | ArrayLike<number>
  | readonly UniformValue[]
  | { readonly [member: string]: UniformValue };

const wholeNumbers = (min: number, max: number): ScalarRule => ({
  wanted: `whole numbers from ${min} to ${max}`,
  accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
});

interface ScalarRule {
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

const RULES: Readonly<Record<Scalar, ScalarRule>> = {
  float: {
    wanted: "numbers that fit in 32 bits",
    accepts: (value) =>
      typeof value === "number" && (Number.isFinite(Math.fround(value)) || !Number.isFinite(value)),
  },
  int: wholeNumbers(-(2 ** 31), 2 ** 31 - 1),
  uint: wholeNumbers(0, 2 ** 32 - 1),
  bool: {
    wanted: "booleans",
    accepts: (value) => typeof value === "boolean" || value === 0 || value === 1,
  },
};

/** No kernel's types nest this deeply, so a value that does holds itself. */
const MAX_DEPTH = 16;

/** Matches values by name with the uniforms of one kernel. */
export class UniformTable {
  readonly #layout: KernelLayout;
  readonly #used: ReadonlyMap<string, Uniform>;
  /** The structs, blocks and outer arrays that hold a used uniform. */
  readonly #containers = new Set<string>();

  constructor(layout: KernelLayout) {
    this.#layout = layout;
    this.#used = new Map(layout.uniforms.map((uniform) => [uniform.name, uniform]));
    for (const { name } of layout.uniforms) {
      for (const { index } of name.matchAll(/[.[]/g)) this.#containers.add(name.slice(0, index));
    }
  }

  /** The components of each of the kernel's uniforms. All must be given, so none keeps an earlier value. */
  components(values: unknown): number[][] {
    if (typeof values !== "object" || values === null || Array.isArray(values) || values instanceof Map) {
      throw invalid("uniforms", "an object of values by name", values);
    }
    const found = new Map<string, number[]>();
    for (const [name, value] of Object.entries(values)) this.#collect(name, value, found);
    const missing = this.#layout.uniforms.filter(({ name }) => !found.has(name));
    if (missing.length > 0) {
      const list = missing.map(({ name, type }) => `${name} (${glslName(type)})`).join(", ");
      throw new InvalidArgumentError(`No value for uniform ${list}. Each dispatch must give every uniform.`);
    }
    return this.#layout.uniforms.map(({ name }) => found.get(name) ?? []);
  }

  #collect(path: string, value: unknown, found: Map<string, number[]>): void {
    const uniform = this.#used.get(path);
    if (this.#layout.images.some(({ name }) => name === path)) {
      throw new InvalidArgumentError(`${path} is an image. Give it among the images, not the uniforms.`);
    } else if (uniform) {
      if (value !== undefined) found.set(path, componentsOf(uniform, this.#declaredLength(path), value));
    } else if (!this.#containers.has(path)) {
      this.#checkUnused(path);
    } else if (Array.isArray(value)) {
      for (const [index, element] of value.entries()) this.#collect(`${path}[${index}]`, element, found);
    } else if (typeof value === "object" && value !== null && !isTypedArray(value)) {
      for (const [name, member] of Object.entries(value)) this.#collect(`${path}.${name}`, member, found);
    } else {
      throw invalid(`Uniform ${path}`, "an object for each struct and a list for each array", value);
    }
  }

  /** The declarations that the last name in a path may stand for. */
  #declarations(path: string): Declaration[] {
    const names = path.replace(/\[\d+\]/g, "").split(".");
    const { declaredUniforms, declaredMembers } = this.#layout;
    return (names.length > 1 ? declaredMembers : declaredUniforms).filter(
      ({ name }) => name === names.at(-1),
    );
  }

  #declaredLength(path: string): number {
    return Math.max(0, ...this.#declarations(path).map(({ length }) => length ?? 0));
  }

  /** The compiler drops what a kernel does not use. A value for that is harmless; one for a typo is not. */
  #checkUnused(path: string): void {
    const [, parent = "", index] = /^(.+)(?:\[(\d+)\]|\.\w+)$/.exec(path) ?? [];
    if (this.#used.has(parent))
      throw new InvalidArgumentError(`Give uniform ${parent} whole, not as ${path}.`);
    if (parent && !this.#containers.has(parent)) this.#checkUnused(parent);
    if (index ? Number(index) < this.#declaredLength(parent) : this.#declarations(path).length > 0) return;
    const known = [...new Set(this.#layout.declaredUniforms.map(({ name }) => name))].join(", ");
    throw new InvalidArgumentError(`The kernel has no uniform ${path}. It declares ${known || "none"}.`);
  }
}

function flatten(value: unknown, depth: number): unknown[] {
  if (isTypedArray(value)) return [...value];
  if (!Array.isArray(value) || depth > MAX_DEPTH) return [value];
  return [...value].flatMap((element) => flatten(element, depth + 1));
}

function componentsOf({ name, type, length }: Uniform, declaredLength: number, value: unknown): number[] {
  const size = type.columns * type.rows;
  const longest = Math.max(length, declaredLength);
  const expected = Number.isFinite(longest) ? longest : length;
  const described = `Uniform ${name} (${glslName(type)}${expected > 1 ? `[${expected}]` : ""})`;
  const components = flatten(value, 0);
  const { wanted, accepts } = RULES[type.scalar];
  const wrongAt = components.findIndex((component) => !accepts(component));
  if (wrongAt >= 0) throw invalid(described, `made of ${wanted}`, components[wrongAt]);
  const given = components.length / size;
  if (!Number.isInteger(given) || given < length || given > longest) {
    const count = expected * size;
    throw new InvalidArgumentError(
      `${described} takes ${count} value${count > 1 ? "s" : ""}; got ${components.length}.`,
    );
  }
  return components.slice(0, length * size).map(Number);
}
