import { LIMITS, nestedTooDeeply, pastLimit } from "./limits.js";
import { GlslError } from "./problems.js";
import { isName, type Token, tokenAt } from "./tokens.js";

export interface Macro {
  /** The index of each by its name. Undefined if the macro takes no brackets. */
  readonly parameters: ReadonlyMap<string, number> | undefined;
  readonly body: readonly Token[];
  /** The body as it was written, to tell whether a second definition is the same. */
  readonly spelling: string;
  expanding: boolean;
}

/** The macros of one shader, and what expanding them has cost. */
export class MacroTable extends Map<string, Macro> {
  #tokens = 0;
  #characters = 0;
  /** The use of a macro in the shader's own text that is being expanded. */
  outermost: Token | undefined;

  charge(token: Token): void {
    this.#characters += token.text.length;
    if (++this.#tokens <= LIMITS.tokens && this.#characters <= LIMITS.characters) return;
    const use = this.outermost ?? token;
    const [unit, limit] =
      this.#tokens > LIMITS.tokens ? ["tokens", LIMITS.tokens] : ["characters", LIMITS.characters];
    throw pastLimit(
      use,
      `with ${use.text}, macros expand to more than % ${unit}`,
      limit,
      "Use a loop or a function in their place.",
    );
  }
}

interface Expansion {
  readonly tokens: readonly Token[];
  readonly macro: Macro | undefined;
  next: number;
}

/** Reads tokens with their macros expanded, by the rules of C++ less # and ##. */
export class MacroExpander {
  readonly #stack: Expansion[] = [];

  /** @param depth How many macros' arguments these tokens lie in. */
  constructor(
    private readonly macros: MacroTable,
    private readonly pull: () => Token | undefined,
    private readonly depth = 0,
  ) {}

  static over(macros: MacroTable, tokens: readonly Token[], depth = 0): MacroExpander {
    let next = 0;
    return new MacroExpander(macros, () => tokens[next++], depth);
  }

  next(): Token | undefined {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token && !token.final ? this.macros.get(token.text) : undefined;
      if (!token || !macro) return token;
      if (token.text === "__LINE__") return tokenAt(String(token.line), token);
      if (token.text === "__FILE__") return tokenAt(String(token.source), token);
      if (this.depth === 0 && this.#stack.length === 0) this.macros.outermost = token;
      const given = macro.parameters ? this.#readArguments(token, macro.parameters.size) : [];
      if (!given) return token;
      this.#stack.push({ tokens: this.#substitute(token, macro, given), macro, next: 0 });
      macro.expanding = true;
    }
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  nextUnexpanded(): Token | undefined {
    let token: Token | undefined;
    while (!token) {
      const top = this.#stack.at(-1);
      if (!top) break;
      token = top.tokens[top.next++];
      if (token) break;
      if (top.macro) top.macro.expanding = false;
      this.#stack.pop();
    }
    if (!token && this.depth === 0) return this.pull();
    token ??= this.pull();
    return token && isName(token.text) && this.macros.get(token.text)?.expanding
      ? tokenAt(token.text, token, true)
      : token;
  }

  /** Undefined if no bracket follows the name. */
  #readArguments(use: Token, count: number): Token[][] | undefined {
    const open = this.nextUnexpanded();
    if (open?.text !== "(") {
      if (open) this.#stack.push({ tokens: [open], macro: undefined, next: 0 });
      return undefined;
    }
    let current: Token[] = [];
    const given = [current];
    for (let depth = 0; ; ) {
      const token = this.nextUnexpanded();
      if (!token) throw new GlslError(use, `the arguments of the macro ${use.text} are not closed`);
      this.macros.charge(token);
      if (token.text === "(") depth++;
      else if (token.text === ")" && depth-- === 0) break;
      if (token.text === "," && depth === 0) {
        current = [];
        given.push(current);
      } else current.push(token);
    }
    if (given.length === count || (count === 0 && given.length === 1 && current.length === 0)) return given;
    throw new GlslError(use, `the macro ${use.text} takes ${count} arguments, and is given ${given.length}`);
  }

  #substitute(use: Token, { parameters, body }: Macro, given: readonly Token[][]): Token[] {
    if (this.depth > LIMITS.nesting) throw nestedTooDeeply(use, "macro calls");
    const expanded: Token[][] = [];
    const tokens: Token[] = [];
    this.macros.charge(use);
    for (const token of body) {
      this.macros.charge(token);
      const index = parameters?.get(token.text);
      if (index === undefined) {
        tokens.push(tokenAt(token.text, use));
        continue;
      }
      expanded[index] ??= MacroExpander.over(this.macros, given[index] ?? [], this.depth + 1).rest();
      for (const part of expanded[index]) {
        this.macros.charge(part);
        tokens.push(part);
      }
    }
    return tokens;
  }
}
