// In a browser every variable, output and `out` parameter starts at zero, and a WebGL 1 global may start from
// a uniform. Mesa's option for zeroes misses structs, arrays and parameters, and takes a local that is assigned
// one constant to hold it from the start.
import { readsTexture } from "../../glsl/built-ins.js";
import { ADDED, type Rewrite } from "../../glsl/rewrite.js";
import type {
  Expression,
  GlslVariable,
  ShaderSyntax,
  ValueType,
  VariableDeclaration,
} from "../../glsl/syntax.js";
import { componentCount, elementOf, holdsArray, holdsOpaque, isArray, shapeOf } from "../../glsl/types.js";
import { variableOf } from "../../glsl/typing.js";
import * as GL from "../constants.js";

/**
 * Zeroing an array element by element costs nothing if the driver can take the array apart, and else takes
 * llvmpipe far longer to compile than a loop does. These are the most numbers to zero so in each case.
 */
const MOST_UNROLLED = { apart: 16_384, whole: 32 };
/** Past this many statements every array is zeroed by a loop, and past ten times as many nothing is. */
const STATEMENT_BUDGET = 20_000;

export function setInitialValues(syntax: ShaderSyntax, stage: number, rewrite: Rewrite): void {
  new InitialValues(syntax, stage, rewrite).set();
}

class InitialValues {
  #statements = 0;
  /** The variables with an array that is indexed by something other than a constant, or is used whole. */
  readonly #whole = new Set<GlslVariable | undefined>();

  constructor(
    private readonly syntax: ShaderSyntax,
    private readonly stage: number,
    private readonly rewrite: Rewrite,
  ) {}

  set(): void {
    const { syntax, rewrite } = this;
    for (const { kind, operands } of syntax.expressions) {
      if (kind === "field" || kind === "length" || (kind === "index" && operands[1]?.constant)) continue;
      for (const operand of operands) if (holdsArray(operand.type)) this.#whole.add(variableOf(operand));
    }
    this.#zeroBuiltIns();
    for (const { parameters, definition } of syntax.functions) {
      for (const parameter of parameters) {
        if (definition && parameter.name && parameter.qualifiers.storage === "out")
          rewrite.insert(definition.body + 1, this.#zero(parameter));
      }
    }
    const loops = new Map(syntax.loops.map((loop) => [loop.declaration, loop]));
    for (const declaration of syntax.declarations) {
      if (declaration.variables[0]?.role === "global") this.#startGlobals(declaration);
      else if (this.#zeroLocals(declaration)) {
        // The statements that were added need a place that allows several.
        const loop = loops.get(declaration);
        if (loop) {
          rewrite.replace(loop.start, "{");
          rewrite.replace(loop.start + 1, "");
          rewrite.insert(declaration.end, "for (;");
        } else if (syntax.unbraced.has(declaration)) rewrite.insert(declaration.start, "{");
        else continue;
        rewrite.insert((loop ?? declaration).end, "}");
      }
    }
  }

  #zeroBuiltIns(): void {
    if (this.stage === GL.VERTEX_SHADER) this.rewrite.beforeMain("gl_Position = vec4(0);");
    if (this.stage !== GL.FRAGMENT_SHADER || this.syntax.version !== 100) return;
    const output = this.syntax.expressions.find(
      ({ text }) => text === "gl_FragColor" || text === "gl_FragData",
    )?.text;
    if (output) this.rewrite.beforeMain(`${output}${output === "gl_FragData" ? "[0]" : ""} = vec4(0);`);
  }

