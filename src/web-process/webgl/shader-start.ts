// What a browser's shaders do before `main`, and GLSL ES does not. It is added as a function that `main`
// calls first. The text is not preprocessed, so these are guesses that count only if they compile.

const START = "_webgl_start";
const MAIN = /\bvoid\s+main\s*\(\s*(?:void\s*)?\)\s*\{/g;
/** A pattern for one preprocessor directive, with the lines that continue it. */
export const DIRECTIVE = String.raw`^[ \t]*#(?:\\\n|/\*\n*\*/|.)*`;
const CONDITIONAL = /^\s*#\s*(?:if|ifdef|ifndef|elif|else|endif)\b/;

/** Runs a statement for each match of `pattern`, under the #if that the match is under. */
function withStart(source: string, pattern: RegExp, statement: (match: string) => string): string {
  const body = (source.match(new RegExp(`${DIRECTIVE}|${pattern.source}`, "gm")) ?? []).map((match) => {
    if (!/^\s*#/.test(match)) return statement(match);
    return CONDITIONAL.test(match) ? match : "";
  });
  const caller = source.replace(MAIN, `void ${START}(); $& ${START}();`);
  return `${caller}\nvoid ${START}() {\n${body.filter(Boolean).join("\n")}\n}\n`;
}

/** A parameter ends at a bracket, not at a semicolon. */
const OUTPUT = /\bout\s[\w\s,[\]]+;/;

function zeroOutputs(declaration: string): string {
  const [, type, size, names = ""] =
    /^out\s+(?:(?:lowp|mediump|highp)\s+)?(\w+)\s*(\[.*?\])?(.*);$/s.exec(declaration) ?? [];
  const zero = (name: string): string =>
    `${/\w+/.exec(name)?.[0]}${size || name.includes("[") ? "[0]" : ""} = ${type}(0);`;
  return names.split(",").map(zero).join(" ");
}

/** A fragment shader's outputs are zero unless it writes them. A driver drops those that it never does. */
export function withZeroedOutputs(source: string): string {
  return withStart(source, OUTPUT, zeroOutputs);
}

/** Splits at the commas that are outside all brackets. */
function declarators(list: string): string[] {
  const found = [""];
  let depth = 0;
  for (const character of list) {
    depth += Number("([".includes(character)) - Number(")]".includes(character));
    if (character === "," && depth === 0) found.push("");
    else found[found.length - 1] += character;
  }
  return found;
}

/** Whether an initialiser keeps to what browsers allow: arithmetic on constants, uniforms and other globals. */
function initialiserCheck(source: string): (value: string) => boolean {
  const inputs = source.match(/\b(?:attribute|varying)\b[^;]*/g) ?? [];
  const forbidden = new Set([
    ...inputs.flatMap((input) => input.match(/[A-Za-z_]\w*(?=\s*(?:[,[]|$))/g) ?? []),
    ...(source.match(/\w+(?=\s*\([^()]*\)\s*\{)/g) ?? []),
  ]);
  return (value) =>
    !/\+\+|--|(?<![=!<>])=(?!=)|\btexture(?:2D|Cube)|\bgl_(?!Max|DepthRange)/.test(value) &&
    !value.match(/(?<!\.)\b\w+/g)?.some((word) => forbidden.has(word));
}

/** In WebGL 1 a global may start from a value that is not constant, as in `float t = time * 2.0;`. */
export function withLateGlobals(source: string): string {
  const allowed = initialiserCheck(source);
  const pieces = new RegExp(`${DIRECTIVE}|[{}]|[^\\s;{}][^;{}#]*?(?:;|(?=[{}]|\\s*(?:#|(?![^]))))`, "gm");
  let depth = 0;
  const split = source.replace(pieces, (piece, at: number) => {
    depth += Number(piece === "{") - Number(piece === "}");
    const [, type, list = ""] = /^((?:(?:lowp|mediump|highp)\s+)?\w+\s+)(\w+\s*[=,[].*);$/s.exec(piece) ?? [];
    if (depth > 0 || !type) return piece;
    const late = declarators(list).map((declarator, index) => {
      const [, name, value] = /^([^=]*)=(.*)$/s.exec(declarator) ?? [];
      const sameType = index === 0 ? type : type.replace(/\s+/g, " ");
      if (name === undefined || value === undefined || !allowed(value)) return `${sameType}${declarator};`;
      return `${sameType}${name}; void _webgl_set${at}_${index}() { ${name.trim()} =${value}; }`;
    });
    return late.join(" ");
  });
  return withStart(split, /_webgl_set\w+/, (setter) => `${setter}();`);
}
