// Refuses a short shader that would grow huge inside the driver, which inlines every call and gives each
// element of a variable its own storage.
import { LIMITS, pastLimit } from "./limits.js";
import { lineAt } from "./parser-state.js";
import type { GlslFunction, GlslVariable, ShaderSyntax } from "./syntax.js";
import { componentCount, elementCount } from "./types.js";

export function checkCost(syntax: ShaderSyntax): void {
  const checkSize = ({ name, position }: GlslVariable, components: number): void => {
    if (components <= LIMITS.components) return;
    throw pastLimit(
      lineAt(syntax, position),
      `${name} holds more than % numbers`,
      LIMITS.components,
      "Keep them in a buffer or a texture.",
    );
  };
  const variables = [
    syntax.declarations.flatMap((declaration) => declaration.variables),
    syntax.functions.flatMap(({ parameters }) => parameters),
    syntax.blocks.flatMap(({ qualifiers, struct }) =>
      qualifiers.storage === "buffer" ? [] : [...struct.members.values()],
    ),
  ].flat();
  for (const variable of variables) checkSize(variable, componentCount(variable.type));
  for (const { instance } of syntax.blocks) if (instance) checkSize(instance, elementCount(instance.type));
  checkCalls(syntax);
}

export const mainOf = ({ functions }: ShaderSyntax): GlslFunction | undefined =>
  functions.find(
    ({ name, parameters, returns }) => name === "main" && parameters.length === 0 && returns.name === "void",
  );

function checkCalls(syntax: ShaderSyntax): void {
  const main = mainOf(syntax);
  if (!main) return;
  const at = lineAt(syntax, main.mentions.at(-1) ?? 0);
  const costs = new Map<GlslFunction, { size: number; depth: number }>();
  const tooDeep = (): Error =>
    pastLimit(at, "calls are nested more than % deep", LIMITS.callDepth, "Use a loop.");
  const costOf = (called: GlslFunction, callers: number): { size: number; depth: number } => {
    const known = costs.get(called);
    if (known) return known;
    if (callers > LIMITS.callDepth) throw tooDeep();
    // Recursion finds this entry before it is filled, and is for the driver to refuse.
    const cost = { size: 0, depth: 0 };
    costs.set(called, cost);
    const inner = called.calls.map((callee) => costOf(callee, callers + 1));
    const { body = 0, end = 0 } = called.definition ?? {};
    cost.size = inner.reduce((sum, { size }) => sum + size, end - body);
    cost.depth = inner.reduce((deepest, { depth }) => Math.max(deepest, depth + 1), 0);
    return cost;
  };
  const { size, depth } = costOf(main, 0);
  if (depth > LIMITS.callDepth) throw tooDeep();
  if (size - syntax.tokens.length <= LIMITS.inlinedTokens) return;
  throw pastLimit(
    at,
    "with each call replaced by its function, as the driver does, main grows by more than % tokens",
    LIMITS.inlinedTokens,
    "Call a function from one loop instead of from many places.",
  );
}
