import { LIMITS, pastLimit } from "./limits.js";
import { parseAssignment, parseSizes } from "./parse-expressions.js";
import type { ParserState } from "./parser-state.js";
import { GlslError } from "./problems.js";
import type {
  GlslFunction,
  GlslVariable,
  Qualifiers,
  StructType,
  ValueType,
  VariableDeclaration,
} from "./syntax.js";
import { isName } from "./tokens.js";
import { arrayOf, namedType, structOf } from "./types.js";

const STORAGE = new Set([
  "const",
  "attribute",
  "varying",
  "uniform",
  "in",
  "out",
  "inout",
  "buffer",
  "shared",
]);
const PRECISIONS = ["lowp", "mediump", "highp"];
/** The first version in which each qualifier is a keyword. */
const QUALIFIERS = new Map<string, number>();
for (const [version, words] of [
  [100, "const attribute varying uniform in out inout invariant lowp mediump highp"],
  [300, "layout flat smooth centroid"],
  [310, "buffer shared coherent volatile restrict readonly writeonly patch sample"],
  [320, "precise"],
] as const) {
  for (const word of words.split(" ")) QUALIFIERS.set(word, version);
}
const NO_QUALIFIERS: Qualifiers = { storage: "", words: new Set(), layout: new Map() };

/** A function whose body comes next. */
export interface FunctionHeading {
  readonly function: GlslFunction;
  readonly parameters: readonly GlslVariable[];
}

function atQualifier(state: ParserState): boolean {
  const since = QUALIFIERS.get(state.text) ?? Number.POSITIVE_INFINITY;
  // An extension can make one of the later words a qualifier, and then another word follows it.
  return since <= state.syntax.version || (since === 320 && isName(state.peek(1)));
}

export function atDeclaration(state: ParserState): boolean {
  if (atQualifier(state) || state.text === "struct" || state.text === "precision") return true;
  if (!state.typeNamed(state.text)) return false;
  let offset = 1;
  for (let depth = 0; state.peek(offset) === "[" || (depth > 0 && state.peek(offset)); offset++) {
    depth += Number(state.peek(offset) === "[") - Number(state.peek(offset) === "]");
  }
  return state.peek(offset) !== "(";
}

function parseQualifiers(state: ParserState): Qualifiers {
  if (!atQualifier(state)) return NO_QUALIFIERS;
  const words = new Set<string>();
  const layout = new Map<string, number | undefined>();
  let storage = "";
  while (atQualifier(state)) {
    const word = state.advance();
    words.add(word);
    if (STORAGE.has(word) && storage !== "const") storage = word;
    if (word !== "layout") continue;
    state.expect("(");
    do layout.set(state.expectName(), state.accept("=") ? parseAssignment(state).value?.[0] : undefined);
    while (state.accept(","));
    state.expect(")");
  }
  return { storage, words, layout };
}

function parseType(state: ParserState): ValueType {
  if (state.accept("struct")) {
    const name = state.text === "{" ? "" : state.expectName();
    const type = namedType(name, parseMembers(state, false));
    if (name) state.declare(name, { struct: type });
    return arrayOf(type, parseSizes(state));
  }
  const type = state.typeNamed(state.text);
  if (!type) throw state.unexpected("a type");
  state.advance();
  return arrayOf(type, parseSizes(state));
}

function parseMembers(state: ParserState, isBlock: boolean): StructType {
  const start = state.position;
  const members: GlslVariable[] = [];
  state.expect("{");
  state.descend();
  do {
    const qualifiers = parseQualifiers(state);
    const type = parseType(state);
    do members.push(parseDeclarator(state, qualifiers, type, "member"));
    while (state.accept(","));
    state.expect(";");
  } while (!state.accept("}"));
  state.ascend();
  const struct = structOf(start, members, isBlock);
  if (struct.memberCount > LIMITS.members || struct.depth > LIMITS.structDepth) {
    const [what, limit] =
      struct.memberCount > LIMITS.members ? ["members", LIMITS.members] : ["levels", LIMITS.structDepth];
    throw pastLimit(
      state.line,
      `a struct has more than % ${what}, with those of the structs in it`,
      limit,
      "Use an array.",
    );
  }
  state.syntax.structs.push(struct);
  return struct;
}

/** The name under which a type's default precision is kept. */
function precisionKey({ shape, name }: ValueType): string {
  return shape ? (shape.scalar === "uint" ? "int" : shape.scalar) : name;
}

