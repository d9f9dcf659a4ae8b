// Works out constant expressions, for the lengths of arrays, bindings and texture offsets.
import { applyToInteger, applyToIntegers, compare } from "./integers.js";
import type { Expression, ValueType } from "./syntax.js";
import { componentCount, isArray, shapeOf } from "./types.js";

type Components = readonly number[];
type Operation = (...values: number[]) => number | undefined;

/** Larger constants are tables, which nothing here needs. */
const MOST_COMPONENTS = 64;

const FUNCTIONS: Readonly<Record<string, Operation>> = {
  clamp: (x = 0, low = 0, high = 0) => Math.min(Math.max(x, low), high),
  exp2: (x = 0) => 2 ** x,
  fract: (x = 0) => x - Math.floor(x),
  mod: (x = 0, y = 0) => x - y * Math.floor(x / y),
};
const SAME_IN_MATH = /^(?:abs|sign|floor|ceil|trunc|min|max|pow|sqrt|exp|log2?|a?(?:sin|cos)|tan)$/;

function applyToFloats(operator: string, a: number, b: number): number | undefined {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  return operator === "/" ? a / b : compare(operator, a, b);
}

/** A scalar stands for each component of a vector. */
function eachComponent(
  values: readonly Components[],
  count: number,
  operation: Operation,
): Components | undefined {
  const results: number[] = [];
  for (let at = 0; at < count; at++) {
    const result = operation(...values.map((value) => value[at] ?? value[0] ?? 0));
    if (result === undefined) return undefined;
    results.push(result);
  }
  return results;
}

function fieldOffset(type: ValueType | undefined, field: string): number {
  let offset = 0;
  for (const [name, member] of type?.struct?.members ?? []) {
    if (name === field) break;
    offset += componentCount(member.type);
  }
  return offset;
}

type Foldable = Pick<Expression, "kind" | "text" | "operands">;

function compute(
  { kind, text, operands }: Foldable,
  values: readonly Components[],
  count: number,
): Components | undefined {
  const [first = [], second = []] = values;
  const from = operands[0]?.type;
  switch (kind) {
    case "constructor":
      return values.length === 1 && first.length === 1
        ? Array(count).fill(first[0])
        : values.flat().slice(0, count);
    case "index":
      return first.slice((second[0] ?? 0) * count).slice(0, count);
    case "field":
      if (from?.struct) return first.slice(fieldOffset(from, text)).slice(0, count);
      return Array.from(text, (letter) => first["xyzwrgbastpq".indexOf(letter) % 4] ?? 0);
    case "unary":
      return eachComponent(values, count, (a = 0) => applyToInteger(text, a));
    case "binary": {
      if (first.length > count || second.length > count) return undefined;
      const apply = from?.shape?.scalar === "float" ? applyToFloats : applyToIntegers;
      return eachComponent(values, count, (a = 0, b = 0) => apply(text, a, b));
    }
    case "choice":
      return values[first[0] ? 1 : 2];
    case "sequence":
      return second;
    case "call": {
      const operation = SAME_IN_MATH.test(text)
        ? Reflect.get(Math, text)
        : Object.hasOwn(FUNCTIONS, text) && FUNCTIONS[text];
      return operation ? eachComponent(values, count, operation) : undefined;
    }
    default:
      return undefined;
  }
}

/** Undefined if an operand's value is not known, or a matrix is involved. */
export function fold(expression: Foldable, type: ValueType | undefined): Components | undefined {
  const count = type ? componentCount(type) : 0;
  if (!type || count < 1 || count > MOST_COMPONENTS || expression.operands.length > MOST_COMPONENTS)
    return undefined;
  if ((type.shape?.columns ?? 1) > 1) return undefined;
  const values: Components[] = [];
  for (const { value } of expression.operands) {
    if (!value) return undefined;
    values.push(value);
  }
  const result = compute(expression, values, count);
  if (result?.length !== count) return undefined;
  const scalar = isArray(type) ? undefined : shapeOf(type)?.scalar;
  if (scalar === "float") return result.map(Math.fround);
  if (scalar === "bool") return result.map((value) => Number(value !== 0));
  return scalar ? result.map((value) => (scalar === "int" ? value | 0 : value >>> 0)) : result;
}
