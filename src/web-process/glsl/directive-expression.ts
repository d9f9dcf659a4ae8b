import { applyToInteger, applyToIntegers } from "./integers.js";
import { LIMITS, nestedTooDeeply } from "./limits.js";
import { MacroExpander, type MacroTable } from "./macros.js";
import { GlslError } from "./problems.js";
import { integerValue, isName, PRECEDENCE, type Token } from "./tokens.js";

/** The integer expressions that follow #if, #elif or #line. */
export class DirectiveExpression {
  readonly #tokens: MacroExpander;
  #token: Token | undefined;
  /** Whether a macro has produced the operator `defined`. */
  hidesDefined = false;
  readonly #written: ReadonlySet<Token>;

  constructor(
    private readonly macros: MacroTable,
    private readonly directive: Token,
    tokens: readonly Token[],
  ) {
    this.#tokens = MacroExpander.over(macros, tokens);
    this.#written = new Set(tokens);
    this.#advance();
  }

  get ended(): boolean {
    return !this.#token;
  }

  read(): number {
    return this.#binary(1, true, 0);
  }

  checkEnded(): void {
    if (this.#token) throw this.#unexpected(this.#token);
  }

  #advance(): void {
    this.#token = this.#tokens.next();
  }

  /** Where `counts` is false, && or || has decided already, and a name need not be defined. */
  #binary(least: number, counts: boolean, depth: number): number {
    let left = this.#unary(counts, depth);
    for (;;) {
      const operator = this.#token?.text ?? "";
      const precedence = operator === "^^" ? 0 : (PRECEDENCE.get(operator) ?? 0);
      if (precedence < least) return left;
      this.#advance();
      const decided = operator === (left ? "||" : "&&");
      const result = applyToIntegers(
        operator,
        left,
        this.#binary(precedence + 1, counts && !decided, depth + 1),
      );
      if (result === undefined && counts)
        throw new GlslError(this.directive, `#${this.directive.text} divides by zero`);
      left = result ?? 0;
    }
  }

  #unary(counts: boolean, depth: number): number {
    const token = this.#token;
    if (!token) throw this.#unexpected(token);
    if (depth > LIMITS.nesting) throw nestedTooDeeply(token, "operators");
    if (token.text === "defined") {
      this.hidesDefined ||= !this.#written.has(token);
      return this.#defined();
    }
    this.#advance();
    if (token.text === "(") {
      const value = this.#binary(1, counts, depth + 1);
      if (this.#token?.text !== ")") throw this.#unexpected(this.#token);
      this.#advance();
      return value;
    }
    if (/^[-+~!]$/.test(token.text)) return applyToInteger(token.text, this.#unary(counts, depth + 1)) ?? 0;
    if (isName(token.text)) {
      if (!counts) return 0;
      throw new GlslError(token, `${token.text} is not defined, and GLSL ES does not take that for 0`);
    }
    const value = integerValue(token.text);
    if (value === undefined) throw this.#unexpected(token);
    return value;
  }

  #defined(): number {
    const first = this.#tokens.nextUnexpanded();
    const name = first?.text === "(" ? this.#tokens.nextUnexpanded() : first;
    if (!name || !isName(name.text)) throw this.#unexpected(name);
    const close = name === first ? undefined : this.#tokens.nextUnexpanded();
    if (name !== first && close?.text !== ")") throw this.#unexpected(close);
    this.#advance();
    return Number(this.macros.has(name.text));
  }

  #unexpected(token: Token | undefined): GlslError {
    const found = token ? `'${token.text}'` : "end of the line";
    return new GlslError(this.directive, `unexpected ${found} in #${this.directive.text}`);
  }
}
