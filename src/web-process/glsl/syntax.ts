// What the parser finds in a shader. Positions are indices of tokens, and an `end` is just past the last one.
// Nodes are kept in flat lists too, so that no later pass recurses over a tree that may be very deep.
import type { GlslType } from "../../compute/glsl-types.js";
import type { Token } from "./tokens.js";

export interface ValueType {
  /** Of the elements, if it is an array. Empty for a struct with no name. */
  readonly name: string;
  /** Set for a scalar, a vector or a matrix. */
  readonly shape: GlslType | undefined;
  readonly struct: StructType | undefined;
  /** The length of each dimension, outermost first. Undefined where it is not known. */
  readonly sizes: readonly (number | undefined)[];
}

/** A struct, or the members of a block. */
export interface StructType {
  /** The position of its opening brace. */
  readonly start: number;
  readonly members: ReadonlyMap<string, GlslVariable>;
  readonly isBlock: boolean;
  /** 1 if no member is a struct. */
  readonly depth: number;
  readonly components: number;
  /** With the members of its members. */
  readonly memberCount: number;
  readonly holdsArray: boolean;
  /** Whether it holds a sampler, an image or an atomic counter. */
  readonly holdsOpaque: boolean;
}

export interface Qualifiers {
  /** const, uniform, in, out and so on, or empty. */
  readonly storage: string;
  /** All the keywords, such as flat, highp and readonly. */
  readonly words: ReadonlySet<string>;
  /** What is in layout(...), with its value if it has one that is known. */
  readonly layout: ReadonlyMap<string, number | undefined>;
}

export interface GlslVariable {
  readonly name: string;
  readonly position: number;
  readonly type: ValueType;
  readonly qualifiers: Qualifiers;
  /** Its own, or the default where it is declared. */
  readonly precision: string | undefined;
  readonly role: "global" | "local" | "parameter" | "member";
  /** The end of its name and sizes, where the = of an initialiser stands. */
  readonly end: number;
  readonly initializer: Expression | undefined;
  /** Whether any expression names it. */
  used: boolean;
}

/** One statement that declares variables. */
export interface VariableDeclaration {
  readonly start: number;
  readonly end: number;
  readonly variables: readonly GlslVariable[];
}

export interface InterfaceBlock {
  readonly name: string;
  /** The position of its first qualifier. */
  readonly start: number;
  readonly qualifiers: Qualifiers;
  readonly struct: StructType;
  readonly instance: GlslVariable | undefined;
}

export interface GlslFunction {
  readonly name: string;
  readonly returns: ValueType;
  /** As its definition has them. */
  parameters: readonly GlslVariable[];
  /** The position of its name in each prototype, and in its definition. */
  readonly mentions: number[];
  /** From the start of its return type, with the position of its opening brace. */
  definition: { readonly start: number; readonly body: number; readonly end: number } | undefined;
  /** One for each call in it. */
  readonly calls: GlslFunction[];
}

export interface Expression {
  readonly kind:
    | "literal"
    | "name"
    | "call"
    | "constructor"
    | "index"
    | "field"
    | "length"
    | "unary"
    | "increment"
    | "binary"
    | "assignment"
    | "choice"
    | "sequence";
  /** The operator, or the name of the variable, function, type or field. */
  readonly text: string;
  /** Of that token. */
  readonly position: number;
  readonly operands: readonly Expression[];
  readonly depth: number;
  /** Undefined if the expression is wrong, which is for the driver to say, or uses what only an extension has. */
  readonly type: ValueType | undefined;
  /** Whether it is a constant expression. */
  readonly constant: boolean;
  /** The components of a constant, if they could be worked out. */
  readonly value: readonly number[] | undefined;
  /** Neither is set for what is built in. */
  readonly variable: GlslVariable | undefined;
  readonly callee: GlslFunction | undefined;
}

export interface LoopStatement {
  readonly keyword: string;
  readonly start: number;
  /** The position of the statement that it repeats. */
  readonly body: number;
  readonly end: number;
  readonly declaration: VariableDeclaration | undefined;
  readonly condition: Expression | undefined;
  readonly step: Expression | undefined;
}

export interface ShaderSyntax {
  readonly version: number;
  readonly tokens: readonly Token[];
  /** Each comes after its operands. */
  readonly expressions: Expression[];
  readonly declarations: VariableDeclaration[];
  /** The declarations that are all of a loop's body or of a branch, with no braces round them. */
  readonly unbraced: Set<VariableDeclaration>;
  readonly structs: StructType[];
  readonly blocks: InterfaceBlock[];
  /** Statements such as `layout(std140) uniform;`. */
  readonly defaults: { readonly start: number; readonly qualifiers: Qualifiers }[];
  readonly functions: GlslFunction[];
  readonly loops: LoopStatement[];
}