  /** Statements that zero it. GLSL ES 1.00 cannot construct an array. */
  #zero(variable: GlslVariable): string {
    const { name, type } = variable;
    const most = this.#whole.has(variable) ? MOST_UNROLLED.whole : MOST_UNROLLED.apart;
    return this.#zeroPart(name, type, componentCount(type) <= most, 0);
  }

  #zeroPart(path: string, type: ValueType, unrolled: boolean, depth: number): string {
    if (holdsOpaque(type) || this.#statements > 10 * STATEMENT_BUDGET) return "";
    if (isArray(type)) {
      const [size] = type.sizes;
      const element = (index: string | number): string =>
        this.#zeroPart(`${path}[${index}]`, elementOf(type), unrolled, depth + 1);
      if (size !== undefined && unrolled && this.#statements < STATEMENT_BUDGET) {
        return Array.from({ length: size }, (_, index) => element(index)).join("");
      }
      if (size === undefined && this.syntax.version === 100) return "";
      const index = `${ADDED}i${depth}`;
      const length = size ?? `${path}.length()`;
      return `for (highp int ${index} = 0; ${index} < ${length}; ${index}++) { ${element(index)} } `;
    }
    if (type.struct)
      return Array.from(type.struct.members.values(), ({ name, type }) =>
        this.#zeroPart(`${path}.${name}`, type, unrolled, depth),
      ).join("");
    this.#statements++;
    return `${path} = ${type.name}(0); `;
  }

  /** Gives an initialiser to a variable that can have one. Returns the statements that any other needs. */
  #zeroVariable(variable: GlslVariable): string {
    const { type, end, initializer, used, qualifiers } = variable;
    if (initializer || !used || qualifiers.storage) return "";
    if (!shapeOf(type)) return this.#zero(variable);
    this.rewrite.insert(end, `= ${type.name}(0)`);
    return "";
  }

  /** Returns whether the declaration has become several statements. */
  #zeroLocals({ variables, start, end }: VariableDeclaration): boolean {
    let pending = "";
    let split = false;
    for (const variable of variables) {
      if (pending && variable.initializer) {
        // The initialiser may read what comes before it.
        this.rewrite.replace(variable.position - 1, `; ${pending} ${this.#typeAgain(start, variables)}`);
        pending = "";
      }
      pending += this.#zeroVariable(variable);
      split ||= pending !== "";
    }
    if (pending) this.rewrite.replace(end - 1, `; ${pending}`);
    return split;
  }

  /** The code before a declaration's first name, less the members of a struct that it defines. */
  #typeAgain(start: number, [first]: readonly GlslVariable[]): string {
    const { tokens } = this.syntax;
    const { name, struct } = first?.type ?? {};
    if (!struct || struct.start < start) {
      return tokens
        .slice(start, first?.position)
        .map(({ text }) => text)
        .join(" ");
    }
    if (!name) this.rewrite.replace(struct.start, `${ADDED}struct${start} {`);
    return name || `${ADDED}struct${start}`;
  }

  #startGlobals({ variables, end }: VariableDeclaration): void {
    let statements = "";
    for (const [index, variable] of variables.entries()) {
      const { name, qualifiers, initializer } = variable;
      if (this.#isOutput(variable)) this.rewrite.beforeMain(this.#zero(variable));
      statements += this.#zeroVariable(variable);
      if (this.syntax.version > 100 || qualifiers.storage || !initializer || initializer.constant) continue;
      if (!mayStartGlobal(initializer)) continue;
      statements += `${name} ${this.rewrite.cut(variable.end, (variables[index + 1]?.position ?? end) - 1)}; `;
    }
    if (!statements) return;
    // Names mean here what they meant in the initialisers.
    this.rewrite.replace(end - 1, `; void ${ADDED}set${end}() { ${statements} }`);
    this.rewrite.beforeMain(`${ADDED}set${end}();`);
  }

  /** A driver drops an output that is never written, and then the draw has nothing for its buffer. */
  #isOutput({ name, qualifiers: { storage } }: GlslVariable): boolean {
    if (name.startsWith("gl_")) return false;
    if (this.stage === GL.VERTEX_SHADER) return storage === "out" || storage === "varying";
    return this.stage === GL.FRAGMENT_SHADER && storage === "out";
  }
}

/** Browsers allow arithmetic on constants, uniforms and other globals. */
function mayStartGlobal(initializer: Expression): boolean {
  const parts = [initializer];
  for (const { kind, text, callee, variable, constant, operands } of parts) {
    if (kind === "assignment" || kind === "increment" || callee || (kind === "call" && readsTexture(text)))
      return false;
    if (kind === "name" && !constant) {
      const storage = variable?.qualifiers.storage ?? (text === "gl_DepthRange" ? "uniform" : "in");
      if (storage !== "" && storage !== "uniform") return false;
    }
    for (const operand of operands) parts.push(operand);
  }
  return true;
}
