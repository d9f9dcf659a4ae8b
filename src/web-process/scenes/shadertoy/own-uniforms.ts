// Sets the uniforms that a shader declares itself, from values by name.
import { isTypedArray } from "node:util/types";
import { invalid } from "../../../check.js";
import { parseColor } from "../../../color.js";
import { isObject } from "../../../shape.js";
import { glslType } from "../../webgl/glsl-types.js";

const BUILT_IN = /^i(?:Resolution|Time|TimeDelta|Frame|FrameRate|Mouse|Date|Channel(?:\d|Resolution|Time))\b/;

export function ownUniforms(gl: WebGL2RenderingContext, program: WebGLProgram): WebGLActiveInfo[] {
  const length: number = gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS);
  return Array.from({ length }, (_, index) => gl.getActiveUniform(program, index) ?? [])
    .flat()
    .filter(({ name }) => !BUILT_IN.test(name));
}

/** Finds "lights[1].color" under that name, or in lists and objects. */
export function valueFor(values: Readonly<Record<string, unknown>>, { name }: WebGLActiveInfo): unknown {
  const path = name.replace(/\[0\]$/, "");
  const inside = (holder: unknown, key: string): unknown =>
    isObject(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
  return inside(values, path) ?? (path.match(/\w+/g) ?? []).reduce(inside, values);
}

/** The program must be in use. An array may be given in part. */
export function setUniform(
  gl: WebGL2RenderingContext,
  program: WebGLProgram,
  uniform: WebGLActiveInfo,
  value: unknown,
): void {
  const { baseType, components, columns } = glslType(uniform.type);
  const described = `The uniform ${uniform.name.replace(/\[0\]$/, "")}`;
  const isColor = baseType === gl.FLOAT && columns === 1 && components >= 3;
  const parts = [value].flat(3).flatMap((part): unknown[] => {
    if (isColor && typeof part === "string")
      return parseColor(described, part)
        .slice(0, components)
        .map((byte) => byte / 255);
    return isTypedArray(part) ? [...part] : [part];
  });
  const whole = baseType === gl.INT || baseType === gl.UNSIGNED_INT;
  const fits = (part: unknown): boolean =>
    whole
      ? part === (baseType === gl.INT ? Number(part) | 0 : Number(part) >>> 0)
      : typeof part === "number" || (baseType === gl.BOOL && typeof part === "boolean");
  if (
    !parts.every(fits) ||
    parts.length === 0 ||
    parts.length % components !== 0 ||
    (uniform.size === 1 && !uniform.name.endsWith("]") && parts.length > components)
  ) {
    const kind = baseType === gl.BOOL ? "boolean" : whole ? "whole number" : "number";
    const one = components === 1 ? `a ${kind}` : `${components} ${kind}s`;
    throw invalid(
      described,
      `${one}${isColor ? " or a colour" : ""}${uniform.name.endsWith("]") ? " for each element" : ""}`,
      value,
    );
  }
  const location = gl.getUniformLocation(program, uniform.name);
  const numbers = parts.map(Number);
  const rows = components / columns;
  if (columns > 1) {
    Reflect.get(gl, `uniformMatrix${columns}${rows === columns ? "" : `x${rows}`}fv`).call(
      gl,
      location,
      false,
      numbers,
    );
  } else {
    const suffix = baseType === gl.FLOAT ? "f" : baseType === gl.UNSIGNED_INT ? "ui" : "i";
    Reflect.get(gl, `uniform${components}${suffix}v`).call(gl, location, numbers);
  }
}
