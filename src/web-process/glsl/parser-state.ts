import { LIMITS, nestedTooDeeply } from "./limits.js";
import { FIRST_LINE, GlslSyntaxError, type SourceLine } from "./problems.js";
import type { GlslFunction, GlslVariable, ShaderSyntax, ValueType } from "./syntax.js";
import { isName, type Token } from "./tokens.js";
import { builtInType } from "./types.js";

/** What a name means. A default precision is kept under the name of its type, which nothing else can have. */
export interface Meaning {
  readonly variable?: GlslVariable;
  readonly struct?: ValueType;
  /** By the types of their parameters. */
  readonly overloads?: Map<string, GlslFunction>;
  readonly precision?: string;
}

export function lineAt({ tokens }: ShaderSyntax, position: number): SourceLine {
  return tokens[position] ?? tokens.at(-1) ?? FIRST_LINE;
}

/** Where the parser is, and which names are in scope there. */
export class ParserState {
  readonly syntax: ShaderSyntax;
  position = 0;
  /** The text of the token at `position`. Empty at the end. */
  text: string;
  /** The function whose body is being read. */
  within: GlslFunction | undefined;
  readonly #tokens: readonly Token[];
  readonly #meanings = new Map<string, Meaning>();
  /** What each declaration in an open scope has hidden, to be put back when the scope ends. */
  readonly #hidden: [string, Meaning | undefined][] = [];
  readonly #types = new Map<string, ValueType | undefined>();
  #nesting = 0;

  constructor(tokens: readonly Token[], version: number) {
    this.#tokens = tokens;
    this.text = this.peek(0);
    this.syntax = {
      version,
      tokens,
      expressions: [],
      declarations: [],
      unbraced: new Set(),
      structs: [],
      blocks: [],
      defaults: [],
      functions: [],
      loops: [],
    };
  }

  get line(): SourceLine {
    return lineAt(this.syntax, this.position);
  }

  peek(offset: number): string {
    return this.#tokens[this.position + offset]?.text ?? "";
  }

  /** Returns the text that it passes. */
  advance(): string {
    const { text } = this;
    this.position++;
    this.text = this.peek(0);
    return text;
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`'${text}'`);
  }

  expectName(): string {
    if (!isName(this.text)) throw this.unexpected("a name");
    return this.advance();
  }

  unexpected(wanted: string): GlslSyntaxError {
    return new GlslSyntaxError(
      this.line,
      `syntax error: expected ${wanted}, found ${this.text ? `'${this.text}'` : "the end"}`,
    );
  }

  /** Call it before reading something that can hold its own kind, and `ascend` after. */
  descend(): void {
    if (++this.#nesting > LIMITS.nesting) throw nestedTooDeeply(this.line, "brackets or statements");
  }

  ascend(): void {
    this.#nesting--;
  }

  meaningOf(name: string): Meaning | undefined {
    return this.#meanings.get(name);
  }

  declare(name: string, meaning: Meaning): void {
    this.#hidden.push([name, this.#meanings.get(name)]);
    this.#meanings.set(name, meaning);
  }

  /** Pass the result to `closeScope`. */
  openScope(): number {
    return this.#hidden.length;
  }

  closeScope(scope: number): void {
    for (const [name, meaning] of this.#hidden.splice(scope).reverse()) {
      if (meaning) this.#meanings.set(name, meaning);
      else this.#meanings.delete(name);
    }
  }

  typeNamed(word: string): ValueType | undefined {
    if (!this.#types.has(word)) this.#types.set(word, builtInType(word, this.syntax.version));
    return this.#types.get(word) ?? this.#meanings.get(word)?.struct;
  }
}
