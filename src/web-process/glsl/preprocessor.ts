// The preprocessor of GLSL ES 1.00 to 3.20, and #include.
import { DirectiveExpression } from "./directive-expression.js";
import { LIMITS, nestedTooDeeply, pastLimit } from "./limits.js";
import { type Macro, MacroExpander, MacroTable } from "./macros.js";
import { FIRST_LINE, GlslError, type Problem, type SourceLine } from "./problems.js";
import { countBreaks, isName, logicalLines, type Token, tokenAt, tokenize } from "./tokens.js";

export interface IncludedFile {
  readonly source: number;
  readonly text: string;
}

export interface PreprocessOptions {
  /** For a text with no #version: "100" or "310 es", for example. */
  readonly defaultVersion: string;
  readonly maxNameLength: number;
  /** The extensions that the shader may enable. Each is also a macro. */
  readonly extensions: Iterable<string>;
  /** Finds a file from the one numbered `from`, or says why it cannot. Without it there is no #include. */
  include?(name: string, from: number): IncludedFile | string;
}

export interface ExtensionDirective {
  readonly at: SourceLine;
  readonly name: string;
  readonly behavior: string;
  /** How many tokens of code come before it. */
  readonly position: number;
}

export interface Preprocessed {
  /** What follows #version, and the number in that. */
  readonly version: { readonly at: SourceLine; readonly text: string; readonly number: number };
  readonly extensions: readonly ExtensionDirective[];
  readonly pragmas: readonly Token[];
  readonly tokens: readonly Token[];
  /** What browsers refuse, and some drivers let pass. */
  readonly violations: readonly Problem[];
}

interface OpenFile {
  readonly lines: readonly string[];
  /** As it was included, whatever #line has said since. */
  readonly id: number;
  /** How many conditionals were open when it began. */
  readonly conditionals: number;
  next: number;
  source: number;
  line: number;
}

interface Conditional {
  readonly at: Token;
  /** "done" once a branch has been taken, or if the whole of it is skipped. */
  state: "taking" | "seeking" | "done";
  hasElse: boolean;
}

const PREDEFINED = ["__LINE__", "__FILE__", "__VERSION__", "GL_ES", "GL_FRAGMENT_PRECISION_HIGH"];
const DIRECTIVE = /^[ \t\v\f\r]*#/;
const NO_TOKENS: readonly Token[] = [];

export function preprocess(text: string, options: PreprocessOptions): Preprocessed {
  return new Preprocessor(text, options).run();
}

class Preprocessor {
  readonly #macros = new MacroTable();
  readonly #files: OpenFile[] = [];
  readonly #once = new Set<number>();
  readonly #conditionals: Conditional[] = [];
  readonly #tokens: Token[] = [];
  readonly #extensions: ExtensionDirective[] = [];
  readonly #pragmas: Token[] = [];
  readonly #violations: Problem[] = [];
  #version: Preprocessed["version"];
  #begun = false;
  #characters = 0;
  #line = NO_TOKENS;
  #next = 0;

  constructor(
    text: string,
    private readonly options: PreprocessOptions,
  ) {
    for (const name of [...PREDEFINED, ...options.extensions]) this.#predefine(name, "1");
    this.#version = this.#setVersion(FIRST_LINE, options.defaultVersion);
    this.#open({ source: 0, text }, FIRST_LINE);
  }

