// Appendix A of GLSL ES 1.00 lets an implementation refuse most loops and indices. WebGL 1 must.
import type { Expression, GlslVariable, LoopStatement, ShaderSyntax } from "../../glsl/syntax.js";
import { holdsArray, holdsOpaque, shapeOf } from "../../glsl/types.js";
import { variableOf } from "../../glsl/typing.js";

/** Takes the position of the token at fault, and the rule. */
export type ReportViolation = (position: number, rule: string) => void;

const COMPARISONS = ["<", ">", "<=", ">=", "==", "!="];

export function checkEssl1(syntax: ShaderSyntax, isVertexShader: boolean, report: ReportViolation): void {
  const indices = new Map<GlslVariable | undefined, LoopStatement>();
  for (const loop of syntax.loops) {
    const rule = brokenLoopRule(loop);
    if (rule) report(loop.start, `in WebGL 1 a for loop must ${rule}`);
    const [index] = loop.declaration?.variables ?? [];
    if (index) indices.set(index, loop);
  }
  /** The expressions that are made of constants and loop indices, and are not constant. */
  const regular = new Set<Expression>();
  const isRegular = (expression: Expression): boolean => expression.constant || regular.has(expression);
  for (const expression of syntax.expressions) {
    const { kind, text, position, operands, callee, variable } = expression;
    const [first, second] = operands;
    if (kind === "name" ? indices.has(variable) : !callee && operands.every(isRegular))
      regular.add(expression);
    for (const target of writtenBy(expression)) {
      if (position >= (indices.get(target.variable)?.body ?? Number.POSITIVE_INFINITY)) {
        report(position, `in WebGL 1 the body of a loop must not change its index, ${target.text}`);
      }
    }
    if (
      kind === "index" &&
      first &&
      second &&
      !isRegular(second) &&
      !(isVertexShader && isPlainUniform(first))
    ) {
      report(position, "in WebGL 1 an index must be made of constants and loop indices");
    }
    if ((text === "=" || text === "==" || text === "!=") && holdsArray(first?.type)) {
      report(position, `in WebGL 1 ${text} must not be used on an array, or on a struct that holds one`);
    }
  }
  for (const { variables } of syntax.declarations) {
    for (const { position, type, initializer } of variables) {
      if (initializer && holdsArray(type))
        report(position, "in WebGL 1 a struct that holds an array must not have an initialiser");
    }
  }
}

function brokenLoopRule({ declaration, condition, step }: LoopStatement): string | undefined {
  const [index, another] = declaration?.variables ?? [];
  const shape = shapeOf(index?.type);
  if (!index?.initializer?.constant || another || shape?.rows !== 1 || shape.scalar === "bool") {
    return "declare one int or float as its index, and start it at a constant";
  }
  const [compared, bound] = condition?.operands ?? [];
  if (!COMPARISONS.includes(condition?.text ?? "") || compared?.variable !== index || !bound?.constant) {
    return "compare its index with a constant";
  }
  const [stepped, amount] = step?.operands ?? [];
  const byConstant =
    step?.kind === "increment" || ((step?.text === "+=" || step?.text === "-=") && amount?.constant);
  return stepped?.variable === index && byConstant ? undefined : "step its index by a constant";
}

function writtenBy({ kind, operands, callee }: Expression): readonly Expression[] {
  if (kind === "assignment" || kind === "increment") return operands.slice(0, 1);
  return callee ? operands.filter((_, at) => callee.parameters[at]?.qualifiers.storage.endsWith("out")) : [];
}

/** Whether it is a uniform or a part of one, and holds no sampler. */
function isPlainUniform(expression: Expression): boolean {
  return (
    variableOf(expression)?.qualifiers.storage === "uniform" &&
    !(expression.type && holdsOpaque(expression.type))
  );
}
