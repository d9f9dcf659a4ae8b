// WebGL promises that variables start at zero. Mesa has an option for that, but it misses `out`
// parameters, and takes a local that is assigned one constant to hold it from the start.
import { DIRECTIVE } from "./shader-start.js";

/** A directive, a word or number, or one mark. */
const TOKEN = new RegExp(String.raw`${DIRECTIVE}|\w+|\S`, "gm");
const TYPE = /^(?:float|u?int|bool|[biu]?vec[234]|mat[234](?:x[234])?)$/;
const SKIPPED = /^(?:\s*#|(?:lowp|mediump|highp)$)/;
const NAME = /^[A-Za-z_]/;

interface Token {
  readonly text: string;
  readonly end: number;
}

/** The names with no initialiser or size in the declaration whose first name is at `first`. */
function bareNames(tokens: readonly Token[], first: number): Token[] {
  const names: Token[] = [];
  let depth = 0;
  for (let at = first; at < tokens.length; at++) {
    const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
    if (!token || /^[;{}]/.test(token.text)) break;
    depth += Number("([".includes(token.text)) - Number(")]".includes(token.text));
    const isDeclarator = depth === 0 && (at === first || before?.text === ",");
    if (isDeclarator && (after?.text === "," || after?.text === ";")) names.push(token);
  }
  return names;
}

/** Spells out the zero for scalars, vectors and matrices. Lines keep their numbers. */
export function withZeroedVariables(source: string): string {
  const tokens = Array.from(source.matchAll(TOKEN), ({ 0: text, index }) => ({
    text,
    end: index + text.length,
  })).filter(({ text }) => !SKIPPED.test(text));
  const additions = new Map<number, string>();
  let inMembers = false;
  let parameters = "";
  for (const [at, { text, end }] of tokens.entries()) {
    const near = (offset: number): string => tokens[at + offset]?.text ?? ";";
    if (text === "{") {
      // A struct or a block of uniforms, as opposed to statements.
      inMembers = NAME.test(near(-1)) && near(-1) !== "else" && near(-1) !== "do";
      if (parameters) additions.set(end, parameters);
    }
    if (text === "}") inMembers = false;
    if (text === "{" || text === ";") parameters = "";
    if (inMembers || !TYPE.test(text) || !NAME.test(near(1))) continue;
    if (near(-1) === "out" && "(,".includes(near(-2)) && ",)".includes(near(2))) {
      parameters += ` ${near(1)} = ${text}(0);`;
    } else if (";{}:".includes(near(-1)) || (near(-1) === "(" && near(-2) === "for")) {
      for (const name of bareNames(tokens, at + 1)) additions.set(name.end, ` = ${text}(0)`);
    }
  }
  const places = [...additions.keys()].sort((a, b) => a - b);
  const pieces = places.map(
    (place, index) => source.slice(places[index - 1] ?? 0, place) + additions.get(place),
  );
  return pieces.join("") + source.slice(places.at(-1) ?? 0);
}
