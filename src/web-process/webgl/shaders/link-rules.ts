// The rules by which browsers refuse a program that a driver may link.
import type { ShaderSyntax, StructType, ValueType } from "../../glsl/syntax.js";
import * as GL from "../constants.js";
import { fitsInVectors } from "./packing.js";
import { globalsOf, type ReadLimit } from "./rules.js";

/** What is kept of a compiled shader for the link. */
export interface ShaderInterface {
  /** The types of the varyings that a fragment shader reads. */
  readonly varyings: readonly ValueType[];
  /** The precision of each member of a uniform block, by a name such as "Light.color". */
  readonly precisions: ReadonlyMap<string, string | undefined>;
}

const BUILT_IN_VARYINGS = ["gl_FragCoord", "gl_FrontFacing", "gl_PointCoord"];

export function interfaceOf(syntax: ShaderSyntax, stage: number): ShaderInterface {
  const precisions = new Map<string, string | undefined>();
  const seen = new Set<StructType>();
  const addMembers = (path: string, struct: StructType): void => {
    if (seen.has(struct)) return;
    seen.add(struct);
    for (const { name, type, precision } of struct.members.values()) {
      // Of the types that a block can hold, only the integers have a precision that the shader need not give.
      const unstated = stage === GL.VERTEX_SHADER ? "highp" : "mediump";
      if (type.struct) addMembers(type.name, type.struct);
      else if (type.shape?.scalar !== "bool") precisions.set(`${path}.${name}`, precision ?? unstated);
    }
  };
  for (const { name, struct } of syntax.blocks) addMembers(name, struct);
  if (stage !== GL.FRAGMENT_SHADER) return { varyings: [], precisions };
  const varyings = globalsOf(syntax)
    .filter(({ used, qualifiers: { storage } }) => used && (storage === "varying" || storage === "in"))
    .map(({ type }) => type);
  for (const name of syntax.version === 100 ? BUILT_IN_VARYINGS : []) {
    const type = syntax.expressions.find(({ text }) => text === name)?.type;
    if (type) varyings.push(type);
  }
  return { varyings, precisions };
}

export function findLinkViolations([first, second]: readonly ShaderInterface[], limit: ReadLimit): string[] {
  if (!first || !second) return [];
  const violations: string[] = [];
  for (const [name, precision] of first.precisions) {
    const other = second.precisions.get(name) ?? precision;
    if (other !== precision)
      violations.push(`${name} must have the same precision in both shaders, not ${precision} and ${other}`);
  }
  const varyings = [...first.varyings, ...second.varyings];
  const vectors = limit(GL.MAX_VARYING_VECTORS);
  if (!fitsInVectors(varyings, vectors))
    violations.push(`the varyings must fit in ${vectors} vectors by WebGL's packing rules`);
  return violations;
}
