import { mainOf } from "./cost.js";
import type { Preprocessed } from "./preprocessor.js";
import { logEntry, type SourceLine } from "./problems.js";
import type { ShaderSyntax } from "./syntax.js";
import type { Token } from "./tokens.js";

/** The start of the names that are added to a shader. WebGL reserves it. */
export const ADDED = "_webgl_";

/** Mesa writes "0:12(5): error: ...", NVIDIA "0(12) : error ...", and others "ERROR: 0:12: ...". */
const LOG_ENTRY =
  /^(?:(ERROR|WARNING): )?\d+(?::(\d+)(?:\(\d+\))?|\((\d+)\)) ?: (?:(?:preprocessor )?(error|warning)\b:? ?)?(.*)\n?/gm;

/** A shader as the driver gets it. */
export interface DriverCode {
  readonly text: string;
  /** Where each of its lines comes from. */
  readonly origins: readonly SourceLine[];
}

/** Gives the driver's log a browser's form, and the lines of what the author wrote. */
export function relocateLog(log: string, { origins }: DriverCode): string {
  return log.replace(
    LOG_ENTRY,
    (_, before?: string, line?: string, other?: string, after?: string, message = "") => {
      const at = origins[Number(line ?? other) - 1] ?? { source: 0, line: 0 };
      return logEntry((before ?? after)?.toUpperCase() === "WARNING" ? "WARNING" : "ERROR", { at, message });
    },
  );
}

/** Changes to a shader's tokens, by their positions. */
export class Rewrite {
  readonly #inserted = new Map<number, string>();
  readonly #replaced = new Map<number, string>();
  readonly #first: string[] = [];
  readonly #last: string[] = [];

  constructor(private readonly tokens: readonly Token[]) {}

  /** Puts code before a token, and after what was put there earlier. */
  insert(position: number, code: string): void {
    this.#inserted.set(position, `${this.#inserted.get(position) ?? ""}${code} `);
  }

  replace(position: number, code: string): void {
    this.#replaced.set(position, code);
  }

  /** Removes tokens, and returns their code. */
  cut(start: number, end: number): string {
    let code = "";
    for (let position = start; position < end; position++) {
      code += `${this.#replaced.get(position) ?? this.tokens[position]?.text} `;
      this.replace(position, "");
    }
    return code;
  }

  /** The statement sees every global, and none of `main`'s own names. */
  beforeMain(statement: string): void {
    this.#first.push(statement);
  }

  /** It runs wherever `main` returns. */
  afterMain(statement: string): void {
    this.#last.push(statement);
  }

  /**
   * Puts a space between tokens, so that none can run into the next, and gives each of the author's lines
   * one of its own. Mesa loses the number of the source in some messages, so #line would not do.
   */
  finish(
    { version, extensions, pragmas }: Omit<Preprocessed, "tokens" | "violations">,
    syntax: ShaderSyntax | undefined,
  ): DriverCode {
    if (syntax) this.#surroundMain(syntax);
    let text = [
      `#version ${version.text}`,
      ...extensions.map(({ name, behavior }) => `#extension ${name} : ${behavior}`),
      ...pragmas.map((pragma) => `#pragma ${pragma.text}`),
    ].join("\n");
    const origins = [version.at, ...extensions.map(({ at }) => at), ...pragmas];
    let previous: Token | undefined;
    for (let position = 0; position < this.tokens.length; position++) {
      const token = this.tokens[position];
      if (!token) break;
      const sameLine = token.line === previous?.line && token.source === previous.source;
      if (!sameLine) origins.push(token);
      text +=
        (sameLine ? " " : "\n") +
        (this.#inserted.get(position) ?? "") +
        (this.#replaced.get(position) ?? token.text);
      previous = token;
    }
    return {
      text: `${text}${previous ? " " : "\n"}${this.#inserted.get(this.tokens.length) ?? ""}\n`,
      origins,
    };
  }

  #surroundMain(syntax: ShaderSyntax): void {
    const main = mainOf(syntax);
    if (!main?.definition) return;
    const end = this.tokens.length;
    const first = this.#first.join(" ");
    if (this.#last.length > 0) {
      for (const position of main.mentions) this.replace(position, `${ADDED}main`);
      this.insert(end, `void main() { ${first} ${ADDED}main(); ${this.#last.join(" ")} }`);
    } else if (first) {
      // A tessellation shader may call barrier() only from a function that is named main.
      this.insert(main.definition.start, `void ${ADDED}start();`);
      this.replace(main.definition.body, `{ ${ADDED}start();`);
      this.insert(end, `void ${ADDED}start() { ${first} }`);
    }
  }
}
