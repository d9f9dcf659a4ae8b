import { GlslError, type SourceLine } from "./problems.js";

export interface Token extends SourceLine {
  readonly text: string;
  /** Set on the name of a macro that was found inside its own expansion, and so is never expanded. */
  readonly final: boolean;
}

/** Stands for a line break that counts as a line but does not end a directive. */
const SOFT_BREAK = "\r";
const CONTINUED = /(?:\\\n[^\s\\]*)+/g;
const COMMENT = /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;
const TOKEN =
  /[A-Za-z_]\w*|0[xX]\w*|\.?\d[\w.]*(?:(?<=[eE])[+-]\w+)?|(?:<<|>>|[-+*/%<>=!&|^])=|([-+<>&|^#])\1|[^ \t\v\f]/g;

export const tokenAt = (text: string, { source, line }: SourceLine, final = false): Token => ({
  text,
  source,
  line,
  final,
});

export function isName(text: string): boolean {
  const code = text.charCodeAt(0) | 0x20;
  return (code >= 0x61 && code <= 0x7a) || text[0] === "_";
}

export function countBreaks(line: string): number {
  let count = 0;
  for (let at = line.indexOf(SOFT_BREAK); at >= 0; at = line.indexOf(SOFT_BREAK, at + 1)) count++;
  return count;
}

/** The lines as the preprocessor sees them: joined where they are continued, and without comments. */
export function logicalLines(text: string, source: number): string[] {
  const plain = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  const joined = plain.includes("\\\n") ? plain.replace(CONTINUED, joinLines) : plain;
  if (!joined.includes("//") && !joined.includes("/*")) return joined.split("\n");
  const blank = (comment: string, at: number): string => {
    if (comment[1] === "*" && (comment.length < 4 || !comment.endsWith("*/"))) {
      const line = joined.slice(0, at).split(/[\r\n]/).length;
      throw new GlslError({ source, line }, "the comment is not closed");
    }
    return ` ${comment.replace(/[^\r\n]+/g, "").replaceAll("\n", SOFT_BREAK)}`;
  };
  return joined.replace(COMMENT, blank).split("\n");
}

function joinLines(continued: string): string {
  const parts = continued.split("\\\n");
  return parts.join("") + SOFT_BREAK.repeat(parts.length - 1);
}

/** The tokens of a logical line that starts at `start`. Any character makes one. */
export function tokenize(text: string, start: SourceLine): Token[] {
  const { source } = start;
  let { line } = start;
  const tokens: Token[] = [];
  for (const piece of text.match(TOKEN) ?? []) {
    if (piece === SOFT_BREAK) line++;
    else tokens.push({ text: piece, source, line, final: false });
  }
  return tokens;
}

/** The value of an integer literal, less any suffix. */
export function integerValue(text: string): number | undefined {
  if (!/^(?:0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)[uU]?$/.test(text)) return undefined;
  return Number.parseInt(text, /^0[xX]/.test(text) ? 16 : text[0] === "0" ? 8 : 10);
}

/** How tightly each binary operator binds. The preprocessor has the same, less ^^. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ["||", "^^", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator): [string, number] => [operator, index + 1]),
  ),
);
