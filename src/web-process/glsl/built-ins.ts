// The types of the built-in variables, and of what the built-in functions return.
import type { Scalar } from "../../compute/glsl-types.js";
import type { ValueType } from "./syntax.js";
import { arrayOf, builtInType, numericType, shapeOf } from "./types.js";

function byName(table: Readonly<Record<string, string>>): ReadonlyMap<string, string> {
  const found = new Map<string, string>();
  for (const [value, names] of Object.entries(table)) {
    for (const name of names.split(" ")) found.set(name, value);
  }
  return found;
}

const VARIABLES = byName({
  vec4: "Position FragCoord FragColor",
  vec3: "TessCoord",
  vec2: "PointCoord",
  float: "PointSize FragDepth FragDepthEXT",
  bool: "FrontFacing",
  int: "VertexID InstanceID DrawID InvocationID PrimitiveID",
  uint: "LocalInvocationIndex",
  uvec3: "NumWorkGroups WorkGroupSize WorkGroupID LocalInvocationID GlobalInvocationID",
  "vec4[]": "FragData",
  "float[]": "ClipDistance CullDistance",
});

const FIXED_RESULTS = byName({
  float: "length distance dot determinant",
  bool: "any all",
  uint: "packSnorm2x16 packUnorm2x16 packHalf2x16 packSnorm4x8 packUnorm4x8 atomicCounter atomicCounterIncrement atomicCounterDecrement",
  vec2: "unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16",
  vec4: "unpackSnorm4x8 unpackUnorm4x8",
});

/** These return a vector as long as their first argument. */
const RESULT_SCALARS = new Map<string, Scalar>();
for (const [scalar, names] of [
  ["bool", "lessThan lessThanEqual greaterThan greaterThanEqual equal notEqual isnan isinf"],
  ["int", "floatBitsToInt bitCount findLSB findMSB"],
  ["uint", "floatBitsToUint"],
  ["float", "intBitsToFloat uintBitsToFloat"],
] as const) {
  for (const name of names.split(" ")) RESULT_SCALARS.set(name, scalar);
}

export function builtInVariableType(name: string): ValueType | undefined {
  const spelt = name.startsWith("gl_Max")
    ? "int"
    : name.startsWith("gl_")
      ? VARIABLES.get(name.slice(3))
      : undefined;
  const type = spelt ? builtInType(spelt.replace("[]", ""), 320) : undefined;
  return type && spelt?.endsWith("[]") ? arrayOf(type, [undefined]) : type;
}

export const isBuiltInConstant = (name: string): boolean =>
  name.startsWith("gl_Max") || name.startsWith("gl_Min") || name === "gl_WorkGroupSize";

export const readsTexture = (name: string): boolean => name.startsWith("tex");

export function builtInResultType(
  name: string,
  given: readonly (ValueType | undefined)[],
): ValueType | undefined {
  const [first, second] = given;
  const fixed = FIXED_RESULTS.get(name);
  if (fixed) return builtInType(fixed, 320);
  if (name === "textureSize" || name === "imageSize")
    return numericType("int", /3D|Array/.test(first?.name ?? "") ? 3 : 2);
  if (readsTexture(name) || name.startsWith("image")) {
    const scalar = /^i(?!mage)/.test(first?.name ?? "") ? "int" : first?.name[0] === "u" ? "uint" : "float";
    const single =
      name.startsWith("imageAtomic") || (first?.name.endsWith("Shadow") && !name.includes("Gather"));
    return numericType(scalar, single ? 1 : 4);
  }
  if (name === "step" || name === "smoothstep") return given.at(-1);
  const shape = shapeOf(first);
  if (!shape) return undefined;
  if (name === "transpose") return numericType("float", shape.columns, shape.rows);
  if (name === "outerProduct") return numericType("float", shape.rows, shapeOf(second)?.rows);
  const scalar = RESULT_SCALARS.get(name);
  return scalar ? numericType(scalar, shape.rows) : first;
}