function parseDeclarator(
  state: ParserState,
  qualifiers: Qualifiers,
  base: ValueType,
  role: GlslVariable["role"],
): GlslVariable {
  const { position } = state;
  const name = role === "parameter" && !isName(state.text) ? "" : state.expectName();
  const declared = arrayOf(base, parseSizes(state));
  const end = state.position;
  const initializer =
    (role === "global" || role === "local") && state.accept("=") ? parseAssignment(state) : undefined;
  const type = declared.sizes.includes(undefined) ? (initializer?.type ?? declared) : declared;
  const precision =
    PRECISIONS.find((word) => qualifiers.words.has(word)) ?? state.meaningOf(precisionKey(type))?.precision;
  return { name, position, type, qualifiers, precision, role, end, initializer, used: false };
}

function parseBlock(state: ParserState, start: number, qualifiers: Qualifiers): void {
  const name = state.expectName();
  const struct = parseMembers(state, true);
  const instance =
    state.text === ";" ? undefined : parseDeclarator(state, qualifiers, namedType(name, struct), "global");
  for (const variable of instance ? [instance] : struct.members.values())
    state.declare(variable.name, { variable });
  state.syntax.blocks.push({ name, start, qualifiers, struct, instance });
  state.expect(";");
}

function parseHeading(state: ParserState, returns: ValueType): FunctionHeading {
  const { position } = state;
  const name = state.expectName();
  const parameters: GlslVariable[] = [];
  state.expect("(");
  if (state.peek(1) === ")") state.accept("void");
  while (!state.accept(")")) {
    if (parameters.length > 0) state.expect(",");
    const qualifiers = parseQualifiers(state);
    parameters.push(parseDeclarator(state, qualifiers, parseType(state), "parameter"));
  }
  const overloads = state.meaningOf(name)?.overloads ?? new Map<string, GlslFunction>();
  state.declare(name, { overloads });
  const signature = parameters.map(({ type }) => `${type.name}[${type.sizes}]`).join();
  const known = overloads.get(signature) ?? {
    name,
    returns,
    parameters,
    mentions: [],
    definition: undefined,
    calls: [],
  };
  if (!overloads.has(signature)) state.syntax.functions.push(known);
  overloads.set(signature, known);
  known.mentions.push(position);
  return { function: known, parameters };
}

function parseVariables(
  state: ParserState,
  start: number,
  qualifiers: Qualifiers,
  type: ValueType,
): VariableDeclaration {
  const variables: GlslVariable[] = [];
  // The first name may be left out, as in `float, a;`.
  for (let more = isName(state.text) || state.accept(","); more; more = state.accept(",")) {
    const variable = parseDeclarator(state, qualifiers, type, state.within ? "local" : "global");
    state.declare(variable.name, { variable });
    variables.push(variable);
  }
  state.expect(";");
  const declaration = { start, end: state.position, variables };
  state.syntax.declarations.push(declaration);
  return declaration;
}

/** The variable in a loop's condition, as in `while (bool more = next())`. */
export function parseConditionVariable(state: ParserState): void {
  const qualifiers = parseQualifiers(state);
  const variable = parseDeclarator(state, qualifiers, parseType(state), "local");
  state.declare(variable.name, { variable });
}

/** Reads as far as the semicolon, or as far as the body of a function. */
export function parseDeclaration(state: ParserState): VariableDeclaration | FunctionHeading | undefined {
  const start = state.position;
  if (state.accept("precision")) {
    const precision = state.expectName();
    // It crashes Mesa. A missing word before a struct is all that it takes.
    if (state.text === "struct")
      throw new GlslError(state.line, `precision ${precision} needs a type such as float`);
    state.declare(precisionKey(parseType(state)), { precision });
    state.expect(";");
    return undefined;
  }
  const qualifiers = parseQualifiers(state);
  if (qualifiers !== NO_QUALIFIERS && state.text !== "struct") {
    if (state.peek(1) === "{") return void parseBlock(state, start, qualifiers);
    if (state.accept(";")) return void state.syntax.defaults.push({ start, qualifiers });
    if (
      !state.typeNamed(state.text) &&
      (qualifiers.words.has("invariant") || qualifiers.words.has("precise"))
    ) {
      do state.expectName();
      while (state.accept(","));
      return void state.expect(";");
    }
  }
  const type = parseType(state);
  if (state.peek(1) !== "(") return parseVariables(state, start, qualifiers, type);
  const heading = parseHeading(state, type);
  return state.text === "{" && !state.within ? heading : void state.expect(";");
}