  run(): Preprocessed {
    const tokens = this.#tokens;
    const expander = new MacroExpander(this.#macros, () => this.#line[this.#next++] ?? this.#readLine());
    for (let token = expander.next(); token; token = expander.next()) {
      if (tokens.push(token) > LIMITS.tokens) {
        throw pastLimit(
          token,
          "the shader has more than % tokens",
          LIMITS.tokens,
          "Put its data in a buffer or a texture.",
        );
      }
      if (token.text.length <= 2 && /[^\t-\r -~]|["#$'@\\`]/.test(token.text)) {
        const code = token.text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
        throw new GlslError(
          token,
          `GLSL has no ${/[!-~]/.test(token.text) ? `'${token.text}'` : `character U+${code}`} here`,
        );
      }
    }
    const [extensions, pragmas, violations] = [this.#extensions, this.#pragmas, this.#violations];
    return { version: this.#version, extensions, pragmas, tokens, violations };
  }

  #predefine(name: string, value: string): void {
    const body = [tokenAt(value, FIRST_LINE)];
    this.#macros.set(name, { parameters: undefined, body, spelling: value, expanding: false });
  }

  #setVersion(at: SourceLine, text: string): Preprocessed["version"] {
    const number = Number.parseInt(text, 10);
    this.#predefine("__VERSION__", String(number));
    return { at, text, number };
  }

  #open({ source, text }: IncludedFile, at: SourceLine): void {
    this.#characters += text.length + 1;
    if (this.#characters > LIMITS.characters + 1) {
      throw pastLimit(
        at,
        "the shader is longer than % characters",
        LIMITS.characters,
        "Put its data in a buffer or a texture.",
      );
    }
    const conditionals = this.#conditionals.length;
    this.#files.push({
      lines: logicalLines(text, source),
      id: source,
      conditionals,
      next: 0,
      source,
      line: 1,
    });
  }

  get #skipping(): boolean {
    return (this.#conditionals.at(-1)?.state ?? "taking") !== "taking";
  }

  /** Obeys directives as far as the next line of code, and returns its first token. */
  #readLine(): Token | undefined {
    for (let file = this.#files.at(-1); file; file = this.#files.at(-1)) {
      const text = file.lines[file.next++];
      if (text === undefined) {
        const open = this.#conditionals[file.conditionals];
        if (open) throw new GlslError(open.at, `#${open.at.text} has no #endif`);
        this.#files.pop();
        continue;
      }
      const isDirective = DIRECTIVE.test(text);
      const tokens = isDirective || !this.#skipping ? tokenize(text, file) : NO_TOKENS;
      file.line += 1 + countBreaks(text);
      if (tokens.length === 0) continue;
      if (text.length > this.options.maxNameLength && !this.#skipping) this.#checkLengths(tokens);
      const [first, name] = tokens;
      if (isDirective && name && first?.text === "#") this.#obey(name, tokens.slice(2), text, file);
      this.#begun = true;
      if (isDirective && (first?.text === "#" || this.#skipping)) continue;
      this.#line = tokens;
      this.#next = 1;
      return first;
    }
    return undefined;
  }

  #checkLengths(tokens: readonly Token[]): void {
    const { maxNameLength } = this.options;
    const long = tokens.find(({ text }) => text.length > maxNameLength);
    if (long) throw new GlslError(long, `a name is longer than ${maxNameLength} characters`);
  }

  #obey(name: Token, rest: readonly Token[], line: string, file: OpenFile): void {
    if (/^(?:if|ifdef|ifndef|elif|else|endif)$/.test(name.text)) this.#branch(name, rest, file);
    else if (this.#skipping) return;
    else if (name.text === "define") this.#define(name, rest, line);
    else if (name.text === "undef") this.#macros.delete(this.#changedName(name, this.#onlyName(name, rest)));
    else if (name.text === "error") throw new GlslError(name, line.replace(/\s+/g, " ").trim().slice(0, 500));
    else if (name.text === "extension") this.#extension(name, rest);
    else if (name.text === "line") this.#renumber(name, rest, file);
    else if (name.text === "pragma") this.#pragma(name, rest, file);
    else if (name.text === "include" && this.options.include) this.#include(name, line, file);
    else if (name.text !== "version") throw new GlslError(name, `#${name.text} is not a directive of GLSL`);
    else if (this.#begun) throw new GlslError(name, "#version must come before anything else");
    else {
      const text = rest.map((token) => token.text).join(" ");
      if (!/^\d{3}(?: [a-z]+)?$/.test(text))
        throw new GlslError(name, "#version takes a number, as in #version 300 es");
      this.#version = this.#setVersion(name, text);
    }
  }

  #branch(name: Token, rest: readonly Token[], file: OpenFile): void {
    const holds = (): boolean => {
      if (name.text === "else") return true;
      if (name.text.endsWith("def"))
        return this.#macros.has(this.#onlyName(name, rest).text) === (name.text === "ifdef");
      const expression = new DirectiveExpression(this.#macros, name, rest);
      const value = expression.read();
      expression.checkEnded();
      if (expression.hidesDefined)
        this.#violations.push({ at: name, message: "a macro must not expand to `defined`" });
      return value !== 0;
    };
    if (name.text.startsWith("if")) {
      this.#conditionals.push({
        at: name,
        hasElse: false,
        state: this.#skipping ? "done" : holds() ? "taking" : "seeking",
      });
      return;
    }
    const open = this.#conditionals.length > file.conditionals ? this.#conditionals.at(-1) : undefined;
    if (!open) throw new GlslError(name, `#${name.text} has no #if`);
    const withinSkipped = (this.#conditionals.at(-2)?.state ?? "taking") !== "taking";
    if (name.text !== "elif" && !withinSkipped) this.#checkNoMore(name, rest);
    if (name.text === "endif") this.#conditionals.pop();
    else if (open.hasElse) throw new GlslError(name, `#${name.text} follows #else`);
    else open.state = open.state !== "seeking" ? "done" : holds() ? "taking" : "seeking";
    open.hasElse = name.text === "else";
  }

  #checkNoMore(directive: Token, [extra]: readonly Token[]): void {
    if (extra) throw new GlslError(extra, `unexpected '${extra.text}' after #${directive.text}`);
  }

  #onlyName(directive: Token, [name, ...more]: readonly Token[]): Token {
    if (!name || !isName(name.text))
      throw new GlslError(directive, `#${directive.text} needs the name of a macro`);
    this.#checkNoMore(directive, more);
    return name;
  }

  #changedName(directive: Token, { text }: Token): string {
    if (text === "defined" || text.startsWith("GL_") || PREDEFINED.includes(text)) {
      throw new GlslError(directive, `the macro name ${text} is reserved`);
    }
    return text;
  }

  #define(directive: Token, rest: readonly Token[], line: string): void {
    const name = this.#changedName(directive, this.#onlyName(directive, rest.slice(0, 1)));
    const written = line.slice(line.indexOf(name, line.indexOf("define") + "define".length) + name.length);
    const takesArguments = /^\r*\(/.test(written);
    const close = takesArguments ? rest.findIndex(({ text }) => text === ")") : 0;
    const list = rest.slice(2, Math.max(close, 2)).map(({ text }) => text);
    const parameters = new Map(list.filter((_, at) => at % 2 === 0).map((text, index) => [text, index]));
    const wellFormed = list.every((text, at) => (at % 2 === 0 ? isName(text) : text === ","));
    if (close < 0 || !wellFormed || parameters.size !== (list.length && (list.length + 1) / 2)) {
      throw new GlslError(
        directive,
        `the parameters of ${name} must be different names, with commas between them`,
      );
    }
    const body = written.slice(takesArguments ? written.indexOf(")") + 1 : 0);
    const macro: Macro = {
      parameters: takesArguments ? parameters : undefined,
      body: rest.slice(close + 1),
      spelling: `${takesArguments ? `(${list.join("")})` : ""} ${body.trim().replace(/\s+/g, " ")}`,
      expanding: false,
    };
    const earlier = this.#macros.get(name)?.spelling ?? macro.spelling;
    if (earlier !== macro.spelling) {
      const message = `the macro ${name} is defined again, differently`;
      if (earlier.replaceAll(" ", "") !== macro.spelling.replaceAll(" ", ""))
        throw new GlslError(directive, message);
      this.#violations.push({ at: directive, message });
    }
    this.#macros.set(name, macro);
  }

  #extension(at: Token, rest: readonly Token[]): void {
    const written = rest.map(({ text }) => text).join(" ");
    const [, name, behavior] = /^([A-Za-z_]\w*) : (require|enable|warn|disable)$/.exec(written) ?? [];
    if (!name || !behavior)
      throw new GlslError(at, "#extension takes a name, a colon, and require, enable, warn or disable");
    if (name === "all" && (behavior === "require" || behavior === "enable")) {
      throw new GlslError(at, `#extension all cannot have the behaviour ${behavior}`);
    }
    if (this.#tokens.length > 0 && this.#version.number !== 100)
      throw new GlslError(at, "#extension must come before any code");
    this.#extensions.push({ at, name, behavior, position: this.#tokens.length });
  }

  #renumber(directive: Token, rest: readonly Token[], file: OpenFile): void {
    const expression = new DirectiveExpression(this.#macros, directive, rest);
    file.line = expression.read();
    if (!expression.ended) file.source = expression.read();
    expression.checkEnded();
  }

  #pragma(at: Token, rest: readonly Token[], file: OpenFile): void {
    const text = rest.map((token) => token.text).join(" ");
    if (text === "once") this.#once.add(file.id);
    else if (/^[\w (),]+$/.test(text)) this.#pragmas.push(tokenAt(text, at));
  }

  #include(at: Token, line: string, file: OpenFile): void {
    const [, name] = /^\s*#\s*include\s*["<]([^">]+)[">]\s*$/.exec(line) ?? [];
    if (!name) throw new GlslError(at, '#include takes the name of a file, as in #include "noise.glsl"');
    const included = this.options.include?.(name, file.id) ?? "";
    if (typeof included === "string") throw new GlslError(at, included);
    if (this.#once.has(included.source)) return;
    if (this.#files.length > LIMITS.nesting) throw nestedTooDeeply(at, `files that include ${name}`);
    this.#open(included, at);
  }
}
