import { builtInResultType, builtInVariableType, isBuiltInConstant, readsTexture } from "./built-ins.js";
import { fold } from "./folding.js";
import { LIMITS, pastLimit } from "./limits.js";
import { lineAt, type ParserState } from "./parser-state.js";
import type { Expression, ValueType } from "./syntax.js";
import { integerValue, isName, PRECEDENCE } from "./tokens.js";
import { arrayOf, numericType } from "./types.js";
import { binaryType, chooseOverload, fieldType, indexedType } from "./typing.js";

const ASSIGNMENTS = new Set(["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^="]);
const PREFIXES = new Set(["+", "-", "!", "~", "++", "--"]);
const FLOAT = /^(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][+-]?\d+)?[fF]?$/;
const NO_OPERANDS: readonly Expression[] = [];

type Details = Partial<Pick<Expression, "constant" | "value" | "variable" | "callee">>;

function add(
  state: ParserState,
  kind: Expression["kind"],
  position: number,
  operands: readonly Expression[],
  type: ValueType | undefined,
  details?: Details,
): Expression {
  const text = state.syntax.tokens[position]?.text ?? "";
  let depth = 1;
  let constant = kind !== "assignment" && kind !== "increment";
  for (const operand of operands) {
    depth = Math.max(depth, operand.depth + 1);
    constant &&= operand.constant;
  }
  if (depth > LIMITS.expressionDepth) {
    throw pastLimit(
      lineAt(state.syntax, position),
      "an expression has more than % operators in a row",
      LIMITS.expressionDepth,
      "Use a loop, or split it into statements.",
    );
  }
  constant = details?.constant ?? constant;
  const value = details?.value ?? (constant ? fold({ kind, text, operands }, type) : undefined);
  const expression = {
    kind,
    text,
    position,
    operands,
    depth,
    type,
    constant,
    value,
    variable: details?.variable,
    callee: details?.callee,
  };
  state.syntax.expressions.push(expression);
  return expression;
}

export function parseExpression(state: ParserState): Expression {
  let left = parseAssignment(state);
  while (state.text === ",") {
    const { position } = state;
    state.advance();
    const right = parseAssignment(state);
    const constant = state.syntax.version === 100 && left.constant && right.constant;
    left = add(state, "sequence", position, [left, right], right.type, { constant });
  }
  return left;
}

/** An expression with no comma outside its brackets. */
export function parseAssignment(state: ParserState): Expression {
  state.descend();
  let result = parseBinary(state, 1);
  const { position } = state;
  if (state.accept("?")) {
    const chosen = parseExpression(state);
    state.expect(":");
    const other = parseAssignment(state);
    result = add(state, "choice", position, [result, chosen, other], chosen.type ?? other.type);
  } else if (ASSIGNMENTS.has(state.text)) {
    state.advance();
    result = add(state, "assignment", position, [result, parseAssignment(state)], result.type);
  }
  state.ascend();
  return result;
}

/** Any number of `[size]` or `[]`. */
export function parseSizes(state: ParserState): (number | undefined)[] {
  const sizes: (number | undefined)[] = [];
  while (state.accept("[")) {
    sizes.push(state.text === "]" ? undefined : parseExpression(state).value?.[0]);
    state.expect("]");
    if (sizes.length > LIMITS.dimensions) {
      throw pastLimit(state.line, "an array has more than % dimensions", LIMITS.dimensions, "Use fewer.");
    }
  }
  return sizes;
}

function parseBinary(state: ParserState, least: number): Expression {
  let left = parseUnary(state);
  for (;;) {
    const { position, text } = state;
    const precedence = PRECEDENCE.get(text) ?? 0;
    if (precedence < least) return left;
    state.advance();
    state.descend();
    const right = parseBinary(state, precedence + 1);
    state.ascend();
    left = add(state, "binary", position, [left, right], binaryType(text, left.type, right.type));
  }
}

