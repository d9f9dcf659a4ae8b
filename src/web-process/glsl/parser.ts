// Parses GLSL ES 1.00 to 3.20. It accepts more than the language does, since the driver checks the rest.
import { checkCost } from "./cost.js";
import { nestedTooDeeply } from "./limits.js";
import {
  atDeclaration,
  type FunctionHeading,
  parseConditionVariable,
  parseDeclaration,
} from "./parse-declarations.js";
import { parseExpression } from "./parse-expressions.js";
import { ParserState } from "./parser-state.js";
import { type GlslError, GlslSyntaxError } from "./problems.js";
import type { Expression, ShaderSyntax, VariableDeclaration } from "./syntax.js";
import type { Token } from "./tokens.js";

/** Returns a syntax error, which the driver may explain better or not see as one. Throws what the driver must not see. */
export function parse(tokens: readonly Token[], version: number): ShaderSyntax | GlslError {
  const state = new ParserState(tokens, version);
  try {
    while (state.text) {
      const start = state.position;
      const declared = state.accept(";") ? undefined : parseDeclaration(state);
      if (declared && "function" in declared) parseBody(state, start, declared);
    }
  } catch (error) {
    // The caller's own stack may be deep.
    if (error instanceof RangeError) throw nestedTooDeeply(state.line, "brackets or statements");
    if (error instanceof GlslSyntaxError) return error;
    throw error;
  }
  checkCost(state.syntax);
  return state.syntax;
}

function parseBody(state: ParserState, start: number, heading: FunctionHeading): void {
  const scope = state.openScope();
  const body = state.position;
  state.within = heading.function;
  for (const variable of heading.parameters) state.declare(variable.name, { variable });
  parseStatement(state);
  heading.function.parameters = heading.parameters;
  heading.function.definition = { start, body, end: state.position };
  state.within = undefined;
  state.closeScope(scope);
}

/** Returns the statement if it declares variables. */
function parseStatement(state: ParserState): VariableDeclaration | undefined {
  const { text } = state;
  const hasSwitch = state.syntax.version >= 300;
  if (text === "{") parseBraces(state);
  else if (text === "if") parseIf(state);
  else if (text === "for" || text === "while" || text === "do") parseLoop(state);
  else if (hasSwitch && state.accept("switch")) {
    parseBracketed(state);
    parseBraces(state);
  } else if (hasSwitch && (text === "case" || text === "default")) {
    if (state.advance() === "case") parseExpression(state);
    state.expect(":");
  } else if (atDeclaration(state)) {
    const declared = parseDeclaration(state);
    return declared && "variables" in declared ? declared : undefined;
  } else {
    if (text === "return" || text === "break" || text === "continue" || text === "discard") state.advance();
    if (state.text !== ";") parseExpression(state);
    state.expect(";");
  }
  return undefined;
}

function parseBraces(state: ParserState): void {
  const scope = state.openScope();
  state.expect("{");
  state.descend();
  while (!state.accept("}")) parseStatement(state);
  state.ascend();
  state.closeScope(scope);
}

/** A branch, or the body of a loop. */
function parseSubstatement(state: ParserState): void {
  if (state.text === "{") {
    parseBraces(state);
    return;
  }
  const scope = state.openScope();
  state.descend();
  const declaration = parseStatement(state);
  if (declaration) state.syntax.unbraced.add(declaration);
  state.ascend();
  state.closeScope(scope);
}

function parseBracketed(state: ParserState): Expression {
  state.expect("(");
  const expression = parseExpression(state);
  state.expect(")");
  return expression;
}

function parseIf(state: ParserState): void {
  state.advance();
  parseBracketed(state);
  parseSubstatement(state);
  if (state.accept("else")) parseSubstatement(state);
}

function parseCondition(state: ParserState): Expression | undefined {
  return atDeclaration(state) ? void parseConditionVariable(state) : parseExpression(state);
}

function parseLoop(state: ParserState): void {
  const start = state.position;
  const scope = state.openScope();
  const keyword = state.advance();
  let declaration: VariableDeclaration | undefined;
  let condition: Expression | undefined;
  let step: Expression | undefined;
  if (keyword !== "do") {
    state.expect("(");
    state.descend();
    if (keyword === "for") declaration = parseStatement(state);
    state.ascend();
    if (state.text !== ";") condition = parseCondition(state);
    if (keyword === "for") state.expect(";");
    if (state.text !== ")") step = parseExpression(state);
    state.expect(")");
  }
  const body = state.position;
  parseSubstatement(state);
  if (keyword === "do") {
    state.expect("while");
    condition = parseBracketed(state);
    state.expect(";");
  }
  state.closeScope(scope);
  state.syntax.loops.push({ keyword, start, body, end: state.position, declaration, condition, step });
}
