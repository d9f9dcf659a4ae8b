// The types of valid expressions. Finding the invalid ones is left to the driver.
import type { Expression, GlslFunction, GlslVariable, ValueType } from "./syntax.js";
import { elementOf, isArray, numericType, sameType, shapeOf } from "./types.js";

const TESTS = new Set(["<", ">", "<=", ">=", "==", "!=", "&&", "||", "^^"]);

export function binaryType(
  operator: string,
  left: ValueType | undefined,
  right: ValueType | undefined,
): ValueType | undefined {
  if (TESTS.has(operator)) return numericType("bool");
  const a = shapeOf(left);
  const b = shapeOf(right);
  if (!a || !b) return undefined;
  if (operator === "<<" || operator === ">>" || b.rows === 1) return left;
  if (operator !== "*" || a.rows === 1 || a.columns + b.columns === 2) return right;
  return a.columns === 1 ? numericType("float", b.columns) : numericType("float", a.rows, b.columns);
}

export function indexedType(type: ValueType | undefined): ValueType | undefined {
  if (type && isArray(type)) return elementOf(type);
  const shape = type?.shape;
  return shape && numericType(shape.scalar, shape.columns > 1 ? shape.rows : 1);
}

export function fieldType(type: ValueType | undefined, field: string): ValueType | undefined {
  const shape = shapeOf(type);
  return shape ? numericType(shape.scalar, field.length) : type?.struct?.members.get(field)?.type;
}

/** The first of the overloads that can take the arguments, as far as their types are known. */
export function chooseOverload(
  overloads: Iterable<GlslFunction>,
  given: readonly Expression[],
): GlslFunction | undefined {
  for (const overload of overloads) {
    const fits =
      overload.parameters.length === given.length &&
      overload.parameters.every((parameter, index) => {
        const type = given[index]?.type;
        return !type || sameType(type, parameter.type);
      });
    if (fits) return overload;
  }
  return undefined;
}

/** The variable that an expression is the whole or a part of, if it is. */
export function variableOf(expression: Expression): GlslVariable | undefined {
  let whole: Expression | undefined = expression;
  while (whole?.kind === "index" || whole?.kind === "field") [whole] = whole.operands;
  return whole?.variable;
}
