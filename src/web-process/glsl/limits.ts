// Mesa's compiler has no limits of its own: it recurses until its stack ends, and allocates until memory does.
import { GlslLimitError, type SourceLine } from "./problems.js";

export const LIMITS = {
  /** Of a shader with all that it includes, and also of what its macros produce. */
  characters: 4 * 2 ** 20,
  tokens: 1_000_000,
  /** Of brackets, statements, macro calls and included files. */
  nesting: 1000,
  /** Of the operators of one expression, each an operand of the next. */
  expressionDepth: 2000,
  callDepth: 256,
  /** Tokens that are added to `main` when each call is replaced by the function's body. */
  inlinedTokens: 1_000_000,
  /** Numbers in one variable that is not in a buffer. */
  components: 2 ** 20,
  dimensions: 16,
  overloads: 256,
  /** Of one struct, with those of the structs in it. */
  members: 2 ** 14,
  structDepth: 64,
} as const;

export function pastLimit(at: SourceLine, what: string, limit: number, remedy: string): GlslLimitError {
  return new GlslLimitError(at, `${what.replace("%", String(limit))}. ${remedy}`);
}

export function nestedTooDeeply(at: SourceLine, what: string): GlslLimitError {
  return pastLimit(at, `${what} are nested more than % deep`, LIMITS.nesting, "Use fewer levels.");
}
