// A shader may use only the extensions that its page has enabled, under their names in WebGL.
import type { ExtensionDirective, Preprocessed } from "../../glsl/preprocessor.js";
import { GlslError, type Problem } from "../../glsl/problems.js";
import type { Features } from "../enum-set.js";

interface ShaderExtension {
  /** What the page passes to getExtension. */
  readonly feature: string;
  /** The driver's name for it, if that differs. Empty if the driver has no part in it. */
  readonly driver?: string;
  /** The names that it adds to GLSL ES 1.00. */
  readonly adds?: RegExp;
}

const SHADER_EXTENSIONS = new Map<string, ShaderExtension>([
  ["GL_OES_standard_derivatives", { feature: "OES_standard_derivatives", adds: /^(?:dFd[xy]|fwidth)$/ }],
  ["GL_EXT_frag_depth", { feature: "EXT_frag_depth", adds: /^gl_FragDepthEXT$/ }],
  ["GL_EXT_draw_buffers", { feature: "WEBGL_draw_buffers" }],
  ["GL_EXT_shader_texture_lod", { feature: "EXT_shader_texture_lod", adds: /^texture\w+EXT$/ }],
  ["GL_ANGLE_multi_draw", { feature: "WEBGL_multi_draw", driver: "" }],
  [
    "GL_ANGLE_clip_cull_distance",
    { feature: "WEBGL_clip_cull_distance", driver: "GL_EXT_clip_cull_distance" },
  ],
]);

export function enabledShaderExtensions(features: Features): string[] {
  return [...SHADER_EXTENSIONS].filter(([, { feature }]) => features.has(feature)).map(([name]) => name);
}

export interface ExtensionUse {
  /** The extensions that are in force, by WebGL's names. */
  readonly enabled: ReadonlySet<string>;
  /** For the driver. They all go before the code, where Mesa wants them. */
  readonly directives: ExtensionDirective[];
  readonly violations: Problem[];
}

export function readExtensions(
  { extensions, tokens }: Preprocessed,
  available: ReadonlySet<string>,
): ExtensionUse {
  const enabled = new Map<string, ExtensionDirective>();
  const violations: Problem[] = [];
  const disabledLate = new Map<string, ExtensionDirective>();
  for (const directive of extensions) {
    const { at, name, behavior, position } = directive;
    if (name !== "all" && !available.has(name)) {
      if (behavior !== "require") continue;
      const feature = SHADER_EXTENSIONS.get(name)?.feature;
      throw new GlslError(
        at,
        feature ? `${name} needs getExtension("${feature}") first` : `the extension ${name} is not supported`,
      );
    }
    for (const each of name === "all" ? available : [name]) {
      disabledLate.delete(each);
      if (behavior !== "disable") enabled.set(each, directive);
      else if (position === 0) enabled.delete(each);
      else disabledLate.set(each, directive);
    }
  }
  for (const [name, { at }] of disabledLate) {
    const adds = SHADER_EXTENSIONS.get(name)?.adds;
    if (adds && enabled.has(name) && tokens.some(({ text }) => adds.test(text))) {
      violations.push({ at, message: `${name} must not be disabled in a shader that uses it` });
    }
  }
  const directives = [...enabled].flatMap(([name, directive]) => {
    const { driver = name } = SHADER_EXTENSIONS.get(name) ?? {};
    return driver ? [{ ...directive, name: driver }] : [];
  });
  return { enabled: new Set(enabled.keys()), directives, violations };
}
