// The rules by which browsers refuse a shader that a driver may accept.
import { lineAt } from "../../glsl/parser-state.js";
import type { Problem } from "../../glsl/problems.js";
import type { Expression, GlslVariable, ShaderSyntax } from "../../glsl/syntax.js";
import { componentCount, holdsArray, isArray } from "../../glsl/types.js";
import * as GL from "../constants.js";
import { checkEssl1, type ReportViolation } from "./essl1-rules.js";
import { withPageNames } from "./names.js";
import { fitsInVectors } from "./packing.js";

/** Takes the name of one of GL's limits. */
export type ReadLimit = (name: number) => number;

const MAX_STRUCT_DEPTH = 4;
/** WebGL leaves these two open. They are Chromium's. */
const MAX_EXPRESSION_DEPTH = 256;
const MAX_VARIABLE_BYTES = 65_536;
const MOST_VIOLATIONS = 20;
/** Those of GLSL ES 3.00 that Mesa takes for names. */
const RESERVED_WORD = /^image[12]D(?:Array)?Shadow$/;

export const globalsOf = ({ declarations }: ShaderSyntax): GlslVariable[] =>
  declarations.flatMap(({ variables }) => (variables[0]?.role === "global" ? variables : []));

export function findViolations(syntax: ShaderSyntax, stage: number, limit: ReadLimit): Problem[] {
  const violations: Problem[] = [];
  const report: ReportViolation = (position, message) => {
    if (violations.length < MOST_VIOLATIONS) violations.push({ at: lineAt(syntax, position), message });
  };
  if (syntax.version === 100) checkEssl1(syntax, stage === GL.VERTEX_SHADER, report);
  for (const { start, depth, isBlock, members } of syntax.structs) {
    for (const { name, position, end } of members.values())
      if (syntax.tokens[end - 2]?.text === "[") report(position, `the array ${name} must have a size`);
    if (!isBlock && depth === MAX_STRUCT_DEPTH + 1)
      report(start, `structs must not be nested more than ${MAX_STRUCT_DEPTH} deep`);
  }
  checkBlockNames(syntax, report);
  for (const [position, { text }] of syntax.tokens.entries()) {
    if (withPageNames(text).includes("__"))
      report(position, `the name ${text} must not have two underscores in a row`);
    if (syntax.version === 300 && RESERVED_WORD.test(text)) report(position, `${text} is a reserved word`);
  }
  for (const { name, position, type, qualifiers } of syntax.declarations.flatMap(
    ({ variables }) => variables,
  )) {
    if (qualifiers.storage === "uniform" || componentCount(type) * 4 <= MAX_VARIABLE_BYTES) continue;
    report(position, `${name} must not be larger than ${MAX_VARIABLE_BYTES} bytes`);
  }
  for (const expression of syntax.expressions) {
    const rule = brokenExpressionRule(expression, syntax.version, limit);
    if (rule) report(expression.position, rule);
  }
  const globals = globalsOf(syntax);
  const outputs = globals.filter(({ qualifiers }) => qualifiers.storage === "out");
  const unplaced = outputs.find(({ qualifiers }) => !qualifiers.layout.has("location"));
  if (stage === GL.FRAGMENT_SHADER && outputs.length > 1 && unplaced) {
    report(
      unplaced.position,
      `${unplaced.name} must have a layout(location), since the shader has several outputs`,
    );
  }
  const uniforms = globals.filter(({ qualifiers, used }) => used && qualifiers.storage === "uniform");
  const [first] = uniforms;
  if (first) {
    const vectors = limit(
      stage === GL.VERTEX_SHADER ? GL.MAX_VERTEX_UNIFORM_VECTORS : GL.MAX_FRAGMENT_UNIFORM_VECTORS,
    );
    if (
      !fitsInVectors(
        uniforms.map(({ type }) => type),
        vectors,
      )
    ) {
      report(first.position, `the uniforms must fit in ${vectors} vectors by WebGL's packing rules`);
    }
  }
  return violations;
}

function brokenExpressionRule(expression: Expression, version: number, limit: ReadLimit): string | undefined {
  const { kind, text, type, operands, callee, depth } = expression;
  if (depth === MAX_EXPRESSION_DEPTH + 1)
    return `an expression must not be more than ${MAX_EXPRESSION_DEPTH} operators deep`;
  if (kind === "choice" && (isArray(type) || type?.struct || type?.name === "void")) {
    return "?: must not choose between arrays, structs or void";
  }
  if (
    kind === "sequence" &&
    version > 100 &&
    operands.some((each) => holdsArray(each.type) || each.type?.name === "void")
  ) {
    return "the comma operator must not be used on void, an array or a struct that holds one";
  }
  if (kind !== "call" || callee || !text.endsWith("Offset")) return undefined;
  const offset = text === "textureOffset" || text === "textureProjOffset" ? operands[2] : operands.at(-1);
  const [least, most] = [limit(GL.MIN_PROGRAM_TEXEL_OFFSET), limit(GL.MAX_PROGRAM_TEXEL_OFFSET)];
  return offset?.value?.some((value) => value < least || value > most)
    ? `a texture offset must be from ${least} to ${most}`
    : undefined;
}

function checkBlockNames({ blocks, expressions }: ShaderSyntax, report: ReportViolation): void {
  if (blocks.length === 0) return;
  const bare = new Set<Expression | undefined>();
  for (const expression of expressions) {
    const { kind, operands, type } = expression;
    if (kind === "field" || kind === "index" || kind === "length") bare.delete(operands[0]);
    if (type?.struct?.isBlock && (kind === "name" || (kind === "index" && !isArray(type))))
      bare.add(expression);
  }
  for (const expression of bare) {
    if (expression)
      report(expression.position, `the block ${expression.type?.name} must not be used as a value`);
  }
}