function parseUnary(state: ParserState): Expression {
  const first = state.position;
  while (PREFIXES.has(state.text)) state.advance();
  const last = state.position - 1;
  let result = parseSuffixes(state, parsePrimary(state));
  for (let position = last; position >= first; position--) {
    const kind = state.syntax.tokens[position]?.text.length === 2 ? "increment" : "unary";
    result = add(state, kind, position, [result], result.type);
  }
  return result;
}

function parseSuffixes(state: ParserState, primary: Expression): Expression {
  for (let result = primary; ; ) {
    const { position } = state;
    if (state.accept("[")) {
      const index = parseExpression(state);
      state.expect("]");
      result = add(state, "index", position, [result, index], indexedType(result.type));
    } else if (state.accept("++") || state.accept("--")) {
      result = add(state, "increment", position, [result], result.type);
    } else if (state.accept(".")) {
      const name = state.expectName();
      if (name === "length" && state.accept("(")) {
        state.expect(")");
        const [size] = result.type?.sizes ?? [];
        const value = size === undefined ? undefined : [size];
        result = add(state, "length", position + 1, [result], numericType("int"), { constant: true, value });
      } else result = add(state, "field", position + 1, [result], fieldType(result.type, name));
    } else return result;
  }
}

function parsePrimary(state: ParserState): Expression {
  const { position, text } = state;
  if (state.accept("(")) {
    const inner = parseExpression(state);
    state.expect(")");
    return inner;
  }
  if (!isName(text) || text === "true" || text === "false") return parseLiteral(state);
  state.advance();
  const constructed = state.typeNamed(text);
  if (constructed) {
    const sizes = parseSizes(state);
    const given = parseArguments(state);
    const type = arrayOf(
      constructed,
      sizes.map((size, axis) => size ?? (axis === 0 ? given.length : given[0]?.type?.sizes[axis - 1])),
    );
    return add(state, "constructor", position, given, type);
  }
  if (state.text === "(") return parseCall(state, text, position);
  const variable = state.meaningOf(text)?.variable;
  if (!variable) {
    return add(state, "name", position, NO_OPERANDS, builtInVariableType(text), {
      constant: isBuiltInConstant(text),
    });
  }
  variable.used = true;
  const constant = variable.qualifiers.storage === "const" && variable.role !== "parameter";
  const value = constant ? variable.initializer?.value : undefined;
  return add(state, "name", position, NO_OPERANDS, variable.type, { variable, constant, value });
}

function parseLiteral(state: ParserState): Expression {
  const { position, text } = state;
  const integer = integerValue(text);
  const isFloat = integer === undefined && FLOAT.test(text);
  if (integer === undefined && !isFloat && !isName(text)) throw state.unexpected("an expression");
  state.advance();
  const scalar = isFloat ? "float" : integer === undefined ? "bool" : /[uU]$/.test(text) ? "uint" : "int";
  const value = isFloat ? Math.fround(Number.parseFloat(text)) : (integer ?? Number(text === "true"));
  return add(state, "literal", position, NO_OPERANDS, numericType(scalar), {
    value: [scalar === "int" ? value | 0 : value],
  });
}

function parseArguments(state: ParserState): Expression[] {
  const given: Expression[] = [];
  state.expect("(");
  if (state.peek(1) === ")") state.accept("void");
  while (!state.accept(")")) {
    if (given.length > 0) state.expect(",");
    given.push(parseAssignment(state));
  }
  return given;
}

function parseCall(state: ParserState, name: string, position: number): Expression {
  const given = parseArguments(state);
  const overloads = state.meaningOf(name)?.overloads;
  if (overloads && overloads.size > LIMITS.overloads) {
    throw pastLimit(
      state.line,
      `${name} has more than % overloads`,
      LIMITS.overloads,
      "Give them several names.",
    );
  }
  const callee = overloads && chooseOverload(overloads.values(), given);
  if (callee) {
    state.within?.calls.push(callee);
    return add(state, "call", position, given, callee.returns, { callee, constant: false });
  }
  const type = builtInResultType(
    name,
    given.map((argument) => argument.type),
  );
  return add(
    state,
    "call",
    position,
    given,
    type,
    readsTexture(name) || given.length === 0 ? { constant: false } : undefined,
  );
}
